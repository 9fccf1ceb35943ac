/* What the library asks of Linux and of macOS: memory and threads. */
#ifdef __APPLE__
#include "macos.h"
#else
#include "linux.h"
#endif

void platform_fail(void) {
    static const char MESSAGE[] = "minnorm: an internal check has failed, which is a fault of the library\n";
    (void)!write(2, MESSAGE, sizeof MESSAGE - 1);
    abort();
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

/* Returns the number of the first worker that was not started. Each has this thread's floating-point mode, or the
 * default, which is the same. */
static int start_workers(worker *workers, int count, void (*work)(void *, int), void *state) {
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, least_stack(&attributes) + WORKER_STACK);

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
