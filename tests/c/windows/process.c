/* The library's threads, memory and stack in a Windows process. */
#include "imports.h"
#include "problems.h"
#include "system.h"

enum { PAGE = 4096 };

static LONG threads_started, open_handles, open_blocks, most_threads = 1000;

static HANDLE WINAPI start_thread(
    SECURITY_ATTRIBUTES *attributes, SIZE_T stack, LPTHREAD_START_ROUTINE run, void *argument, DWORD flags, DWORD *id) {
    if (threads_started == most_threads) {
        return NULL;
    }
    threads_started++;
    open_handles++;
    return CreateThread(attributes, stack, run, argument, flags, id);
}

static BOOL WINAPI close_thread(HANDLE thread) {
    CHECK(WaitForSingleObject(thread, 0) == WAIT_OBJECT_0);
    open_handles--;
    return CloseHandle(thread);
}

static void *WINAPI allocate(HANDLE heap, DWORD flags, SIZE_T size) {
    InterlockedIncrement(&open_blocks);
    return HeapAlloc(heap, flags, size);
}

static BOOL WINAPI release(HANDLE heap, DWORD flags, void *block) {
    InterlockedExchangeAdd(&open_blocks, block != NULL ? -1 : 0);
    return HeapFree(heap, flags, block);
}

static void project_with_threads(void) {
    minnorm_points points = random_points(2000, 6, 0);
    minnorm_batch batch = full_batch(malloc, 2000, 6, 7);
    minnorm_options options = minnorm_default_options();
    options.threads = 4;
    CHECK(minnorm_project(&points, &points, &options, NULL, 0, &batch) == MINNORM_OPTIMAL);
    for (int i = 0; i < 2000; i++) {
        CHECK(batch.statuses[i] == MINNORM_OPTIMAL && batch.distances[i] == 0);
    }
}

TEST(a_call_leaves_no_thread_handle_or_memory_behind) {
    replace_import("CreateThread", (any_function)start_thread);
    replace_import("CloseHandle", (any_function)close_thread);
    replace_import("HeapAlloc", (any_function)allocate);
    replace_import("HeapFree", (any_function)release);
    project_with_threads();
    CHECK(threads_started >= 3 && open_handles == 0 && open_blocks == 0);
}

TEST(the_others_do_the_work_of_threads_that_cannot_start) {
    replace_import("CreateThread", (any_function)start_thread);
    for (most_threads = 0; most_threads < 2; most_threads++) {
        project_with_threads();
        CHECK(threads_started == most_threads);
    }
}

static char *guard;
static int pages_grown;

/* Grows a stack as Windows does: by one page, and only when the guard page itself is touched. */
static LONG WINAPI grow_stack(EXCEPTION_POINTERS *fault) {
    ULONG_PTR touched = fault->ExceptionRecord->ExceptionInformation[1];
    CHECK(touched / PAGE == (ULONG_PTR)guard / PAGE);
    protect_pages(guard, PAGE, WRITABLE);
    guard -= PAGE;
    pages_grown++;
    return EXCEPTION_CONTINUE_EXECUTION;
}

TEST(a_large_frame_touches_each_page_of_the_stack_in_order) {
    /*
     * A fault is delivered on the stack, so only a probe far below the stack pointer may reach a guarded page. These
     * lie well below the caller, and within the six pages of GJK's first large frame.
     */
    enum { CLEARANCE = 3 * PAGE, DEPTH = 3 * PAGE };

    minnorm_points points = random_points(2000, 3, 2);
    minnorm_result result = minnorm_empty_result();
    char *here = __builtin_frame_address(0);
    guard = here - (ULONG_PTR)here % PAGE - CLEARANCE;
    CHECK(AddVectoredExceptionHandler(1, grow_stack) != NULL);
    protect_pages(guard + PAGE - DEPTH, DEPTH, FORBIDDEN);
    CHECK(minnorm_min_norm_point(&points, NULL, NULL, 0, &result) == MINNORM_OPTIMAL);
    CHECK(pages_grown == DEPTH / PAGE);
}
