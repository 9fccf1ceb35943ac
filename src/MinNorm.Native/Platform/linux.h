/* What unix.c needs of Linux. It uses nothing that glibc 2.17 or musl lacks. */
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier) */
#include "platform.h"

#include <dlfcn.h>
#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

/* glibc takes a thread's copy of the host's thread-local data out of its stack. This tells how much that needs. */
static size_t (*glibc_least_stack)(const pthread_attr_t *);

static size_t least_stack(const pthread_attr_t *attributes) {
    return glibc_least_stack == NULL ? 0 : glibc_least_stack(attributes);
}

#ifdef __x86_64__
/* The environment can hold the library to a lower level: by its name, or by hiding a feature from glibc. */
static const char *highest_level(void) {
    const char *named = getenv("MINNORM_MAX_LEVEL"), *tunables = getenv("GLIBC_TUNABLES");
    if (named != NULL || tunables == NULL) {
        return named;
    }
    return strstr(tunables, "-AVX2") != NULL ? "x86-64" : strstr(tunables, "-AVX512F") != NULL ? "x86-64-v3" : NULL;
}
#endif

/* In a static link, the priority puts this before the host's own constructors. */
__attribute__((constructor(101))) static void start(void) {
    enum { DO_NOT_WAIT = 1 };

    syscall(SYS_getrandom, &__security_cookie, sizeof __security_cookie, DO_NOT_WAIT);
    *(void **)&glibc_least_stack = dlsym(RTLD_DEFAULT, "__pthread_get_minstack");
#ifdef __x86_64__
    platform_choose_level(highest_level());
#endif
}
