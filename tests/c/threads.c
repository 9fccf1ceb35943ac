/* Threads, small stacks and cancellation. */
#include "problems.h"
#include "system.h"

enum { THREADS = 8, PROBLEMS = 5 };

static minnorm_points problems[PROBLEMS];
static double expected[2][PROBLEMS];

static double distance(int problem, int recursive, int threads, int with_workspace) {
    minnorm_options options = minnorm_default_options();
    minnorm_result result = minnorm_empty_result();
    options.threads = threads;
    options.method = recursive;
    options.max_iterations = recursive ? 3000 : 0;
    size_t size = with_workspace
        ? minnorm_workspace_size(MINNORM_PROBLEM_HULLS, problems[problem].count, problems[problem].dimension, &options)
        : 0;
    void *workspace = size > 0 ? malloc(size) : NULL;
    CHECK(minnorm_min_norm_point(&problems[problem], &options, workspace, size, &result) >= 0);
    free(workspace);
    return result.distance;
}

static void prepare(void) {
    const int64_t sizes[PROBLEMS][2] = {{100, 3}, {100, 10}, {200, 150}, {8, 300000}, {250000, 9}};
    for (int i = 0; i < PROBLEMS; i++) {
        problems[i] = random_points(sizes[i][0], sizes[i][1], 1.1);
        expected[0][i] = distance(i, 0, 1, 0);
        expected[1][i] = i < 3 ? distance(i, 1, 1, 0) : 0;
    }
}

static void solve_all(int thread) {
    int with_workspace = thread % 2;
    for (int i = 0; i < PROBLEMS; i++) {
        CHECK(distance(i, 0, 2, with_workspace) == expected[0][i]);
        CHECK(i >= 3 || distance(i, 1, 1, with_workspace) == expected[1][i]);
    }
    minnorm_batch batch = full_batch(malloc, 100, 10, 11);
    CHECK(minnorm_project(&problems[1], &problems[1], NULL, NULL, 0, &batch) == MINNORM_OPTIMAL
        && batch.distances[99] == 0);
}

TEST(threads_with_small_stacks_solve_at_once) {
    prepare();
    run_threads(THREADS, 128 << 10, solve_all);
}

static int32_t stop_at_third(void *polls) { return ++*(int *)polls >= 3; }

TEST(a_caller_can_cancel_and_keeps_true_bounds) {
    minnorm_points points = random_points(1500, 120, 1.0001);
    minnorm_result full = minnorm_empty_result(), cut = minnorm_empty_result();
    minnorm_batch batch = full_batch(malloc, 1500, 120, 121);
    minnorm_options options = minnorm_default_options();
    int polls = 0;
    options.context = &polls;
    options.should_stop = stop_at_third;
    CHECK(minnorm_min_norm_point(&points, NULL, NULL, 0, &full) == MINNORM_OPTIMAL);
    CHECK(minnorm_min_norm_point(&points, &options, NULL, 0, &cut) == MINNORM_CANCELLED && polls == 3);
    CHECK(cut.iterations < full.iterations && cut.lower_bound <= full.distance && full.distance <= cut.upper_bound);
    options.threads = 2;
    polls = 0;
    CHECK(minnorm_project(&points, &points, &options, NULL, 0, &batch) == MINNORM_CANCELLED
        && batch.statuses[1499] == MINNORM_CANCELLED);
}
