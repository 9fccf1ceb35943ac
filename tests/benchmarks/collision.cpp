// MinNorm's side of the collision benchmark: prepared hulls with poses, and every output of the certificate.
#include "collision.hpp"

#include <array>
#include <cstring>
#include <minnorm.hpp>
#include <numeric>

namespace {

minnorm_points posed(const void *shape, const double *pose) {
    minnorm_points view = *static_cast<const minnorm::Points *>(shape);
    view.rotation = pose;
    view.translation = pose + 9;
    return view;
}

double tolerance = 0;

minnorm_options options_for(int32_t query) {
    minnorm_options options = minnorm_default_options();
    options.use_cutoff = query != DISTANCE && query != DEPTH ? 1 : 0;
    options.signed_distance = query == DEPTH ? 1 : 0;
    options.tol = tolerance;
    return options;
}

} // namespace

extern "C" {

void *peer_shape(const double *vertices, int64_t count, const int32_t * /*triangles*/, int64_t /*triangle_count*/) {
    return new minnorm::Points(minnorm::prepare({vertices, count, 3}));
}

void *peer_primitive(int32_t kind, const double *sizes) {
    std::vector<double> three(sizes, sizes + 3);
    return new minnorm::Points(kind == CYLINDER ? minnorm::cylinder(sizes[0], sizes[1])
            : kind == BOX                       ? minnorm::box(three)
                                                : minnorm::ellipsoid(three));
}

void own_tolerance(double tol) { tolerance = tol; }

void *own_unprepared_shape(const double *vertices, int64_t count) { return new minnorm::Points(vertices, count, 3); }

void peer_run(int32_t query, Pair *pairs, int64_t count, double *answers) {
    std::array<double, 20> numbers{};
    std::array<int64_t, 8> rows{};
    minnorm_result result = minnorm_empty_result();
    result.vector_capacity = 3;
    result.point = numbers.data();
    result.direction = &numbers[3];
    result.point_p = &numbers[6];
    result.point_q = &numbers[9];
    result.support_p = minnorm_support_in(rows.data(), &numbers[12], 4);
    result.support_q = minnorm_support_in(&rows[4], &numbers[16], 4);
    minnorm_options options = options_for(query);
    options.warm_start = query == WARM_OVERLAP ? &result : nullptr;
    for (int64_t i = 0; i < count; i++) {
        Pair &pair = pairs[i];
        minnorm_points p = posed(pair.p, pair.pose_p),
                       q = posed(pair.q, query == REMEMBER ? pair.earlier_q : pair.pose_q);
        std::memcpy(result.hint, pair.memory, sizeof result.hint);
        minnorm_closest_pair(&p, &q, &options, nullptr, 0, &result);
        answers[i] = options.use_cutoff != 0 ? static_cast<double>(result.lower_bound > 0) : result.distance;
        if (query == REMEMBER) {
            std::memcpy(pair.memory, result.hint, sizeof result.hint);
        }
    }
}

// The same as one batch, whose views are made outside the timing. An overlap test asks for the lower bounds alone.
struct OwnBatch {
    std::vector<minnorm_points> shapes;
    std::vector<int64_t> pairs;
    std::vector<uint16_t> hints;
    std::vector<double> vectors;
};

OwnBatch *own_collision_batch(const Pair *pairs, int64_t count) {
    auto *batch = new OwnBatch{
        {}, std::vector<int64_t>(2 * count), std::vector<uint16_t>(8 * count), std::vector<double>(9 * count)};
    std::iota(batch->pairs.begin(), batch->pairs.end(), 0);
    for (int64_t i = 0; i < count; i++) {
        batch->shapes.push_back(posed(pairs[i].p, pairs[i].pose_p));
        batch->shapes.push_back(posed(pairs[i].q, pairs[i].pose_q));
        std::memcpy(&batch->hints[8 * i], pairs[i].memory, 16);
    }
    return batch;
}

void own_run_batch(int32_t query, OwnBatch *own, int64_t count, double *answers) {
    minnorm_options options = options_for(query);
    minnorm_batch batch = minnorm_empty_batch(), earlier = minnorm_empty_batch();
    batch.capacity = earlier.capacity = count;
    earlier.hints = own->hints.data();
    options.warm_batch = query == WARM_OVERLAP ? &earlier : nullptr;
    if (options.use_cutoff != 0) {
        batch.lower_bounds = answers;
    } else {
        batch.distances = answers;
        batch.vector_capacity = 3;
        batch.points_p = own->vectors.data();
        batch.points_q = &own->vectors[3 * count];
        batch.directions = &own->vectors[6 * count];
    }
    minnorm_closest_pairs(own->shapes.data(), 2 * count, own->pairs.data(), count, &options, nullptr, 0, &batch);
}
}
