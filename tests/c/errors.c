/* Bad input gets its own status, and a message that names the place. */
#include "problems.h"

#include <stdio.h>

static minnorm_result result;

static int refused(minnorm_status status, minnorm_status expected, const char *words) {
    fprintf(stderr, "%s: %s\n", minnorm_status_name(status), result.message);
    return status == expected && result.status == expected && strstr(result.message, words) != NULL
        && isnan(result.distance);
}

static minnorm_status solve(minnorm_points points, const minnorm_options *options) {
    return minnorm_min_norm_point(&points, options, NULL, 0, &result);
}

TEST(a_number_that_is_not_finite_is_named_on_every_path) {
    const int64_t sizes[][2] = {{3, 2}, {100, 3}, {100, 10}, {3000, 20}, {60000, 9}, {6, 4099}};
    const double faults[] = {NAN, INFINITY, -INFINITY, 2e300};
    const minnorm_status statuses[] = {MINNORM_NOT_A_NUMBER, MINNORM_INFINITY, MINNORM_INFINITY, MINNORM_TOO_LARGE};
    result = minnorm_empty_result();
    for (size_t i = 0; i < 8 * (sizeof sizes / sizeof sizes[0]); i++) {
        int count = (int)sizes[i / 8][0], dimension = (int)sizes[i / 8][1], row = i % 8 < 4 ? 0 : count - 2;
        minnorm_points points = random_points(count, dimension, i % 3 == 0 ? 0 : 3),
                       other = random_points(2, dimension, 0);
        char place[64];
        ((double *)points.data)[row * dimension + dimension - 1] = faults[i % 4];
        snprintf(place, sizeof place, "at row %d, column %d", row, dimension - 1);
        CHECK(refused(solve(points, NULL), statuses[i % 4], place));
        CHECK(refused(minnorm_closest_pair(&other, &points, NULL, NULL, 0, &result), statuses[i % 4], "q: "));
    }
}

TEST(bad_views_are_refused) {
    minnorm_points good = random_points(4, 3, 0), flat = random_points(4, 2, 0), odd = good;
    result = minnorm_empty_result();
    odd.element = 9;
    CHECK(refused(solve(minnorm_rows(good.data, 0, 3), NULL), MINNORM_EMPTY_SET, "points"));
    CHECK(refused(solve(minnorm_rows(NULL, 4, 3), NULL), MINNORM_NULL_POINTER, "points: data"));
    CHECK(refused(solve(odd, NULL), MINNORM_BAD_ARGUMENT, "element"));
    CHECK(refused(minnorm_closest_pair(&good, NULL, NULL, NULL, 0, &result), MINNORM_NULL_POINTER, "q"));
    CHECK(refused(minnorm_closest_pair(&good, &flat, NULL, NULL, 0, &result), MINNORM_DIMENSION_MISMATCH,
        "q: has 2 columns where 3"));
    CHECK(minnorm_min_norm_point(&good, NULL, NULL, 0, NULL) == MINNORM_NULL_POINTER);
    CHECK(minnorm_project(&good, &good, NULL, NULL, 0, NULL) == MINNORM_NULL_POINTER);
}

TEST(sizes_that_would_overflow_are_refused_before_any_read) {
    minnorm_points points = random_points(4, 3, 0);
    result = minnorm_empty_result();
    CHECK(refused(solve(minnorm_rows(points.data, INT64_MAX, 3), NULL), MINNORM_TOO_LARGE, "limits"));
    CHECK(refused(solve(minnorm_rows(points.data, 1LL << 39, 1LL << 30), NULL), MINNORM_TOO_LARGE, "limits"));
    points.row_stride = INT64_MIN;
    CHECK(refused(solve(points, NULL), MINNORM_TOO_LARGE, "limits"));
    CHECK(minnorm_workspace_size(MINNORM_PROBLEM_HULLS, INT64_MAX, 3, NULL) == 0);
    CHECK(minnorm_workspace_size(MINNORM_PROBLEM_HULLS, 1LL << 40, 1LL << 30, NULL) == 0);
}

TEST(short_buffers_are_refused) {
    minnorm_points points = random_points(40, 5, 2);
    char scratch[256];
    result = full_result(malloc, 40, 0, 4);
    CHECK(refused(solve(points, NULL), MINNORM_SHORT_BUFFER, "vector_capacity: is 4 but 5"));
    result = full_result(malloc, 5, 0, 5);
    CHECK(refused(solve(points, NULL), MINNORM_SHORT_BUFFER, "support_p.capacity: is 5 but 6"));
    result = minnorm_empty_result();
    CHECK(refused(
        minnorm_min_norm_point(&points, NULL, scratch, sizeof scratch, &result), MINNORM_SHORT_WORKSPACE, "workspace"));
}

TEST(an_oracle_needs_room_and_workspace_for_its_support_alone) {
    minnorm_points points = random_points(3, 20000, 2);
    minnorm_oracle oracle = {sizeof oracle, points.dimension, &points, lowest_row};
    const size_t size = 16 << 20;
    void *workspace = malloc(size);
    result = full_result(malloc, 2, 0, points.dimension);
    CHECK(refused(minnorm_min_norm_oracle(&oracle, NULL, workspace, size, &result), MINNORM_SHORT_BUFFER,
        "capacity: is 2 but 3"));
    result = full_result(malloc, 3, 0, points.dimension);
    CHECK(minnorm_min_norm_oracle(&oracle, NULL, workspace, size, &result) == MINNORM_OPTIMAL
        && result.support_p.count == 3);
    free(workspace);
}

TEST(a_buffer_that_is_not_a_prepared_hull_is_refused) {
    minnorm_points points = random_points(300, 3, 2), hull = points;
    size_t size = minnorm_prepared_size(300, 3, MINNORM_ELEMENT_FLOAT64);
    void *buffer = calloc(size, 1);
    result = minnorm_empty_result();
    hull.data = buffer;
    hull.element = MINNORM_ELEMENT_PREPARED;
    CHECK(refused(solve(hull, NULL), MINNORM_BAD_ARGUMENT, "points: data is not a prepared hull"));
    CHECK(refused(
        minnorm_prepare(&points, 0, NULL, buffer, size - 1, &hull, &result), MINNORM_SHORT_BUFFER, "buffer_size"));
    CHECK(refused(minnorm_prepare(&points, 0, NULL, NULL, size, &hull, &result), MINNORM_NULL_POINTER, "buffer"));
    CHECK(minnorm_prepare(&points, 0, NULL, buffer, size, &hull, &result) == MINNORM_OPTIMAL
        && solve(hull, NULL) == MINNORM_OPTIMAL);
    CHECK(refused(
        minnorm_prepare(&hull, 0, NULL, buffer, size, &hull, &result), MINNORM_BAD_ARGUMENT, "holds the points"));
    CHECK(refused(
        minnorm_min_norm_gram(&hull, NULL, NULL, 0, &result), MINNORM_BAD_ARGUMENT, "cannot be a prepared hull"));
    hull.count++;
    CHECK(refused(solve(hull, NULL), MINNORM_BAD_ARGUMENT, "not a prepared hull of 301 rows"));
    CHECK(minnorm_prepared_size(0, 3, MINNORM_ELEMENT_FLOAT64) == 0);
    free(buffer);
}

TEST(bad_options_are_refused) {
    const char *names[] = {"method", "tol", "threads", "max_iterations", "cutoff", "max_depth", "size"};
    minnorm_options options[7];
    for (int i = 0; i < 7; i++) {
        options[i] = minnorm_default_options();
    }
    options[0].method = 2;
    options[1].tol = NAN;
    options[2].threads = -1;
    options[3].max_iterations = -1;
    options[4].use_cutoff = 1;
    options[4].cutoff = NAN;
    options[5].max_depth = 3;
    options[6].size = 0;
    result = minnorm_empty_result();
    for (int i = 0; i < 7; i++) {
        CHECK(refused(solve(random_points(4, 3, 0), &options[i]), MINNORM_BAD_OPTION, names[i]));
    }
}

static int32_t failing(void *context, const double *direction, double *vertex) {
    (void)context;
    vertex[0] = direction[0];
    return 1;
}

TEST(a_failing_oracle_and_a_bad_gram_matrix_have_their_own_statuses) {
    const double lopsided[] = {1, 0.5, 0, 1}, indefinite[] = {1, 2, 2, 1};
    minnorm_oracle oracle = {sizeof oracle, 3, NULL, failing};
    minnorm_points first = minnorm_rows(lopsided, 2, 2), second = minnorm_rows(indefinite, 2, 2);
    result = minnorm_empty_result();
    CHECK(refused(minnorm_min_norm_oracle(&oracle, NULL, NULL, 0, &result), MINNORM_ORACLE_FAILED, "call 1"));
    CHECK(refused(minnorm_min_norm_gram(&first, NULL, NULL, 0, &result), MINNORM_ASYMMETRIC, "row 1, column 0"));
    CHECK(refused(minnorm_min_norm_gram(&second, NULL, NULL, 0, &result), MINNORM_INDEFINITE, "gram"));
}
