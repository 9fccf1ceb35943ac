/* What loading and using the library does to the host's process. */
#include "harness.h"
#include "imports.h"

#include <minnorm_simple.h>
#include <stdlib.h>
#include <tlhelp32.h>

typedef minnorm_status solver(const minnorm_points *, const minnorm_options *, void *, size_t, minnorm_result *);

static const double good[] = {3, 4};

static HMODULE load_and_solve(const double *point) {
    HMODULE library = LoadLibraryA("minnorm.dll");
    CHECK(library != NULL);
    solver *solve = (solver *)(any_function)GetProcAddress(library, "minnorm_min_norm_point");
    minnorm_points points = minnorm_rows(point, 1, 2);
    minnorm_result result = minnorm_empty_result();
    CHECK(solve != NULL && solve(&points, NULL, NULL, 0, &result) == MINNORM_OPTIMAL && result.distance == 5);
    return library;
}

static int thread_count(void) {
    HANDLE snapshot = CreateToolhelp32Snapshot(TH32CS_SNAPTHREAD, 0);
    THREADENTRY32 entry = {.dwSize = sizeof entry};
    int count = 0;
    for (BOOL found = Thread32First(snapshot, &entry); found; found = Thread32Next(snapshot, &entry)) {
        count += entry.th32OwnerProcessID == GetCurrentProcessId();
    }
    CHECK(CloseHandle(snapshot) && count > 0);
    return count;
}

TEST(loading_takes_no_thread_and_no_thread_local_data) {
    size_t size = 0;
    int before = thread_count();
    load_and_solve(good);
    CHECK(thread_count() == before && library_directory(IMAGE_DIRECTORY_ENTRY_TLS, &size) == NULL);
}

TEST(the_loader_draws_the_stack_canary) {
    size_t size = 0;
    load_and_solve(good);
    const IMAGE_LOAD_CONFIG_DIRECTORY64 *configuration = library_directory(IMAGE_DIRECTORY_ENTRY_LOAD_CONFIG, &size);
    CHECK(configuration != NULL);
    ULONGLONG canary = *(ULONGLONG *)configuration->SecurityCookie; /* NOLINT(performance-no-int-to-ptr) */
    CHECK(canary != 0 && canary != 0x00002b992ddfa232);
}

static LONG WINAPI leave(EXCEPTION_POINTERS *fault) {
    _Exit(fault->ExceptionRecord->ExceptionCode == EXCEPTION_ACCESS_VIOLATION ? EXIT_SUCCESS : EXIT_FAILURE);
}

/* The system reaches this filter only by unwinding through the library's frames. */
TEST(a_fault_inside_a_solve_reaches_the_hosts_filter) {
    SetUnhandledExceptionFilter(leave);
    load_and_solve(good);
    CHECK(SetUnhandledExceptionFilter(leave) == leave);
    load_and_solve(VirtualAlloc(NULL, 4096, MEM_RESERVE, PAGE_NOACCESS));
    CHECK(!"the fault was swallowed");
}

TEST(a_string_outlives_freeing_the_library) {
    HMODULE library = load_and_solve(good);
    const char *version = ((const char *(*)(void))(any_function)GetProcAddress(library, "minnorm_version"))();
    CHECK(FreeLibrary(library));
    CHECK(strcmp(version, MINNORM_VERSION) == 0);
    load_and_solve(good);
}
