/* Everything that is specific to Linux: keeping the runtime out of the host's signals, and threads that survive fork. */
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier) */
#include <pthread.h>
#include <signal.h>
#include <stdbool.h>
#include <stdlib.h>

enum { MOST_THREADS = 256, WORKER_STACK = 512 << 10 };

/* The linker sends the runtime's calls to the __wrap_ functions. NOLINTBEGIN(bugprone-reserved-identifier) */
int __real_pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*start)(void *), void *argument);

/* The runtime would ignore SIGPIPE for the whole process. */
sighandler_t __wrap_signal(int number, sighandler_t handler) {
    (void)number, (void)handler;
    return SIG_DFL;
}

/* It would take SIGSEGV and SIGFPE to raise exceptions, and SIGRTMIN to pause threads for a collection. The solver causes none of these. */
int __wrap_sigaction(int number, const struct sigaction *action, struct sigaction *previous) {
    (void)number, (void)action;
    if (previous != NULL) {
        *previous = (struct sigaction){0};
    }
    return 0;
}

/* With no handler installed, the pausing signal must not be sent. */
int __wrap_pthread_kill(pthread_t thread, int number) {
    (void)thread, (void)number;
    return 0;
}

/* Threads of the library never receive a signal that is meant for the host. Faults still reach the host's handlers. */
int __wrap_pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*start)(void *), void *argument) {
    sigset_t blocked;
    sigset_t before;
    sigfillset(&blocked);
    sigdelset(&blocked, SIGSEGV);
    sigdelset(&blocked, SIGBUS);
    pthread_sigmask(SIG_SETMASK, &blocked, &before);
    int error = __real_pthread_create(thread, attributes, start, argument);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return error;
}

/* The runtime lists each new thread under a lock, which a child would inherit locked if fork did not wait for it. */
static pthread_mutex_t listing = PTHREAD_MUTEX_INITIALIZER;

static void hold_listing(void) { pthread_mutex_lock(&listing); }

static void release_listing(void) { pthread_mutex_unlock(&listing); }

__attribute__((constructor)) static void watch_forks(void) { pthread_atfork(hold_listing, release_listing, release_listing); }

/* ThreadStore::AttachCurrentThread(). */
void __real__ZN11ThreadStore19AttachCurrentThreadEv(void);

void __wrap__ZN11ThreadStore19AttachCurrentThreadEv(void) {
    hold_listing();
    __real__ZN11ThreadStore19AttachCurrentThreadEv();
    release_listing();
}

/*
 * PalAttachThread(void *) would unblock the pausing signal, and have the thread search the list for itself when it ends.
 * A child's list holds threads that are gone, so that search may never end. Nothing else but a collection reads the list.
 */
void __wrap__Z15PalAttachThreadPv(void *thread) { (void)thread; }

/* InsertThreadIntoAsyncSafeMap(size_t, void *) serves only the signal handlers, and would then grow with every thread. */
bool __wrap__Z28InsertThreadIntoAsyncSafeMapmPv(size_t id, void *thread) {
    (void)id, (void)thread;
    return true;
}
/* NOLINTEND(bugprone-reserved-identifier) */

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

/* Threads live for one call only, so a forked child has no pool to miss. The others take the share of one that cannot start. */
void platform_run_threads(int count, void (*work)(void *, int), void *state) {
    worker workers[MOST_THREADS];
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, WORKER_STACK);
    int started = 1;
    for (; started < count && started < MOST_THREADS; started++) {
        workers[started] = (worker){.work = work, .state = state, .index = started};
        if (pthread_create(&workers[started].thread, &attributes, run_worker, &workers[started]) != 0) {
            break;
        }
    }
    pthread_attr_destroy(&attributes);
    work(state, 0);
    while (--started > 0) {
        pthread_join(workers[started].thread, NULL);
    }
}

void *platform_allocate(size_t bytes) { return malloc(bytes); }
