/* What the library asks of Linux: memory and threads. It also keeps .NET's runtime from starting. */
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier) */
#include <dlfcn.h>
#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/random.h>

enum { MOST_THREADS = 256, WORKER_STACK = 512 << 10 };

/*
 * The compiled solver calls these four whenever control passes between C and C#. The runtime's own versions start it,
 * and track each thread for the collector. The solver has no managed object to collect, so linux.props sends the calls
 * here.
 * NOLINTBEGIN(bugprone-reserved-identifier)
 */
void __wrap_RhpReversePInvoke(void *frame) { (void)frame; }

void __wrap_RhpReversePInvokeReturn(void *frame) { (void)frame; }

void __wrap_RhpPInvoke(void *frame) { (void)frame; }

void __wrap_RhpPInvokeReturn(void *frame) { (void)frame; }

/* The canary that guards the solver's stack buffers, which the runtime would have drawn. */
uintptr_t __wrap___security_cookie = 0x000aff0d5eed7a00;
/* NOLINTEND(bugprone-reserved-identifier) */

/* glibc takes a thread's copy of the host's thread-local data out of its stack. This tells how much that needs. */
static size_t (*least_stack)(const pthread_attr_t *);

__attribute__((constructor)) static void start(void) {
    uintptr_t drawn = 0;
    if (getrandom(&drawn, sizeof drawn, GRND_NONBLOCK) == sizeof drawn) {
        __wrap___security_cookie = drawn;
    }
    *(void **)&least_stack = dlsym(RTLD_DEFAULT, "__pthread_get_minstack");
}

typedef struct {
    pthread_t thread;
    void (*work)(void *, int);
    void *state;
    int index;
} worker;

static void *run_worker(void *argument) {
    worker *self = argument;
    self->work(self->state, self->index);
    return NULL;
}

/* Returns the number of the first worker that was not started. Each inherits this thread's floating-point mode. */
static int start_workers(worker *workers, int count, void (*work)(void *, int), void *state) {
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    if (least_stack != NULL) {
        pthread_attr_setstacksize(&attributes, least_stack(&attributes) + WORKER_STACK);
    }

    /* A worker never receives a signal that is meant for the host. Faults still reach the host's handlers. */
    sigset_t blocked;
    sigset_t before;
    sigfillset(&blocked);
    sigdelset(&blocked, SIGSEGV);
    sigdelset(&blocked, SIGBUS);
    pthread_sigmask(SIG_SETMASK, &blocked, &before);
    int started = 1;
    for (; started < count && started < MOST_THREADS; started++) {
        workers[started] = (worker){.work = work, .state = state, .index = started};
        if (pthread_create(&workers[started].thread, &attributes, run_worker, &workers[started]) != 0) {
            break;
        }
    }
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    pthread_attr_destroy(&attributes);
    return started;
}

/*
 * Threads live for one call only, so a forked child has no pool to miss. The others take the share of one that cannot
 * start.
 */
void platform_run_threads(int count, void (*work)(void *, int), void *state) {
    worker workers[MOST_THREADS];
    int started = start_workers(workers, count, work, state);
    work(state, 0);
    while (--started > 0) {
        pthread_join(workers[started].thread, NULL);
    }
}

void platform_yield(void) { sched_yield(); }

void *platform_allocate(size_t bytes) { return malloc(bytes); }

void platform_free(void *memory) { free(memory); }
