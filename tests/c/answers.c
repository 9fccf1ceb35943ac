/* Each entry point against an answer that is known in closed form. */
#include "problems.h"

static const double triangle[] = {1, 0, 0, 0, 1, 0, 0, 0, 1};
static const double square[] = {0, 0, 1, 0, 0, 1, 1, 1};

TEST(the_loader_picks_the_expected_build) {
    const char *expected = getenv("MINNORM_LEVEL"), *level = minnorm_instruction_level();
    CHECK(expected != NULL ? strcmp(level, expected) == 0
                           : strstr(level, "x86-64") != NULL || strcmp(level, "armv8-a") == 0);
    CHECK(strcmp(minnorm_version(), MINNORM_VERSION) == 0);
}

TEST(the_simple_case_is_one_call) {
    double point[3], p[2], q[2], apex[] = {3, 0.25};
    minnorm_result one = minnorm_nearest(triangle, 3, 3, point), two = minnorm_distance(square, 4, apex, 1, 2, p, q);
    CHECK(one.status == MINNORM_OPTIMAL && two.status == MINNORM_OPTIMAL);
    CHECK_NEAR(one.distance, sqrt(1.0 / 3));
    CHECK_NEAR(point[1], 1.0 / 3);
    CHECK_NEAR(two.distance, 2);
    CHECK_NEAR(p[1], 0.25);
    CHECK_NEAR(q[0], 3);
    CHECK_NEAR(two.offset, -2);
}

TEST(every_path_finds_a_planted_distance_that_the_verifier_accepts) {
    const int64_t sizes[][2] = {
        {5, 1}, {9, 2}, {8, 3}, {151, 3}, {700, 3}, {100, 10}, {301, 37}, {3000, 20}, {60000, 9}, {6, 4099}};
    for (size_t i = 0; i < 4 * (sizeof sizes / sizeof sizes[0]); i++) {
        int64_t count = sizes[i / 4][0], dimension = sizes[i / 4][1];
        minnorm_points p = random_points(count, dimension, 3.001), q = random_points(count, dimension, -1.001);

        /* Two opposite points on each of the planes x = 2 and x = 0. */
        for (int side = 0; side < 2; side++) {
            double *a = (double *)(side == 0 ? p : q).data, *b = a + (count - 1) * dimension;
            for (int64_t j = 0; j < dimension; j++) {
                b[j] = -a[j];
            }
            a[0] = b[0] = 2 - 2 * side;
        }
        minnorm_options options = minnorm_default_options();
        options.method = i % 2 == 0 ? MINNORM_METHOD_AUTO : MINNORM_METHOD_RECURSIVE;
        options.max_depth = (int32_t)(i % 2);
        const minnorm_points *other = i % 4 < 2 ? NULL : &q;
        minnorm_result result = full_result(malloc, count, count, dimension), proven = minnorm_empty_result();
        CHECK((other == NULL ? minnorm_min_norm_point(&p, &options, NULL, 0, &result)
                             : minnorm_closest_pair(&p, &q, &options, NULL, 0, &result))
            == MINNORM_OPTIMAL);
        CHECK(result.lower_bound <= 2 && 2 <= result.upper_bound);
        CHECK_NEAR(result.distance, 2);
        CHECK(minnorm_verify(&p, other, &result, NULL, &proven) == MINNORM_OPTIMAL);
        result.lower_bound = 2.000001;
        CHECK(minnorm_verify(&p, other, &result, NULL, &proven) == MINNORM_REFUTED);
    }
}

TEST(random_problems_of_every_small_shape_are_certified) {
    for (int64_t dimension = 1; dimension <= 19; dimension++) {
        for (int64_t count = 1; count <= 1300; count += 1 + count / 3) {
            minnorm_points p = random_points(count, dimension, 1.2), q = random_points(count / 2 + 1, dimension, -0.7);
            minnorm_result result = full_result(malloc, p.count, q.count, dimension), proven = minnorm_empty_result();
            CHECK(minnorm_closest_pair(&p, &q, NULL, NULL, 0, &result) == MINNORM_OPTIMAL);
            CHECK(minnorm_verify(&p, &q, &result, NULL, &proven) == MINNORM_OPTIMAL);
        }
    }
}

TEST(a_projection_clamps_queries_to_a_square) {
    const double targets[] = {0.5, 0.5, 4, 5, -2, 0.25};
    minnorm_points hull = minnorm_rows(square, 4, 2), queries = minnorm_rows(targets, 3, 2);
    minnorm_batch batch = full_batch(malloc, 3, 2, 3);
    CHECK(minnorm_project(&hull, &queries, NULL, NULL, 0, &batch) == MINNORM_OPTIMAL);
    CHECK(batch.distances[0] == 0 && batch.supports_p[3] == 3 && batch.supports_p[4] == -1);
    CHECK_NEAR(batch.distances[1], 5);
    CHECK_NEAR(batch.points_p[5], 0.25);
}

TEST(a_bad_pair_spoils_no_other) {
    const double quarter_turn[] = {0, -1, 1, 0}, shift[] = {5, 0}, broken[] = {0, NAN};
    const int64_t pairs[] = {0, 1, 0, 2, 7, 0, 1, 0};
    minnorm_points shapes[] = {minnorm_rows(square, 4, 2), minnorm_rows(square, 4, 2), minnorm_rows(broken, 1, 2)};
    shapes[1].rotation = quarter_turn;
    shapes[1].translation = shift;
    minnorm_batch batch = full_batch(malloc, 4, 2, 3);
    CHECK(minnorm_closest_pairs(shapes, 3, pairs, 4, NULL, NULL, 0, &batch) == MINNORM_NOT_A_NUMBER);
    CHECK(batch.failures == 2 && strcmp(batch.message, "pair 1: q: NaN at row 0, column 1") == 0);
    CHECK(
        batch.statuses[0] == MINNORM_OPTIMAL && batch.statuses[2] == MINNORM_BAD_ARGUMENT && isnan(batch.distances[1]));
    CHECK_NEAR(batch.distances[0], 3);
    CHECK_NEAR(batch.points_p[6], 4);
}

TEST(a_gram_matrix_gives_the_weights) {
    const float entries[] = {1, 0, 0, 4};
    minnorm_points gram = minnorm_float_rows(entries, 2, 2);
    minnorm_result result = full_result(malloc, 2, 0, 2);
    CHECK(minnorm_min_norm_gram(&gram, NULL, NULL, 0, &result) == MINNORM_OPTIMAL);
    CHECK_NEAR(result.distance, sqrt(0.8));
    CHECK_NEAR(result.support_p.weights[0], result.support_p.indices[0] == 0 ? 0.8 : 0.2);
}

TEST(a_polyhedron_gives_its_point_or_a_farkas_vector) {
    const double a[] = {1, 1}, b[] = {2}, upper[] = {0.5, INFINITY}, too_low[] = {0.5, 1};
    double multipliers[3];
    minnorm_polyhedron set = {sizeof set, minnorm_rows(a, 1, 2), b, minnorm_rows(NULL, 0, 0), NULL, NULL, upper};
    minnorm_result result = full_result(malloc, 0, 0, 2);
    result.multipliers = multipliers;
    result.multiplier_capacity = 3;
    CHECK(minnorm_min_norm_polyhedron(&set, NULL, NULL, 0, &result) == MINNORM_OPTIMAL);
    CHECK_NEAR(result.point[1], 1.5);
    CHECK_NEAR(multipliers[0], 1.5);
    CHECK_NEAR(multipliers[1], -1);
    set.upper = too_low;
    CHECK(minnorm_min_norm_polyhedron(&set, NULL, NULL, 0, &result) == MINNORM_INFEASIBLE && multipliers[0] > 0);
    CHECK_NEAR(multipliers[1] / multipliers[0], -1);
}

TEST(an_oracle_finds_the_centre_of_a_triangle) {
    minnorm_points points = minnorm_rows(triangle, 3, 3);
    minnorm_oracle oracle = {sizeof oracle, 3, &points, lowest_row};
    minnorm_result result = full_result(malloc, 4, 0, 3);
    CHECK(minnorm_min_norm_oracle(&oracle, NULL, NULL, 0, &result) == MINNORM_OPTIMAL && result.support_p.count == 3);
    CHECK_NEAR(result.distance, sqrt(1.0 / 3));
}

TEST(a_scan_finds_the_lowest_point) {
    const double direction[] = {-3, 4};
    minnorm_points points = minnorm_rows(square, 4, 2);
    minnorm_result result = full_result(malloc, 1, 0, 2);
    CHECK(minnorm_lowest_points(&points, direction, NULL, &result) == MINNORM_OPTIMAL
        && result.support_p.indices[0] == 1);
    CHECK(result.lower_bound <= -0.6);
    CHECK_NEAR(result.lower_bound, -0.6);
}

TEST(options_of_an_older_or_newer_header_work) {
    minnorm_points points = random_points(200, 20, 1.1);
    minnorm_result result = minnorm_empty_result();
    struct {
        minnorm_options known;
        int64_t later;
    } options;

    /* What lies beyond the stated size would be refused or crash if it were read. */
    memset(&options, 0xFF, sizeof options);
    memset(&options, 0, offsetof(minnorm_options, cutoff));
    options.known.size = offsetof(minnorm_options, cutoff);
    options.known.max_iterations = 2;
    CHECK(minnorm_min_norm_point(&points, &options.known, NULL, 0, &result) == MINNORM_ITERATION_LIMIT
        && result.iterations == 2);
    options.known = minnorm_default_options();
    options.known.size = sizeof options;
    CHECK(minnorm_min_norm_point(&points, &options.known, NULL, 0, &result) == MINNORM_BAD_OPTION);
    options.later = 0;
    CHECK(minnorm_min_norm_point(&points, &options.known, NULL, 0, &result) == MINNORM_OPTIMAL);
}

TEST(a_full_workspace_leaves_bounds_on_a_depth) {
    enum { COUNT = 400, SMALL = 4096 };
    static double ball[3 * COUNT], workspace[SMALL];
    for (int i = 0; i < COUNT; i++) {
        double height = (2 * i + 1.0) / COUNT - 1, across = sqrt(1 - height * height), *point = ball + 3L * i;
        point[0] = across * cos(2.4 * i);
        point[1] = across * sin(2.4 * i);
        point[2] = height;
    }
    minnorm_points p = minnorm_rows(ball, COUNT, 3);
    minnorm_options options = minnorm_default_options();
    minnorm_result whole = minnorm_empty_result(), cut = minnorm_empty_result();
    options.signed_distance = 1;
    CHECK(minnorm_closest_pair(&p, &p, &options, NULL, 0, &whole) == MINNORM_OPTIMAL);
    CHECK(whole.distance > -2 && whole.distance < -1.9);
    CHECK(minnorm_closest_pair(&p, &p, &options, workspace, sizeof workspace, &cut) == MINNORM_MEMORY_LIMIT);
    CHECK(cut.lower_bound <= whole.upper_bound && whole.lower_bound <= cut.upper_bound && cut.upper_bound < -1);
}

/* The corners of a cube, and after them points inside it. The options are those that only a solve has a use for. */
TEST(no_option_of_a_solve_changes_the_vertices_or_a_prepared_hull) {
    enum { COUNT = 600, MOST_DIMENSION = 4 };
    static double points[COUNT * MOST_DIMENSION];
    static char buffer[1 << 18];
    for (int dimension = 3; dimension <= MOST_DIMENSION; dimension++) {
        for (int i = 0; i < COUNT * dimension; i++) {
            int row = i / dimension;
            points[i] = row < 1 << dimension ? (row >> (i % dimension)) & 1 : 0.1 + (i * 37 % 101) / 128.0;
        }
        minnorm_options options = minnorm_default_options();
        options.signed_distance = options.use_cutoff = 1;
        options.max_iterations = options.max_depth = 1;
        options.tol = options.cutoff = options.delta1 = options.delta2 = 0.5;
        options.method = MINNORM_METHOD_RECURSIVE;
        int64_t rows[COUNT];
        minnorm_points view = minnorm_rows(points, COUNT, dimension), hull;
        minnorm_result result = minnorm_empty_result();
        result.support_p = minnorm_support_in(rows, NULL, COUNT);
        CHECK(minnorm_extreme_points(&view, &options, &result) == MINNORM_OPTIMAL);
        CHECK(result.support_p.count == 1 << dimension && rows[result.support_p.count - 1] == (1 << dimension) - 1);
        CHECK(minnorm_prepare(&view, 0, &options, buffer, sizeof buffer, &hull, &result) == MINNORM_OPTIMAL);
        CHECK(minnorm_min_norm_point(&hull, NULL, NULL, 0, &result) == MINNORM_OPTIMAL && result.distance == 0);
    }
}
