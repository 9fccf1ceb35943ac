/* Generated from the C# declarations. Do not edit. SPDX-License-Identifier: MIT */

/*
 * The minimum-norm point of a convex hull and the closest pair of two hulls, with bounds that prove them.
 *
 * The caller owns every buffer, and inputs are never changed. Options may be NULL for the defaults. With a NULL
 * workspace the library takes and frees what it needs; with one, it allocates nothing. Any number of threads
 * may call at once, each with its own result and workspace. No function prints, aborts or touches a signal, and none
 * depends on or changes the floating-point mode and flags.
 */
#ifndef MINNORM_H
#define MINNORM_H

#include <stddef.h>
#include <stdint.h>

#define MINNORM_VERSION "1.1.0"

#ifdef __cplusplus
extern "C" {
#endif

/*
 * How a call ended. From zero up the result is filled and its bounds hold; below zero is an error. The numbers never
 * change.
 */
typedef int32_t minnorm_status;
enum {
    /* The bounds are closed to the tolerance. */
    MINNORM_OPTIMAL = 0,
    /* The lower bound is above the cutoff. */
    MINNORM_ABOVE_CUTOFF = 1,
    /* The upper bound is at or below the cutoff. */
    MINNORM_BELOW_CUTOFF = 2,
    /* The iteration limit came first. */
    MINNORM_ITERATION_LIMIT = 3,
    /* A callback stopped the solve. */
    MINNORM_CANCELLED = 4,
    /* Double precision cannot close the bounds to the tolerance. */
    MINNORM_PRECISION_LIMIT = 5,
    /* The polyhedron is empty, and the multipliers are a Farkas vector. */
    MINNORM_INFEASIBLE = 6,
    /* A relaxed stopping test of the recursive method was met. */
    MINNORM_RELAXED = 7,
    /* The search for a depth ran out of room. */
    MINNORM_MEMORY_LIMIT = 8,
    /* A cast's shapes do not touch within its time, and the direction proves it. */
    MINNORM_MISS = 9,
    /* A required pointer is null. */
    MINNORM_NULL_POINTER = -1,
    /* A set has no points or no coordinates. */
    MINNORM_EMPTY_SET = -2,
    /* Two inputs differ in dimension. */
    MINNORM_DIMENSION_MISMATCH = -3,
    /* An input holds a NaN. */
    MINNORM_NOT_A_NUMBER = -4,
    /* An input holds an infinity. */
    MINNORM_INFINITY = -5,
    /* An output buffer is too short. */
    MINNORM_SHORT_BUFFER = -6,
    /* An option is out of range or does not apply. */
    MINNORM_BAD_OPTION = -7,
    /* An element type, index, pose or struct size is not valid. */
    MINNORM_BAD_ARGUMENT = -8,
    /* A size or a value is beyond a stated limit. */
    MINNORM_TOO_LARGE = -9,
    /* The system refused memory. */
    MINNORM_OUT_OF_MEMORY = -10,
    /* The caller's workspace ran out. */
    MINNORM_SHORT_WORKSPACE = -11,
    /* The Gram matrix is clearly asymmetric. */
    MINNORM_ASYMMETRIC = -12,
    /* The Gram matrix is clearly indefinite. */
    MINNORM_INDEFINITE = -13,
    /* The oracle reported a failure. */
    MINNORM_ORACLE_FAILED = -14,
    /* The verifier refutes the claim. */
    MINNORM_REFUTED = -15
};

/* The kinds of call that a workspace is sized for. */
typedef int32_t minnorm_problem;
enum {
    /* One hull or two, or a cast. The count is that of the larger set. */
    MINNORM_PROBLEM_HULLS = 0,
    /* A projection or a batch of pairs. The count is that of the largest shape. */
    MINNORM_PROBLEM_BATCH = 1,
    /* A Gram matrix. The count is its order, and the dimension is ignored. */
    MINNORM_PROBLEM_GRAM = 2,
    /* A polyhedron. The count is that of inequalities and equalities together. */
    MINNORM_PROBLEM_POLYHEDRON = 3,
    /* An oracle. The count is ignored. */
    MINNORM_PROBLEM_ORACLE = 4,
    /* A projection, with room for what makes many queries fast. The count is the hull's. */
    MINNORM_PROBLEM_PROJECTION = 5,
    /* A projection onto a cone. The count is that of the rays. */
    MINNORM_PROBLEM_CONE = 6,
    /* The same from inner products. The dimension is ignored. */
    MINNORM_PROBLEM_CONE_GRAM = 7
};

/* The algorithm that solves a problem. */
typedef int32_t minnorm_method;
enum {
    /* The fastest solver for the problem's shape. */
    MINNORM_METHOD_AUTO = 0,
    /* Algorithms N1 and N2 of Sekitani and Yamamoto; exponential in the size of the support. */
    MINNORM_METHOD_RECURSIVE = 1
};

/* The type of the numbers in a view. */
typedef int32_t minnorm_element;
enum {
    /* IEEE double precision. */
    MINNORM_ELEMENT_FLOAT64 = 0,
    /* IEEE single precision; the arithmetic is still in double. */
    MINNORM_ELEMENT_FLOAT32 = 1,
    /* IEEE half precision, for a Gram matrix only. */
    MINNORM_ELEMENT_FLOAT16 = 2,
    /* The upper half of a float32, for a Gram matrix only. */
    MINNORM_ELEMENT_BFLOAT16 = 3,
    /* The data is a buffer that minnorm_prepare has filled, and the strides do not count. */
    MINNORM_ELEMENT_PREPARED = 4
};

typedef struct minnorm_support minnorm_support;
typedef struct minnorm_result minnorm_result;
typedef struct minnorm_batch minnorm_batch;
typedef struct minnorm_iterate minnorm_iterate;
typedef struct minnorm_options minnorm_options;
typedef struct minnorm_points minnorm_points;
typedef struct minnorm_polyhedron minnorm_polyhedron;
typedef struct minnorm_oracle minnorm_oracle;

/* Points of one set and their convex weights. */
struct minnorm_support {
    /*
     * In: the length of both buffers. The lesser of count and dimension + 1 is required; for an oracle, what its
     * answer needs.
     */
    int64_t capacity;
    /* Out: the number of points. */
    int64_t count;
    /* Out: distinct row numbers. May be NULL. */
    int64_t *indices;
    /* Out: positive weights that sum to one. May be NULL. */
    double *weights;
};

/* An answer and its certificate. The caller sets size, the capacities and the pointers; every buffer may be NULL. */
struct minnorm_result {
    /* In: the size of this struct as the caller compiled it. */
    size_t size;
    /* The status that the call returned. */
    minnorm_status status;
    /* Must be zero. */
    int32_t reserved;
    /*
     * The norm of the point; exactly 0 when the sets touch to rounding. Signed: negative if they overlap. Cast: the
     * time, as are the bounds.
     */
    double distance;
    /* At most the true distance, rounding included. */
    double lower_bound;
    /*
     * At least the true distance, rounding included. Polyhedron: proved with each constraint moved out by violation,
     * and else to first order.
     */
    double upper_bound;
    /* At least the distance from the point to the true one. Polyhedron: it rests on upper_bound. */
    double point_error;
    /* The largest point norm. Polyhedron: the sum of each multiplier's size times its row's length. */
    double scale;
    /* The plane direction . x = offset lies midway between the two closest points. */
    double offset;
    /*
     * Polyhedron: at least the greatest distance from the point to a constraint that it breaks. Cast: at least the
     * distance between the shapes at the time.
     */
    double violation;
    /* Iterations at all depths. */
    int64_t iterations;
    /* Passes over the input, some of which may skip rows; for an oracle, its calls. */
    int64_t passes;
    /* Recursive: factorised steps that were needed afterwards to close the bounds. */
    int64_t refinements;
    /* In: the length of each of the next four buffers, and of a row of vertices. The dimension is required. */
    int64_t vector_capacity;
    /* The minimum-norm point; for two hulls, point_p - point_q. */
    double *point;
    /* The unit vector that proves the lower bound, from Q towards P; zero if the sets touch. */
    double *direction;
    /* The closest point of P. */
    double *point_p;
    /* The closest point of Q; the origin for one hull. */
    double *point_q;
    /* The points of P that make up point_p. */
    minnorm_support support_p;
    /* The points of Q that make up point_q. */
    minnorm_support support_q;
    /* Oracle: the vertices that the weights belong to, packed by rows; room for support_p.capacity rows. */
    double *vertices;
    /* In: the length of multipliers. Inequalities + equalities + dimension is required. */
    int64_t multiplier_capacity;
    /*
     * Polyhedron: one per inequality, equality and coordinate; the last are positive at a lower bound, negative at an
     * upper.
     */
    double *multipliers;
    /* Speeds up a warm start in up to three dimensions. Opaque; any content is safe. */
    uint16_t hint[8];
    /* After an error, its cause and place; otherwise empty. */
    char message[192];
    /*
     * Polyhedron: what rounding took from each multiplier, as long as multipliers. A very thin wedge's proof needs
     * these digits.
     */
    double *multiplier_remainders;
};

/* The answers of many problems, one entry or packed row per item. Every buffer may be NULL. */
struct minnorm_batch {
    /* In: the size of this struct as the caller compiled it. */
    size_t size;
    /* In: the number of items that each buffer has room for. */
    int64_t capacity;
    /* In: the length of a row of points_p, points_q and directions. The dimension is required. */
    int64_t vector_capacity;
    /* In: the length of a row of the supports and weights. The lesser of count and dimension + 1 is required. */
    int64_t support_capacity;
    /* Out: the number of items that ended in an error. Their numbers are NaN. */
    int64_t failures;
    /* Out: reads of a whole set or pair, summed over the items. */
    int64_t passes;
    /* Each item's status. */
    minnorm_status *statuses;
    /* Each item's distance. */
    double *distances;
    /* Each item's lower bound. */
    double *lower_bounds;
    /* Each item's upper bound. */
    double *upper_bounds;
    /* Each item's point error. */
    double *point_errors;
    /* The closest points of the first shapes, or the projections. */
    double *points_p;
    /* The closest points of the second shapes, or the queries. */
    double *points_q;
    /* Unit vectors from points_q towards points_p; zero where they touch. */
    double *directions;
    /* Row numbers in the first shape or the hull, padded with -1. */
    int64_t *supports_p;
    /* Their weights, padded with 0. */
    double *weights_p;
    /* Row numbers in the second shape, padded with -1. */
    int64_t *supports_q;
    /* Their weights, padded with 0. */
    double *weights_q;
    /* Eight opaque numbers per item, for warm starts in up to three dimensions. */
    uint16_t *hints;
    /* The cause of the call's error, or else of the first failed item's. */
    char message[192];
};

/* One iteration of the recursive method. Its errors refer to the problem of its own call: at depth 1 the whole one. */
struct minnorm_iterate {
    /* The size of this struct as the library was compiled. */
    size_t size;
    /* 1 for the outermost call. */
    int32_t depth;
    /* The step that ended the iteration: 1 or 3 if the call stops, otherwise 4. */
    int32_t step;
    /* The length of x and y. */
    int64_t dimension;
    /* The points in this call's sets. */
    int64_t set_size;
    /* The points in Step 2's face; 0 after a stop in Step 1. */
    int64_t face_size;
    /* The point that the iteration began with. Valid during the callback. */
    const double *x;
    /* The face's minimum-norm point; NULL after a stop in Step 1. */
    const double *y;
    /* The least x . p. */
    double alpha;
    /* The least y . p; NaN without y. */
    double beta;
    /* Lambda, the share of the way from x to y that Step 4 goes; NaN if the call stops. */
    double step_size;
    /* Lemmas 3.3 and 3.4: at least the distance from x to the answer. */
    double x_error;
    /* The same for y; infinite without y, as are the other errors of y. */
    double y_error;
    /* Lemma 3.5: at least the excess of the norm of x over the distance. */
    double x_norm_error;
    /* The same for y. */
    double y_norm_error;
    /* Lemma 3.5: at least that excess divided by the distance; infinite unless alpha is positive. */
    double x_relative_error;
    /* The same for y and beta. */
    double y_relative_error;
    /* Theorem 3.8: at least the distance from x to the answer, from the step that led to x; infinite at first. */
    double step_error;
};

/* Settings of one call. Zero is the default of every field. */
struct minnorm_options {
    /* The size of this struct as the caller compiled it. Fields beyond it take their defaults. */
    size_t size;
    /* The algorithm. */
    minnorm_method method;
    /* Threads to use, the calling one included; 0 means 1. The result does not depend on it. */
    int32_t threads;
    /* Stop once upper_bound - lower_bound is at most tol times scale. 0 solves to rounding. */
    double tol;
    /* The work limit, in iterations at all depths. 0 means none for auto and a million for recursive. */
    int64_t max_iterations;
    /* With use_cutoff: stop once the bounds put the distance on one side of this length. */
    double cutoff;
    /* Nonzero makes the cutoff count. */
    int32_t use_cutoff;
    /* Recursive: calls at this depth solve their faces by factorisation. 0 means 64, also the most. */
    int32_t max_depth;
    /* Recursive: Step 1 stops when x.x is at most alpha + delta1. A squared length. */
    double delta1;
    /* Recursive: Step 3 stops when y.y is at most beta + delta2. A squared length. */
    double delta2;
    /*
     * An earlier result to start from, or NULL. It may be the one being written, or stale. Recursive starts at its
     * weights.
     */
    const minnorm_result *warm_start;
    /* The same for a batch, item by item. */
    const minnorm_batch *warm_batch;
    /* Passed to the callbacks. */
    void *context;
    /* Polled on the calling thread after every million or so multiplications; nonzero cancels. May be NULL. */
    int32_t (*should_stop)(void *context);
    /* Recursive: called after each iteration at every depth; nonzero stops the solve. May be NULL. */
    int32_t (*on_iteration)(void *context, const minnorm_iterate *iterate);
    /*
     * Gram: the most by which an entry may be off, over the two points' lengths, where that is more than its type's
     * rounding.
     */
    double gram_error;
    /* Oracle: asked once, at the end, for room for count packed vertices, in place of result.vertices. May be NULL. */
    double *(*vertex_room)(void *context, int64_t count);
    /*
     * Nonzero: hulls that overlap get a negative distance, whose size is the shortest translation that parts them. It
     * applies in up to three dimensions, and allows a negative cutoff.
     */
    int32_t signed_distance;
    /* Must be zero. */
    int32_t reserved;
    /* Polyhedron: the point to be nearest to, or NULL for the origin. Other problems refuse it. */
    const double *target;
};

/* A view of a matrix whose rows are points. It needs no alignment and is read in place. */
struct minnorm_points {
    /* The first coordinate of the first point. */
    const void *data;
    /* The number of points. */
    int64_t count;
    /* The number of coordinates of each point. */
    int64_t dimension;
    /* Bytes from one point to the next; may be zero or negative. */
    int64_t row_stride;
    /* Bytes from one coordinate to the next; may be zero or negative. */
    int64_t column_stride;
    /* The type of each coordinate. */
    minnorm_element element;
    /* Must be zero. */
    int32_t reserved;
    /* A row-major square matrix R, or NULL. Point v stands for R v + t. */
    const double *rotation;
    /* The vector t, or NULL. */
    const double *translation;
};

/* The set of x with a x >= b, a_eq x = b_eq and x between lower and upper. */
struct minnorm_polyhedron {
    /* The size of this struct as the caller compiled it. */
    size_t size;
    /* One inequality per row. Its count may be 0. Its dimension is the problem's, and may be 0 too if a_eq gives it. */
    minnorm_points a;
    /* One number per row of a, minus infinity for none. */
    const double *b;
    /* One equality per row. Its count may be 0. */
    minnorm_points a_eq;
    /* One number per row of a_eq. */
    const double *b_eq;
    /* A bound per coordinate, minus infinity for none; or NULL. */
    const double *lower;
    /* A bound per coordinate, infinity for none; or NULL. */
    const double *upper;
};

/* A polytope known only by its lowest vertex along any direction. */
struct minnorm_oracle {
    /* The size of this struct as the caller compiled it. */
    size_t size;
    /* The number of coordinates. */
    int64_t dimension;
    /* Passed to lowest_vertex. */
    void *context;
    /* Writes a vertex that minimises direction . vertex and returns 0; anything else ends the solve. */
    int32_t (*lowest_vertex)(void *context, const double *direction, double *vertex);
};

/* The library's version, as "major.minor.patch". */
const char *minnorm_version(void);

/* The build in use: "x86-64", "x86-64-v3", "x86-64-v4" or "armv8-a". */
const char *minnorm_instruction_level(void);

/* A status as one lower-case word, such as "optimal" or "not_a_number". */
const char *minnorm_status_name(minnorm_status status);

/* The bytes of workspace that suffice for any such problem up to this size; 0 if the size is out of range. */
size_t minnorm_workspace_size(minnorm_problem problem, int64_t count, int64_t dimension, const minnorm_options *options);

/* The bytes that minnorm_prepare needs for such points; 0 if their sizes are out of range. */
size_t minnorm_prepared_size(int64_t count, int64_t dimension, minnorm_element element);

/*
 * Checks and copies the points into the buffer, and indexes them for many queries. prepared becomes a view that
 * goes wherever the points did, with their pose or any other. Threads may share it; nothing changes the buffer,
 * and it is no storage format. The packed points lie in it from byte 256 on. A radius above zero rounds the
 * hull by a ball, which no pose changes. The result gets the status and the message.
 */
minnorm_status minnorm_prepare(const minnorm_points *points, double radius, const minnorm_options *options, void *buffer, size_t buffer_size, minnorm_points *prepared, minnorm_result *result);

/*
 * Writes the rows of the hull's vertices to support_p.indices, in order: the points that the others do not contain
 * to rounding, and the first of each set of copies. Its capacity must hold them, and the count of the points
 * always does.
 */
minnorm_status minnorm_extreme_points(const minnorm_points *points, const minnorm_options *options, minnorm_result *result);

/* N1: the point of the hull that is nearest to the origin. */
minnorm_status minnorm_min_norm_point(const minnorm_points *points, const minnorm_options *options, void *workspace, size_t workspace_size, minnorm_result *result);

/* N2: a closest pair of points of two hulls. */
minnorm_status minnorm_closest_pair(const minnorm_points *p, const minnorm_points *q, const minnorm_options *options, void *workspace, size_t workspace_size, minnorm_result *result);

/*
 * The least time from 0 to max_time, which may be infinite, at which P + time * motion touches Q. With
 * MINNORM_OPTIMAL, distance and its bounds are that time, point_p and point_q the contact, and direction its
 * normal. With MINNORM_MISS, distance is infinite, and P stays beyond the plane direction . x = offset that bounds
 * Q.
 */
minnorm_status minnorm_cast(const minnorm_points *p, const minnorm_points *q, const double *motion, double max_time, const minnorm_options *options, void *workspace, size_t workspace_size, minnorm_result *result);

/*
 * The nearest point of one hull to each query. Returns the first failed item's error, with batch.failures
 * set and all other items valid; or else the greatest status of any item.
 */
minnorm_status minnorm_project(const minnorm_points *points, const minnorm_points *queries, const minnorm_options *options, void *workspace, size_t workspace_size, minnorm_batch *batch);

/*
 * The nearest non-negative combination of the rays to each query, in points_p, supports_p and weights_p. Its mass is
 * the sum of each weight times its ray's length, plus the query's length. The lower bound holds for every
 * combination of up to twice that mass. Returns as minnorm_project does.
 */
minnorm_status minnorm_project_cone(const minnorm_points *rays, const minnorm_points *queries, const minnorm_options *options, void *workspace, size_t workspace_size, minnorm_batch *batch);

/*
 * The same from inner products: those of the rays, a row of products with them for each query, and each query's
 * squared length. It fills no vectors, and a row of the supports needs room for every ray.
 */
minnorm_status minnorm_project_cone_gram(const minnorm_points *gram, const minnorm_points *products, const double *squares, const minnorm_options *options, void *workspace, size_t workspace_size, minnorm_batch *batch);

/* N2 for many pairs: item i is between shapes pairs[2 i] and pairs[2 i + 1]. Returns as minnorm_project does. */
minnorm_status minnorm_closest_pairs(const minnorm_points *shapes, int64_t shape_count, const int64_t *pairs, int64_t pair_count, const minnorm_options *options, void *workspace, size_t workspace_size, minnorm_batch *batch);

/* N1 from the matrix of inner products. It fills the numbers and support_p, and none of the vectors. */
minnorm_status minnorm_min_norm_gram(const minnorm_points *gram, const minnorm_options *options, void *workspace, size_t workspace_size, minnorm_result *result);

/*
 * The point of a polyhedron that is nearest to the origin, or to options.target. It fills the numbers, point,
 * direction and multipliers.
 */
minnorm_status minnorm_min_norm_polyhedron(const minnorm_polyhedron *polyhedron, const minnorm_options *options, void *workspace, size_t workspace_size, minnorm_result *result);

/* N1 for a polytope that an oracle describes. The support's indices number the rows of result.vertices. */
minnorm_status minnorm_min_norm_oracle(const minnorm_oracle *oracle, const minnorm_options *options, void *workspace, size_t workspace_size, minnorm_result *result);

/*
 * One scan, for sets held in pieces. support_p receives from 1 to capacity of the rows that are lowest along the
 * direction, with their heights as weights; lower_bound is at most every height along the unit direction, and
 * scale is set.
 */
minnorm_status minnorm_lowest_points(const minnorm_points *points, const double *direction, const minnorm_options *options, minnorm_result *result);

/*
 * Checks any claimed answer for p and q, or for p alone if q is NULL, against the options' tol and cutoff. Returns
 * the claim's own status if it stands, and else MINNORM_REFUTED. The numbers of proven are what the claim's
 * weights and direction prove. A scale of zero is not checked, and nor is an offset that is infinite, or zero
 * along with the scale.
 */
minnorm_status minnorm_verify(const minnorm_points *p, const minnorm_points *q, const minnorm_result *claim, const minnorm_options *options, minnorm_result *proven);

/*
 * The same for a claim about a polyhedron. The lower bound of proven is what the multipliers prove, and its
 * violation is that of the point. Its upper bound is the point's norm, plus what the multipliers say that the
 * violations save, to first order.
 */
minnorm_status minnorm_verify_polyhedron(const minnorm_polyhedron *polyhedron, const minnorm_result *claim, const minnorm_options *options, minnorm_result *proven);

/* The same for a claim about a cast. The bounds of proven are times. */
minnorm_status minnorm_verify_cast(const minnorm_points *p, const minnorm_points *q, const double *motion, double max_time, const minnorm_result *claim, const minnorm_options *options, minnorm_result *proven);

/* The library's own layouts. A compiler that disagrees stops at an array of negative size. */
typedef char minnorm_support_layout[sizeof(minnorm_support) == 32
    && offsetof(minnorm_support, capacity) == 0
    && offsetof(minnorm_support, count) == 8
    && offsetof(minnorm_support, indices) == 16
    && offsetof(minnorm_support, weights) == 24 ? 1 : -1];
typedef char minnorm_result_layout[sizeof(minnorm_result) == 440
    && offsetof(minnorm_result, size) == 0
    && offsetof(minnorm_result, status) == 8
    && offsetof(minnorm_result, reserved) == 12
    && offsetof(minnorm_result, distance) == 16
    && offsetof(minnorm_result, lower_bound) == 24
    && offsetof(minnorm_result, upper_bound) == 32
    && offsetof(minnorm_result, point_error) == 40
    && offsetof(minnorm_result, scale) == 48
    && offsetof(minnorm_result, offset) == 56
    && offsetof(minnorm_result, violation) == 64
    && offsetof(minnorm_result, iterations) == 72
    && offsetof(minnorm_result, passes) == 80
    && offsetof(minnorm_result, refinements) == 88
    && offsetof(minnorm_result, vector_capacity) == 96
    && offsetof(minnorm_result, point) == 104
    && offsetof(minnorm_result, direction) == 112
    && offsetof(minnorm_result, point_p) == 120
    && offsetof(minnorm_result, point_q) == 128
    && offsetof(minnorm_result, support_p) == 136
    && offsetof(minnorm_result, support_q) == 168
    && offsetof(minnorm_result, vertices) == 200
    && offsetof(minnorm_result, multiplier_capacity) == 208
    && offsetof(minnorm_result, multipliers) == 216
    && offsetof(minnorm_result, hint) == 224
    && offsetof(minnorm_result, message) == 240
    && offsetof(minnorm_result, multiplier_remainders) == 432 ? 1 : -1];
typedef char minnorm_batch_layout[sizeof(minnorm_batch) == 344
    && offsetof(minnorm_batch, size) == 0
    && offsetof(minnorm_batch, capacity) == 8
    && offsetof(minnorm_batch, vector_capacity) == 16
    && offsetof(minnorm_batch, support_capacity) == 24
    && offsetof(minnorm_batch, failures) == 32
    && offsetof(minnorm_batch, passes) == 40
    && offsetof(minnorm_batch, statuses) == 48
    && offsetof(minnorm_batch, distances) == 56
    && offsetof(minnorm_batch, lower_bounds) == 64
    && offsetof(minnorm_batch, upper_bounds) == 72
    && offsetof(minnorm_batch, point_errors) == 80
    && offsetof(minnorm_batch, points_p) == 88
    && offsetof(minnorm_batch, points_q) == 96
    && offsetof(minnorm_batch, directions) == 104
    && offsetof(minnorm_batch, supports_p) == 112
    && offsetof(minnorm_batch, weights_p) == 120
    && offsetof(minnorm_batch, supports_q) == 128
    && offsetof(minnorm_batch, weights_q) == 136
    && offsetof(minnorm_batch, hints) == 144
    && offsetof(minnorm_batch, message) == 152 ? 1 : -1];
typedef char minnorm_iterate_layout[sizeof(minnorm_iterate) == 136
    && offsetof(minnorm_iterate, size) == 0
    && offsetof(minnorm_iterate, depth) == 8
    && offsetof(minnorm_iterate, step) == 12
    && offsetof(minnorm_iterate, dimension) == 16
    && offsetof(minnorm_iterate, set_size) == 24
    && offsetof(minnorm_iterate, face_size) == 32
    && offsetof(minnorm_iterate, x) == 40
    && offsetof(minnorm_iterate, y) == 48
    && offsetof(minnorm_iterate, alpha) == 56
    && offsetof(minnorm_iterate, beta) == 64
    && offsetof(minnorm_iterate, step_size) == 72
    && offsetof(minnorm_iterate, x_error) == 80
    && offsetof(minnorm_iterate, y_error) == 88
    && offsetof(minnorm_iterate, x_norm_error) == 96
    && offsetof(minnorm_iterate, y_norm_error) == 104
    && offsetof(minnorm_iterate, x_relative_error) == 112
    && offsetof(minnorm_iterate, y_relative_error) == 120
    && offsetof(minnorm_iterate, step_error) == 128 ? 1 : -1];
typedef char minnorm_options_layout[sizeof(minnorm_options) == 136
    && offsetof(minnorm_options, size) == 0
    && offsetof(minnorm_options, method) == 8
    && offsetof(minnorm_options, threads) == 12
    && offsetof(minnorm_options, tol) == 16
    && offsetof(minnorm_options, max_iterations) == 24
    && offsetof(minnorm_options, cutoff) == 32
    && offsetof(minnorm_options, use_cutoff) == 40
    && offsetof(minnorm_options, max_depth) == 44
    && offsetof(minnorm_options, delta1) == 48
    && offsetof(minnorm_options, delta2) == 56
    && offsetof(minnorm_options, warm_start) == 64
    && offsetof(minnorm_options, warm_batch) == 72
    && offsetof(minnorm_options, context) == 80
    && offsetof(minnorm_options, should_stop) == 88
    && offsetof(minnorm_options, on_iteration) == 96
    && offsetof(minnorm_options, gram_error) == 104
    && offsetof(minnorm_options, vertex_room) == 112
    && offsetof(minnorm_options, signed_distance) == 120
    && offsetof(minnorm_options, reserved) == 124
    && offsetof(minnorm_options, target) == 128 ? 1 : -1];
typedef char minnorm_points_layout[sizeof(minnorm_points) == 64
    && offsetof(minnorm_points, data) == 0
    && offsetof(minnorm_points, count) == 8
    && offsetof(minnorm_points, dimension) == 16
    && offsetof(minnorm_points, row_stride) == 24
    && offsetof(minnorm_points, column_stride) == 32
    && offsetof(minnorm_points, element) == 40
    && offsetof(minnorm_points, reserved) == 44
    && offsetof(minnorm_points, rotation) == 48
    && offsetof(minnorm_points, translation) == 56 ? 1 : -1];
typedef char minnorm_polyhedron_layout[sizeof(minnorm_polyhedron) == 168
    && offsetof(minnorm_polyhedron, size) == 0
    && offsetof(minnorm_polyhedron, a) == 8
    && offsetof(minnorm_polyhedron, b) == 72
    && offsetof(minnorm_polyhedron, a_eq) == 80
    && offsetof(minnorm_polyhedron, b_eq) == 144
    && offsetof(minnorm_polyhedron, lower) == 152
    && offsetof(minnorm_polyhedron, upper) == 160 ? 1 : -1];
typedef char minnorm_oracle_layout[sizeof(minnorm_oracle) == 32
    && offsetof(minnorm_oracle, size) == 0
    && offsetof(minnorm_oracle, dimension) == 8
    && offsetof(minnorm_oracle, context) == 16
    && offsetof(minnorm_oracle, lowest_vertex) == 24 ? 1 : -1];

#ifdef __cplusplus
}
#endif

#endif
