/* Inputs and outputs that several test files use. */
#ifndef PROBLEMS_H
#define PROBLEMS_H

#include "harness.h"

#include <math.h>
#include <minnorm_simple.h>
#include <stdlib.h>

/* Uniform in [-1, 1), from a fixed sequence. */
double next_random(void);
/* Points in a cube of side 2 whose centre lies on the first axis. */
minnorm_points random_points(int64_t count, int64_t dimension, double centre);
/* A result with every buffer, from the given allocator, each exactly as long as required. */
minnorm_result full_result(void *(*allocate)(size_t), int64_t count_p, int64_t count_q, int64_t dimension);
minnorm_batch full_batch(void *(*allocate)(size_t), int64_t count, int64_t dimension, int64_t support);
/* An oracle over the rows of a view of packed doubles. */
int32_t lowest_row(void *view, const double *direction, double *vertex);

#endif
