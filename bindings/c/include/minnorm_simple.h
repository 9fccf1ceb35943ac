/* Conveniences over minnorm.h: initialisers, and the two main problems as one call each. */
/* SPDX-License-Identifier: MIT */
#ifndef MINNORM_SIMPLE_H
#define MINNORM_SIMPLE_H

#include <minnorm.h>
#include <string.h>

/* A view of packed row-major doubles. */
static inline minnorm_points minnorm_rows(const double *data, int64_t count, int64_t dimension) {
    const int64_t size = sizeof *data;
    minnorm_points view = {
        data, count, dimension, (int64_t)((uint64_t)dimension * size), size, MINNORM_ELEMENT_FLOAT64, 0, NULL, NULL};
    return view;
}

/* A view of packed row-major floats. */
static inline minnorm_points minnorm_float_rows(const float *data, int64_t count, int64_t dimension) {
    const int64_t size = sizeof *data;
    minnorm_points view = {
        data, count, dimension, (int64_t)((uint64_t)dimension * size), size, MINNORM_ELEMENT_FLOAT32, 0, NULL, NULL};
    return view;
}

/* Room for a support. Either buffer may be NULL. */
static inline minnorm_support minnorm_support_in(int64_t *indices, double *weights, int64_t capacity) {
    minnorm_support support = {capacity, 0, NULL, NULL};
    support.indices = indices;
    support.weights = weights;
    return support;
}

static inline minnorm_options minnorm_default_options(void) {
    minnorm_options options;
    memset(&options, 0, sizeof options);
    options.size = sizeof options;
    return options;
}

/* A result with no buffers: it receives the status, the distance and the bounds. */
static inline minnorm_result minnorm_empty_result(void) {
    minnorm_result result;
    memset(&result, 0, sizeof result);
    result.size = sizeof result;
    return result;
}

static inline minnorm_batch minnorm_empty_batch(void) {
    minnorm_batch batch;
    memset(&batch, 0, sizeof batch);
    batch.size = sizeof batch;
    return batch;
}

/* N1 on packed rows. The point receives dimension numbers, or may be NULL. */
static inline minnorm_result minnorm_nearest(const double *points, int64_t count, int64_t dimension, double *point) {
    minnorm_points view = minnorm_rows(points, count, dimension);
    minnorm_result result = minnorm_empty_result();
    result.vector_capacity = dimension;
    result.point = point;
    minnorm_min_norm_point(&view, NULL, NULL, 0, &result);
    return result;
}

/* N2 on packed rows. Each closest point receives dimension numbers, or may be NULL. */
static inline minnorm_result minnorm_distance(const double *p, int64_t count_p, const double *q, int64_t count_q,
    int64_t dimension, double *point_p, double *point_q) {
    minnorm_points first = minnorm_rows(p, count_p, dimension);
    minnorm_points second = minnorm_rows(q, count_q, dimension);
    minnorm_result result = minnorm_empty_result();
    result.vector_capacity = dimension;
    result.point_p = point_p;
    result.point_q = point_q;
    minnorm_closest_pair(&first, &second, NULL, NULL, 0, &result);
    return result;
}

#endif
