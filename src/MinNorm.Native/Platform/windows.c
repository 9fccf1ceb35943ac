/*
 * What the library asks of Windows: memory, threads and the choice of an instruction level. The DLL holds neither
 * .NET's runtime nor a C runtime's start-up code, so this file also defines the little that compiled C# expects of
 * them.
 */
#include <cpuid.h>
#include <stdint.h>
#include <string.h>
#include <windows.h>

enum { MOST_THREADS = 256, WORKER_STACK = 512 << 10 };

/*
 * The compiled solver calls these whenever control passes between C and C#, so that the runtime can track each thread
 * for the collector. The solver has no managed object to collect.
 */
void RhpReversePInvoke(void *frame) { (void)frame; }

void RhpReversePInvokeReturn(void *frame) { (void)frame; }

void RhpPInvoke(void *frame) { (void)frame; }

void RhpPInvokeReturn(void *frame) { (void)frame; }

/* A collector would set this to stop the threads. */
const uint32_t RhpTrapThreads = 0;

void RhpGcPoll(void) {}

/* The instructions beyond its own that a level may use: none, as on Linux. */
const uint32_t g_cpuFeatures = 0;

/* Ends the process at once, past every handler, as MSVC's __fastfail does. */
static void fail_fast(uint32_t reason) { __asm__ volatile("int $0x29" : : "c"(reason)); }

/* A function calls this when it finds its stack canary changed. */
void RhpFallbackFailFast(void) { fail_fast(FAST_FAIL_STACK_COOKIE_CHECK_FAILURE); }

/* The link sends every other call of the runtime here. The solver gets here only when a check of an index fails. */
void platform_no_runtime(void) { fail_fast(FAST_FAIL_FATAL_APP_EXIT); }

/*
 * The canary that guards the solver's stack buffers. The system's loader finds it through the load configuration, and
 * replaces this agreed value by a random one. NOLINTBEGIN(bugprone-reserved-identifier)
 */
uint64_t __security_cookie = 0x00002b992ddfa232;

const IMAGE_LOAD_CONFIG_DIRECTORY64 _load_config_used = {
    .Size = sizeof(IMAGE_LOAD_CONFIG_DIRECTORY64), .SecurityCookie = (ULONGLONG)&__security_cookie};
/* NOLINTEND(bugprone-reserved-identifier) */

/* The levels in the order of Windows.cmake. Every export in windows.S jumps by platform_level. */
enum { BASELINE, AVX2, AVX512 };

static const char *const LEVEL_NAMES[] = {"x86-64", "x86-64-v3", "x86-64-v4"};

uint32_t platform_level = BASELINE;

static int has_all(uint32_t found, uint32_t wanted) { return (found & wanted) == wanted; }

typedef struct {
    uint32_t eax, ebx, ecx, edx;
} features;

/* All zero for a leaf that the processor lacks. */
static features ask_processor(uint32_t leaf) {
    features found = {0, 0, 0, 0};
    __get_cpuid_count(leaf, 0, &found.eax, &found.ebx, &found.ecx, &found.edx);
    return found;
}

/* A level needs its instructions from the processor, and a system that saves their registers. */
static uint32_t best_level(void) {
    enum { AVX_REGISTERS = 0x06, AVX512_REGISTERS = 0xe6 };

    const uint32_t basic = bit_SSE3 | bit_SSSE3 | bit_SSE4_1 | bit_SSE4_2 | bit_POPCNT | bit_CMPXCHG16B | bit_OSXSAVE
        | bit_AVX | bit_FMA | bit_F16C | bit_MOVBE;
    const uint32_t wide = bit_AVX512F | bit_AVX512BW | bit_AVX512CD | bit_AVX512DQ | bit_AVX512VL;
    uint32_t structured = ask_processor(7).ebx;
    if (!has_all(ask_processor(1).ecx, basic) || !has_all(structured, bit_AVX2 | bit_BMI | bit_BMI2)
        || !has_all(ask_processor(0x80000001).ecx, bit_LZCNT)) {
        return BASELINE;
    }

    uint32_t saved = 0;
    __asm__("xgetbv" : "=a"(saved) : "c"(0) : "edx");
    if (!has_all(saved, AVX_REGISTERS)) {
        return BASELINE;
    }
    return has_all(structured, wide) && has_all(saved, AVX512_REGISTERS) ? AVX512 : AVX2;
}

/* The environment can hold the library to a lower level. */
static uint32_t allowed_level(void) {
    char name[16] = "";
    GetEnvironmentVariableA("MINNORM_MAX_LEVEL", name, sizeof name);
    uint32_t level = BASELINE;
    while (level < AVX512 && strcmp(name, LEVEL_NAMES[level]) != 0) {
        level++;
    }
    return level;
}

/* The DLL's entry point. */
BOOL WINAPI platform_start(HINSTANCE library, DWORD reason, void *reserved) {
    (void)reserved;
    if (reason == DLL_PROCESS_ATTACH) {
        uint32_t best = best_level(), allowed = allowed_level();
        platform_level = best < allowed ? best : allowed;
        DisableThreadLibraryCalls(library);

        /* A string that the library handed out stays valid after FreeLibrary. */
        const DWORD for_good = GET_MODULE_HANDLE_EX_FLAG_PIN | GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS;
        GetModuleHandleExA(for_good, LEVEL_NAMES[0], &library);
    }
    return TRUE;
}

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
