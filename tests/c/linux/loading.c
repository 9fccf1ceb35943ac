/* What loading and using the library does to the host's process. */
#include "child.h"
#include "harness.h"

#include <dlfcn.h>
#include <minnorm_simple.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

enum { HANDLED = 42 };

static void *load_and_solve(const double *point) {
    void *library = dlopen("libminnorm.so.1", RTLD_NOW);
    CHECK(library != NULL);
    minnorm_status (*solve)(const minnorm_points *, const minnorm_options *, void *, size_t, minnorm_result *) = NULL;
    *(void **)&solve = dlsym(library, "minnorm_min_norm_point");
    minnorm_points points = minnorm_rows(point, 1, 2);
    minnorm_result result = minnorm_empty_result();
    CHECK(solve != NULL && solve(&points, NULL, NULL, 0, &result) == MINNORM_OPTIMAL && result.distance == 5);
    return library;
}

static const double good[] = {3, 4};

static void leave(int number) {
    (void)number;
    _exit(HANDLED);
}

static double *forbidden_page(void) { return mmap(NULL, 4096, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0); }

TEST(no_signal_handler_or_mask_changes) {
    static struct sigaction before[NSIG];
    sigset_t mask_before, mask;
    signal(SIGINT, leave);
    sigemptyset(&mask);
    sigaddset(&mask, SIGRTMIN);
    sigprocmask(SIG_BLOCK, &mask, NULL);
    sigprocmask(SIG_BLOCK, NULL, &mask_before);
    for (int number = 1; number < NSIG; number++) {
        sigaction(number, NULL, &before[number]);
    }
    load_and_solve(good);
    sigprocmask(SIG_BLOCK, NULL, &mask);
    for (int number = 1; number < NSIG; number++) {
        struct sigaction after = before[number];
        sigaction(number, NULL, &after);
        CHECK(after.sa_handler == before[number].sa_handler
            && sigismember(&mask, number) == sigismember(&mask_before, number));
    }
}

static void write_to_a_closed_pipe(void) {
    int ends[2];
    signal(SIGPIPE, SIG_DFL);
    load_and_solve(good);
    CHECK(pipe(ends) == 0 && close(ends[0]) == 0 && write(ends[1], "x", 1) == 1);
}

TEST(a_broken_pipe_still_ends_the_host) { CHECK(in_child(write_to_a_closed_pipe) == 128 + SIGPIPE); }

static void fault_after_a_solve(void) {
    signal(SIGSEGV, leave);
    load_and_solve(good);
    *(volatile double *)forbidden_page() = 1;
}

static void fault_inside_a_solve(void) {
    signal(SIGSEGV, leave);
    load_and_solve(forbidden_page());
}

TEST(the_hosts_fault_handler_still_runs) {
    CHECK(in_child(fault_after_a_solve) == HANDLED);
    CHECK(in_child(fault_inside_a_solve) == HANDLED);
}

static long status_field(const char *name) {
    char text[8192] = "";
    FILE *file = fopen("/proc/self/status", "r");
    CHECK(file != NULL && fread(text, 1, sizeof text - 1, file) > 0 && fclose(file) == 0);
    return strtol(strstr(text, name) + strlen(name), NULL, 10);
}

TEST(native_loading_takes_no_thread_and_eight_megabytes_of_address_space_are_enough) {
    rlim_t most = (status_field("VmSize:") << 10) + (8 << 20);
    struct rlimit limit = {most, most};
    CHECK(setrlimit(RLIMIT_AS, &limit) == 0);
    load_and_solve(good);
    CHECK(status_field("Threads:") == 1);
}

static void end_the_main_thread(void) {
    alarm(20);
    load_and_solve(good);
    pthread_exit(NULL);
}

TEST(native_the_process_ends_with_the_hosts_last_thread) { CHECK(in_child(end_the_main_thread) == 0); }

TEST(the_library_can_be_closed_and_opened_again) {
    for (int i = 0; i < 3; i++) {
        CHECK(dlclose(load_and_solve(good)) == 0);
    }
}
