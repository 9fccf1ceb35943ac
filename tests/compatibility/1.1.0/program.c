/* A program on release 1.1.0's header. Every struct ends at a forbidden page, so a read or write of a later field faults. */
#include "minnorm.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#define REQUIRE(claim) ((claim) ? (void)0 : (puts(#claim), exit(1)))
#define NEAR(value, expected) (fabs((value) - (expected)) < 1e-13)

enum { PAGE = 4096 };

/* A zeroed struct that begins with its size. */
static void *sized(size_t size) {
    char *pages = mmap(NULL, 2 * (size_t)PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    REQUIRE(pages != MAP_FAILED && mprotect(pages + PAGE, PAGE, PROT_NONE) == 0);
    return memcpy(pages + PAGE - size, &size, sizeof size);
}

static minnorm_points rows(const double *data, int64_t count) {
    return (minnorm_points){data, count, 2, 16, 8, MINNORM_ELEMENT_FLOAT64, 0, NULL, NULL};
}

static int32_t box(void *context, const double *direction, double *vertex) {
    (void)context;
    vertex[0] = direction[0] > 0 ? 2 : 3;
    vertex[1] = direction[1] > 0 ? -1 : 1;
    return 0;
}

int main(void) {
    static const double segment[] = {3, -1, 3, 2}, query[] = {1, 0}, gram[] = {1, 0, 0, 1}, sides[] = {3, 3};
    static const int64_t pair[] = {0, 1};
    static double point[2], direction[2], weights[2][3], vertices[6], multipliers[4], distance;
    static int64_t support[2][3];
    minnorm_points shapes[] = {rows(segment, 2), rows(query, 1)}, matrix = rows(gram, 2);
    minnorm_options *options = sized(sizeof *options);
    minnorm_result *result = sized(sizeof *result), *proven = sized(sizeof *proven);
    minnorm_batch *batch = sized(sizeof *batch);
    minnorm_polyhedron *set = sized(sizeof *set);
    minnorm_oracle *oracle = sized(sizeof *oracle);
    result->vector_capacity = 2;
    result->point = point;
    result->direction = direction;
    result->support_p = (minnorm_support){3, 0, support[0], weights[0]};
    result->support_q = (minnorm_support){3, 0, support[1], weights[1]};
    result->vertices = vertices;
    result->multiplier_capacity = 4;
    result->multipliers = multipliers;
    options->warm_start = result;
    options->warm_batch = batch;

    size_t size = minnorm_workspace_size(MINNORM_PROBLEM_HULLS, 2, 2, options);
    void *workspace = malloc(size);
    REQUIRE(minnorm_min_norm_point(shapes, options, workspace, size, result) == MINNORM_OPTIMAL && NEAR(point[0], 3));
    free(workspace);
    REQUIRE(minnorm_closest_pair(shapes, shapes + 1, options, NULL, 0, result) == MINNORM_OPTIMAL && NEAR(result->offset, 2));
    REQUIRE(minnorm_verify(shapes, shapes + 1, result, options, proven) == MINNORM_OPTIMAL && NEAR(proven->lower_bound, 2));
    REQUIRE(minnorm_min_norm_gram(&matrix, options, NULL, 0, result) == MINNORM_OPTIMAL && NEAR(weights[0][1], 0.5));
    REQUIRE(minnorm_lowest_points(shapes, query, options, result) == MINNORM_OPTIMAL && NEAR(result->lower_bound, 3));

    set->a = shapes[0];
    set->b = sides;
    REQUIRE(minnorm_min_norm_polyhedron(set, options, NULL, 0, result) == MINNORM_OPTIMAL && NEAR(multipliers[1], 1.0 / 9));
    oracle->dimension = 2;
    oracle->lowest_vertex = box;
    REQUIRE(minnorm_min_norm_oracle(oracle, options, NULL, 0, result) == MINNORM_OPTIMAL && vertices[2] == 2);

    batch->capacity = 1;
    batch->distances = &distance;
    REQUIRE(minnorm_project(shapes, shapes + 1, options, NULL, 0, batch) == MINNORM_OPTIMAL && NEAR(distance, 2));
    distance = 0;
    REQUIRE(minnorm_closest_pairs(shapes, 2, pair, 1, options, NULL, 0, batch) == MINNORM_OPTIMAL && NEAR(distance, 2));

    static const double left[] = {-1, 0}, target[] = {0, 9}, squares[] = {1};
    static double remainders[4];
    options->target = target;
    result->multiplier_remainders = remainders;
    REQUIRE(minnorm_min_norm_polyhedron(set, options, NULL, 0, result) == MINNORM_OPTIMAL && NEAR(point[0], 3.6));
    REQUIRE(minnorm_verify_polyhedron(set, result, options, proven) == MINNORM_OPTIMAL);
    options->target = NULL;

    REQUIRE(minnorm_cast(shapes, shapes + 1, left, 1, options, NULL, 0, result) == MINNORM_MISS);
    REQUIRE(minnorm_cast(shapes, shapes + 1, left, 9, options, NULL, 0, result) == MINNORM_OPTIMAL && NEAR(result->distance, 2));
    REQUIRE(minnorm_verify_cast(shapes, shapes + 1, left, 9, result, options, proven) == MINNORM_OPTIMAL);
    REQUIRE(minnorm_extreme_points(shapes, options, result) == MINNORM_OPTIMAL && result->support_p.count == 2);
    REQUIRE(minnorm_project_cone(shapes, shapes + 1, options, NULL, 0, batch) == MINNORM_OPTIMAL && distance == 0);
    REQUIRE(minnorm_project_cone_gram(&matrix, shapes + 1, squares, options, NULL, 0, batch) == MINNORM_OPTIMAL && distance == 0);

    minnorm_points capsule;
    size = minnorm_prepared_size(2, 2, MINNORM_ELEMENT_FLOAT64);
    char *buffer = malloc(size);
    REQUIRE(minnorm_prepare(shapes, 2.5, options, buffer, size, &capsule, result) == MINNORM_OPTIMAL);
    REQUIRE(memcmp(buffer + 256, segment, sizeof segment) == 0);
    options->signed_distance = 1;
    REQUIRE(minnorm_closest_pair(&capsule, shapes + 1, options, NULL, 0, result) == MINNORM_OPTIMAL && NEAR(result->distance, -0.5));
    free(buffer);

    shapes[0].count = 0;
    REQUIRE(minnorm_min_norm_point(shapes, options, NULL, 0, result) == MINNORM_EMPTY_SET && strstr(result->message, "empty"));
    REQUIRE(strcmp(minnorm_status_name(MINNORM_REFUTED), "refuted") == 0 && *minnorm_version() && *minnorm_instruction_level());
    return 0;
}
