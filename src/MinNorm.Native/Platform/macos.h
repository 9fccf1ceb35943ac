/* What unix.c needs of macOS on arm64. It is built without Apple's headers, so these restate the system's ABI. */
#include "platform.h"

#include <stddef.h>

enum { SIG_SETMASK = 3, SIGBUS = 10, SIGSEGV = 11 };

typedef uint32_t sigset_t;
typedef void *pthread_t;
typedef struct {
    uint64_t opaque[8];
} pthread_attr_t;

int pthread_attr_init(pthread_attr_t *attributes);
int pthread_attr_setstacksize(pthread_attr_t *attributes, size_t size);
int pthread_attr_destroy(pthread_attr_t *attributes);
int pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*run)(void *), void *argument);
int pthread_join(pthread_t thread, void **result);
int pthread_sigmask(int how, const sigset_t *set, sigset_t *before);
int sigfillset(sigset_t *set);
int sigdelset(sigset_t *set, int number);
int sched_yield(void);
void *malloc(size_t bytes);
void free(void *memory);
long write(int file, const void *bytes, size_t count);
__attribute__((noreturn)) void abort(void);
void arc4random_buf(void *bytes, size_t count);

/* Thread-local data takes nothing of a stack. */
static size_t least_stack(const pthread_attr_t *attributes) {
    (void)attributes;
    return 0;
}

__attribute__((constructor)) static void start(void) { arc4random_buf(&__security_cookie, sizeof __security_cookie); }
