/* What the files of this folder ask of each other. The solver's own calls are declared in Core/Host.cs. */
#ifndef PLATFORM_H
#define PLATFORM_H

#include <stdint.h>

enum { MOST_THREADS = 256, WORKER_STACK = 512 << 10 };

/* The canary that guards the solver's stack buffers. Each system draws it when the library is loaded. */
extern uint64_t __security_cookie; /* NOLINT(bugprone-reserved-identifier) */

/* Ends the process, because a check inside the library has failed. */
__attribute__((noreturn)) void platform_fail(void);

/* x86-64: picks the best level that the processor runs, up to the named one. Any other name, or NULL, allows all. */
void platform_choose_level(const char *highest);

#endif
