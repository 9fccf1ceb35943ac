/* Workers in a host with much thread-local data, and in one that can start no thread. */
#include "problems.h"

#include <sys/resource.h>

/* This leaves next to nothing of a 512 KB stack. */
static __thread volatile char hosts_data[495 << 10];

static void project_with_threads(minnorm_points points, minnorm_batch batch) {
    minnorm_options options = minnorm_default_options();
    options.threads = 4;
    CHECK(minnorm_project(&points, &points, &options, NULL, 0, &batch) == MINNORM_OPTIMAL);
    CHECK(batch.distances[0] == 0 && batch.distances[points.count - 1] == 0);
}

TEST(workers_have_room_beside_the_hosts_thread_local_data) {
    hosts_data[0] = 1;
    project_with_threads(random_points(2000, 6, 0), full_batch(malloc, 2000, 6, 7));
}

TEST(native_the_caller_does_the_work_of_threads_that_cannot_start) {
    minnorm_points points = random_points(500, 3, 0);
    minnorm_batch batch = full_batch(malloc, 500, 3, 4);
    struct rlimit no_more_mappings = {0, 0};
    project_with_threads(minnorm_rows(points.data, 1, 3), batch);
    CHECK(setrlimit(RLIMIT_AS, &no_more_mappings) == 0);
    project_with_threads(points, batch);
}
