/* A host that forks, that runs for long, or that has much memory. */
#include "child.h"
#include "problems.h"

#include <pthread.h>
#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>

static minnorm_points shared;
static double parents_distance;

static double solve_with_threads(void) {
    minnorm_options options = minnorm_default_options();
    minnorm_result result = minnorm_empty_result();
    options.threads = 2;
    CHECK(minnorm_min_norm_point(&shared, &options, NULL, 0, &result) == MINNORM_OPTIMAL);
    return result.distance;
}

static void solve_in_child(void) { CHECK(solve_with_threads() == parents_distance); }

TEST(native_a_forked_child_solves_with_threads) {
    const int64_t sizes[][2] = {{200, 150}, {8, 300000}, {250000, 9}};
    for (int i = 0; i < 3; i++) {
        shared = random_points(sizes[i][0], sizes[i][1], 1.1);
        parents_distance = solve_with_threads();
        CHECK(in_child(solve_in_child) == 0);
    }
}

static void *solve_for_ever(void *unused) {
    minnorm_options options = minnorm_default_options();
    minnorm_batch batch = full_batch(malloc, 4, 3, 4);
    minnorm_points queries = minnorm_rows(shared.data, 4, 3);
    options.threads = 4;
    while (minnorm_project(&shared, &queries, &options, NULL, 0, &batch) == MINNORM_OPTIMAL) {
    }
    return unused;
}

static void project_in_child(void) {
    minnorm_options options = minnorm_default_options();
    minnorm_batch batch = full_batch(malloc, 100, 3, 4);
    options.threads = 3;
    alarm(20);
    CHECK(minnorm_project(&shared, &shared, &options, NULL, 0, &batch) == MINNORM_OPTIMAL);
}

TEST(native_a_child_forked_while_another_thread_solves_can_solve) {
    pthread_t busy;
    shared = random_points(100, 3, 1);
    CHECK(pthread_create(&busy, NULL, solve_for_ever, NULL) == 0);
    for (int i = 0; i < 1000; i++) {
        CHECK(in_child(project_in_child) == 0);
    }
}

/* Pages of files are left out: they come sixteen at a time, when code first runs. */
static long resident_pages(void) {
    char line[128] = "", *rest = NULL;
    FILE *file = fopen("/proc/self/statm", "r");
    CHECK(file != NULL && fgets(line, sizeof line, file) != NULL && fclose(file) == 0);
    long all = strtol(strchr(line, ' '), &rest, 10);
    return all - strtol(rest, NULL, 10);
}

TEST(native_ten_million_solves_do_not_grow_the_process) {
    minnorm_points p = random_points(8, 3, 2), q = random_points(8, 3, 0), wide = random_points(300, 40, 3),
                   none = minnorm_rows(NULL, 0, 0);
    minnorm_result result = full_result(malloc, 300, 8, 40);
    minnorm_batch batch = full_batch(malloc, 8, 3, 4);
    minnorm_options threaded = minnorm_default_options();
    threaded.threads = 2;
    long before = 0;
    for (int i = -100000; i < 10000000; i++) {
        before = i == -1 || i == 0 ? resident_pages() : before;
        CHECK(minnorm_closest_pair(&p, &q, NULL, NULL, 0, &result) == MINNORM_OPTIMAL);
        CHECK(i % 100 != 0 || minnorm_min_norm_point(&none, NULL, NULL, 0, &result) == MINNORM_EMPTY_SET);
        CHECK(i % 1000 != 0 || minnorm_min_norm_point(&wide, NULL, NULL, 0, &result) == MINNORM_OPTIMAL);
        CHECK(i % 1000 != 0 || minnorm_project(&p, &q, &threaded, NULL, 0, &batch) == MINNORM_OPTIMAL);
    }
    CHECK(resident_pages() - before <= 16);
}

/* Untouched pages read as zeros and take no memory. The last row alone is not the origin. */
TEST(long_a_set_of_more_than_two_billion_numbers_is_read_to_its_end) {
    const int64_t count = (1LL << 28) + 5, dimension = 8;
    double *data =
        mmap(NULL, 8 * count * dimension, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    const double target[8] = {0, 0, 0, 0, 0, 0, 0, 5};
    CHECK(data != MAP_FAILED);
    data[count * dimension - 1] = 3;
    minnorm_points p = minnorm_rows(data, count, dimension), q = minnorm_rows(target, 1, dimension);
    minnorm_result result = full_result(malloc, count, 1, dimension);
    CHECK(minnorm_closest_pair(&p, &q, NULL, NULL, 0, &result) == MINNORM_OPTIMAL);
    CHECK(result.distance == 2 && result.support_p.indices[0] == count - 1);
}
