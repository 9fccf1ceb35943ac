// The results of minnorm.hpp, which own their arrays, and the C structs that point into them.
// SPDX-License-Identifier: MIT
#ifndef MINNORM_RESULTS_HPP
#define MINNORM_RESULTS_HPP

#include <algorithm>
#include <array>
#include <minnorm_simple.h>
#include <string>
#include <vector>

namespace minnorm {

struct Support {
    std::vector<int64_t> indices;
    std::vector<double> weights;

    void resize(int64_t count) {
        indices.resize(static_cast<size_t>(count));
        weights.resize(static_cast<size_t>(count));
    }
};

// The fields of minnorm_result. Arrays that a problem does not have are empty.
struct Result {
    minnorm_status status = MINNORM_OPTIMAL;
    double distance = 0, lower_bound = 0, upper_bound = 0, point_error = 0, scale = 0, offset = 0, violation = 0;
    int64_t iterations = 0, passes = 0, refinements = 0;
    std::vector<double> point, direction, point_p, point_q, vertices, multipliers;
    Support support_p, support_q;
    std::array<uint16_t, 8> hint{};
    std::vector<double> multiplier_remainders{};

    // Of a cast or a sweep: the time of first contact, as distance is; and how far shapes overlap that start in
    // contact.
    double time = 0, depth = 0;
    // Of a sweep: the shapes that meet, or -1.
    std::array<int64_t, 2> pair{-1, -1};
};

// The fields of minnorm_batch. Rows of the supports have dimension + 1 entries, if they were asked for.
struct Batch {
    int64_t dimension = 0, failures = 0;
    std::string message;
    std::vector<minnorm_status> statuses;
    std::vector<double> distances, lower_bounds, upper_bounds, point_errors, points_p, points_q, directions;
    Support supports_p, supports_q;
    std::vector<uint16_t> hints;

    // Of rays: the times of first contact, as distances are.
    std::vector<double> times{};
    // Of a scene: two shape numbers for each item.
    std::vector<int64_t> pairs{};
};

namespace detail {

// Also serves inputs, which the library never writes.
template <class T> T *buffer(const std::vector<T> &items) {
    return items.empty() ? nullptr : const_cast<T *>(items.data());
}

inline minnorm_support record(const Support &support) {
    auto count = static_cast<int64_t>((std::min)(support.indices.size(), support.weights.size()));
    return {count, count, buffer(support.indices), buffer(support.weights)};
}

inline minnorm_result record(const Result &result) {
    minnorm_result raw = minnorm_empty_result();
    raw.status = result.status;
    raw.distance = result.distance;
    raw.lower_bound = result.lower_bound;
    raw.upper_bound = result.upper_bound;
    raw.point_error = result.point_error;
    raw.scale = result.scale;
    raw.offset = result.offset;
    raw.violation = result.violation;
    raw.vector_capacity = static_cast<int64_t>(result.direction.size());
    for (const auto *vector : {&result.point, &result.point_p, &result.point_q}) {
        raw.vector_capacity = vector->empty() ? raw.vector_capacity
                                              : (std::min)(raw.vector_capacity, static_cast<int64_t>(vector->size()));
    }
    raw.point = buffer(result.point);
    raw.direction = buffer(result.direction);
    raw.point_p = buffer(result.point_p);
    raw.point_q = buffer(result.point_q);
    raw.support_p = record(result.support_p);
    raw.support_q = record(result.support_q);
    raw.vertices = buffer(result.vertices);
    raw.multiplier_capacity = static_cast<int64_t>(result.multipliers.size());
    raw.multipliers = buffer(result.multipliers);
    raw.multiplier_remainders = result.multiplier_remainders.size() == result.multipliers.size()
        ? buffer(result.multiplier_remainders)
        : nullptr;
    std::copy(result.hint.begin(), result.hint.end(), raw.hint);
    return raw;
}

inline minnorm_batch record(const Batch &batch) {
    minnorm_batch raw = minnorm_empty_batch();
    raw.capacity = static_cast<int64_t>(batch.statuses.size());
    raw.vector_capacity = batch.dimension;
    raw.support_capacity = batch.dimension + 1;
    raw.statuses = buffer(batch.statuses);
    raw.distances = buffer(batch.distances);
    raw.lower_bounds = buffer(batch.lower_bounds);
    raw.upper_bounds = buffer(batch.upper_bounds);
    raw.point_errors = buffer(batch.point_errors);
    raw.points_p = buffer(batch.points_p);
    raw.points_q = buffer(batch.points_q);
    raw.directions = buffer(batch.directions);
    raw.supports_p = buffer(batch.supports_p.indices);
    raw.weights_p = buffer(batch.supports_p.weights);
    raw.supports_q = buffer(batch.supports_q.indices);
    raw.weights_q = buffer(batch.supports_q.weights);
    raw.hints = buffer(batch.hints);
    return raw;
}

// A negative size is the library's to report.
inline size_t size(int64_t count) { return static_cast<size_t>(std::max<int64_t>(count, 0)); }

// Makes room for that many items, and keeps the first ones.
inline void resize(Batch &batch, int64_t count, bool weights) {
    size_t items = size(count);
    batch.statuses.resize(items);
    batch.hints.resize(8 * items);
    for (auto *numbers : {&batch.distances, &batch.lower_bounds, &batch.upper_bounds, &batch.point_errors}) {
        numbers->resize(items);
    }
    for (auto *vectors : {&batch.points_p, &batch.points_q, &batch.directions}) {
        vectors->resize(items * size(batch.dimension));
    }
    for (auto *supports : {&batch.supports_p, &batch.supports_q}) {
        supports->resize(weights ? static_cast<int64_t>(items) * (batch.dimension + 1) : 0);
    }
}

} // namespace detail

} // namespace minnorm

#endif
