#include "system.h"

#include "harness.h"

#include <fenv.h>
#include <pthread.h>
#include <sys/mman.h>

enum { MOST_THREADS = 16 };

char *map_pages(size_t length) {
    char *start = mmap(NULL, length, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    CHECK(start != MAP_FAILED);
    return start;
}

void protect_pages(char *start, size_t length, page_access access) {
    const int rights[] = {PROT_NONE, PROT_READ, PROT_READ | PROT_WRITE};
    CHECK(mprotect(start, length, rights[access]) == 0);
}

void unmap_pages(char *start, size_t length) { CHECK(munmap(start, length) == 0); }

typedef struct {
    pthread_t handle;
    void (*work)(int);
    int index;
} thread;

static void *run_thread(void *argument) {
    thread *self = argument;
    self->work(self->index);
    return NULL;
}

void run_threads(int count, size_t stack_size, void (*work)(int index)) {
    thread threads[MOST_THREADS];
    pthread_attr_t attributes;
    CHECK(count <= MOST_THREADS);
    CHECK(pthread_attr_init(&attributes) == 0 && pthread_attr_setstacksize(&attributes, stack_size) == 0);
    for (int i = 0; i < count; i++) {
        threads[i] = (thread){.work = work, .index = i};
        CHECK(pthread_create(&threads[i].handle, &attributes, run_thread, &threads[i]) == 0);
    }
    for (int i = 0; i < count; i++) {
        CHECK(pthread_join(threads[i].handle, NULL) == 0);
    }
}

/* musl has no way to do these, so it runs without the tests of memory and of floating-point modes. */
#ifdef __GLIBC__
/* This program's malloc is the library's too, from the start. */
void *__libc_malloc(size_t bytes); /* NOLINT(bugprone-reserved-identifier) */
volatile long allocations, refuse_from = -1;

void *malloc(size_t size) { return allocations++ >= refuse_from && refuse_from >= 0 ? NULL : __libc_malloc(size); }

void watch_allocations(void) { allocations = 0; }

void enable_traps(void) { feenableexcept(FE_INVALID | FE_OVERFLOW | FE_DIVBYZERO); }

int enabled_traps(void) { return fegetexcept(); }
#endif
