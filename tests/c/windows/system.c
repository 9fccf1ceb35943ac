#include "system.h"

#include "harness.h"
#include "imports.h"

#include <xmmintrin.h>

enum { MOST_THREADS = 16, TRAPS = _MM_MASK_INVALID | _MM_MASK_OVERFLOW | _MM_MASK_DIV_ZERO };

char *map_pages(size_t length) {
    char *start = VirtualAlloc(NULL, length, MEM_RESERVE | MEM_COMMIT, PAGE_NOACCESS);
    CHECK(start != NULL);
    return start;
}

void protect_pages(char *start, size_t length, page_access access) {
    const DWORD rights[] = {PAGE_NOACCESS, PAGE_READONLY, PAGE_READWRITE};
    DWORD before = 0;
    CHECK(length == 0 || VirtualProtect(start, length, rights[access], &before));
}

void unmap_pages(char *start, size_t length) {
    (void)length;
    CHECK(VirtualFree(start, 0, MEM_RELEASE));
}

volatile long allocations, refuse_from = -1;

static void *WINAPI watched_allocate(HANDLE heap, DWORD flags, SIZE_T size) {
    return allocations++ >= refuse_from && refuse_from >= 0 ? NULL : HeapAlloc(heap, flags, size);
}

void watch_allocations(void) { replace_import("HeapAlloc", (any_function)watched_allocate); }

typedef struct {
    void (*work)(int);
    int index;
} thread;

static DWORD WINAPI run_thread(void *argument) {
    thread *self = argument;
    self->work(self->index);
    return 0;
}

void run_threads(int count, size_t stack_size, void (*work)(int index)) {
    thread threads[MOST_THREADS];
    HANDLE handles[MOST_THREADS];
    CHECK(count <= MOST_THREADS);
    for (int i = 0; i < count; i++) {
        threads[i] = (thread){work, i};
        handles[i] = CreateThread(NULL, stack_size, run_thread, &threads[i], STACK_SIZE_PARAM_IS_A_RESERVATION, NULL);
        CHECK(handles[i] != NULL);
    }
    CHECK(WaitForMultipleObjects(count, handles, TRUE, INFINITE) == WAIT_OBJECT_0);
}

void enable_traps(void) { _mm_setcsr(_mm_getcsr() & ~TRAPS); }

int enabled_traps(void) { return (int)(~_mm_getcsr() & _MM_MASK_MASK); }
