// MinNorm from C: default options, no workspace, and every output of the certificate.
#include "job.hpp"

#include <minnorm_simple.h>
#include <numeric>
#include <vector>

namespace {

std::vector<minnorm_points> views(const Set *sets, int64_t count) {
    std::vector<minnorm_points> all;
    for (int64_t i = 0; i < count; i++) {
        all.push_back(minnorm_rows(sets[i].data, sets[i].count, sets[i].dimension));
    }
    return all;
}

struct Outputs {
    int64_t dimension;
    std::vector<double> numbers = std::vector<double>(6 * (dimension + 1));
    std::vector<int64_t> rows = std::vector<int64_t>(2 * (dimension + 1));

    minnorm_result result() {
        minnorm_result result = minnorm_empty_result();
        int64_t room = dimension + 1;
        result.vector_capacity = dimension;
        result.point = numbers.data();
        result.direction = &numbers[room];
        result.point_p = &numbers[2 * room];
        result.point_q = &numbers[3 * room];
        result.support_p = minnorm_support_in(rows.data(), &numbers[4 * room], room);
        result.support_q = minnorm_support_in(&rows[room], &numbers[5 * room], room);
        return result;
    }
};

} // namespace

extern "C" {

int64_t job_run(Job *job, double *distances) { return (*job)(distances); }

Job *own_points(const Set *sets, int64_t count) {
    return new Job([all = views(sets, count), outputs = Outputs{sets[0].dimension}](double *distances) mutable {
        minnorm_result result = outputs.result();
        int64_t passes = 0;
        for (const minnorm_points &points : all) {
            minnorm_min_norm_point(&points, nullptr, nullptr, 0, &result);
            *distances++ = result.distance;
            passes += result.passes;
        }
        return passes;
    });
}

// With earlier sets, each pair starts from the hint that their solve left.
Job *own_pairs(const Set *sets, int64_t count, const Set *earlier) {
    std::vector<minnorm_points> before = views(earlier, earlier != nullptr ? 2 * count : 0);
    std::vector<minnorm_result> hints(before.size() / 2, minnorm_empty_result());
    for (size_t i = 0; i < hints.size(); i++) {
        minnorm_closest_pair(&before[2 * i], &before[2 * i + 1], nullptr, nullptr, 0, &hints[i]);
    }
    return new Job([all = views(sets, 2 * count), outputs = Outputs{sets[0].dimension}, hints, count](
                       double *distances) mutable {
        minnorm_result result = outputs.result();
        minnorm_options options = minnorm_default_options();
        int64_t passes = 0;
        for (int64_t i = 0; i < count; i++) {
            options.warm_start = hints.empty() ? nullptr : &hints[i];
            minnorm_closest_pair(&all[2 * i], &all[2 * i + 1], hints.empty() ? nullptr : &options, nullptr, 0, &result);
            distances[i] = result.distance;
            passes += result.passes;
        }
        return passes;
    });
}

Job *own_batch(const Set *sets, int64_t count, int32_t threads) {
    std::vector<int64_t> pairs(2 * count);
    std::iota(pairs.begin(), pairs.end(), 0);
    return new Job([all = views(sets, 2 * count), pairs, count, threads, numbers = std::vector<double>(20 * count),
                       rows = std::vector<int64_t>(8 * count),
                       statuses = std::vector<minnorm_status>(count)](double *distances) mutable {
        minnorm_options options = minnorm_default_options();
        minnorm_batch batch = minnorm_empty_batch();
        options.threads = threads;
        batch.capacity = count;
        batch.vector_capacity = 3;
        batch.support_capacity = 4;
        batch.statuses = statuses.data();
        batch.distances = distances;
        batch.lower_bounds = numbers.data();
        batch.upper_bounds = &numbers[count];
        batch.point_errors = &numbers[2 * count];
        batch.points_p = &numbers[3 * count];
        batch.points_q = &numbers[6 * count];
        batch.directions = &numbers[9 * count];
        batch.weights_p = &numbers[12 * count];
        batch.weights_q = &numbers[16 * count];
        batch.supports_p = rows.data();
        batch.supports_q = &rows[4 * count];
        minnorm_closest_pairs(all.data(), 2 * count, pairs.data(), count, &options, nullptr, 0, &batch);
        return batch.passes;
    });
}

// One vectorised read of memory, the floor for any pass.
uint64_t read_once(const uint64_t *words, int64_t count) { return std::accumulate(words, words + count, uint64_t{0}); }
}
