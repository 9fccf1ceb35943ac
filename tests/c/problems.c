#include "problems.h"

double next_random(void) {
    static uint64_t state = 1;
    state = state * 6364136223846793005U + 1442695040888963407U;
    return ldexp((double)(state >> 11), -52) - 1;
}

minnorm_points random_points(int64_t count, int64_t dimension, double centre) {
    double *data = malloc(sizeof *data * count * dimension);
    for (int64_t i = 0; i < count * dimension; i++) {
        data[i] = next_random() + (i % dimension == 0 ? centre : 0);
    }
    return minnorm_rows(data, count, dimension);
}

static minnorm_support support(void *(*allocate)(size_t), int64_t count, int64_t dimension) {
    int64_t room = count <= dimension ? count : dimension + 1;
    return room == 0 ? minnorm_support_in(NULL, NULL, 0)
                     : minnorm_support_in(allocate(8 * room), allocate(8 * room), room);
}

minnorm_result full_result(void *(*allocate)(size_t), int64_t count_p, int64_t count_q, int64_t dimension) {
    minnorm_result result = minnorm_empty_result();
    result.vector_capacity = dimension;
    result.point = allocate(8 * dimension);
    result.direction = allocate(8 * dimension);
    result.point_p = allocate(8 * dimension);
    result.point_q = allocate(8 * dimension);
    result.support_p = support(allocate, count_p, dimension);
    result.support_q = support(allocate, count_q, dimension);
    return result;
}

minnorm_batch full_batch(void *(*allocate)(size_t), int64_t count, int64_t dimension, int64_t support) {
    size_t one = 8 * count, vectors = one * dimension, supports = one * support;
    minnorm_batch batch = {sizeof batch, count, dimension, support, 0, 0, allocate(4 * count), allocate(one),
        allocate(one), allocate(one), allocate(one), allocate(vectors), allocate(vectors), allocate(vectors),
        allocate(supports), allocate(supports), allocate(supports), allocate(supports), allocate(16 * count), {0}};
    return batch;
}

int32_t lowest_row(void *view, const double *direction, double *vertex) {
    const minnorm_points *points = view;
    double least = INFINITY;
    for (int64_t i = 0; i < points->count; i++) {
        const double *row = (const double *)points->data + i * points->dimension;
        double height = 0;
        for (int64_t j = 0; j < points->dimension; j++) {
            height += row[j] * direction[j];
        }
        if (height < least) {
            least = height;
            memcpy(vertex, row, sizeof *row * points->dimension);
        }
    }
    return 0;
}
