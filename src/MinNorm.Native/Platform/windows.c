/* What the library asks of Windows: memory and threads. It needs no C runtime's start-up code. */
#include "platform.h"

#include <windows.h>

/* It goes past every handler, as MSVC's __fastfail does. */
void platform_fail(void) {
    __asm__ volatile("int $0x29" : : "c"(FAST_FAIL_FATAL_APP_EXIT));
    __builtin_unreachable();
}

void platform_start(void) {
    char highest[16] = "";
    GetEnvironmentVariableA("MINNORM_MAX_LEVEL", highest, sizeof highest);
    platform_choose_level(highest);
}

/* In a static link the host's C runtime calls this, before the host's own constructors. */
static void start_in_host(void) {
    __security_cookie ^= __builtin_ia32_rdtsc() ^ (uintptr_t)&__security_cookie;
    platform_start();
}

__attribute__((section(".CRT$XCT"), used)) static void (*const START_IN_HOST)(void) = start_in_host;

/* The workers of one call, who number themselves as they start. */
typedef struct {
    void (*work)(void *, int);
    void *state;
    LONG started;
} team;

/* A new thread has the default floating-point mode, which is the solver's. */
static DWORD WINAPI run_worker(void *argument) {
    team *self = argument;
    self->work(self->state, (int)InterlockedIncrement(&self->started));
    return 0;
}

/* Threads live for one call only. The others take the share of one that cannot start. */
void platform_run_threads(int count, void (*work)(void *, int), void *state) {
    team shared = {work, state, 0};
    HANDLE workers[MOST_THREADS];
    int started = 1;
    for (; started < count && started < MOST_THREADS; started++) {
        workers[started] =
            CreateThread(NULL, WORKER_STACK, run_worker, &shared, STACK_SIZE_PARAM_IS_A_RESERVATION, NULL);
        if (workers[started] == NULL) {
            break;
        }
    }
    work(state, 0);
    while (--started > 0) {
        WaitForSingleObject(workers[started], INFINITE);
        CloseHandle(workers[started]);
    }
}

void platform_yield(void) { SwitchToThread(); }

void *platform_allocate(size_t bytes) { return HeapAlloc(GetProcessHeap(), 0, bytes); }

void platform_free(void *memory) { HeapFree(GetProcessHeap(), 0, memory); }
