/*
 * platform_enter_mode rounds to nearest, keeps subnormal numbers and traps nothing. It returns the host's mode and
 * flags, which platform_leave_mode puts back.
 */
#include <stdint.h>

#if defined(__x86_64__)
enum { FLAGS = 0x3f, DEFAULT_MODE = 0x1f80 };

uint64_t platform_enter_mode(void) {
    uint32_t host = __builtin_ia32_stmxcsr();
    if ((host & ~FLAGS) != DEFAULT_MODE) {
        __builtin_ia32_ldmxcsr(DEFAULT_MODE);
    }
    return host;
}

void platform_leave_mode(uint64_t host) { __builtin_ia32_ldmxcsr((uint32_t)host); }
#else
uint64_t platform_enter_mode(void) {
    uint64_t control = 0;
    uint64_t flags = 0;
    __asm__ volatile("mrs %0, fpcr\n mrs %1, fpsr" : "=r"(control), "=r"(flags));
    if (control != 0) {
        __asm__ volatile("msr fpcr, xzr");
    }
    return control << 32 | flags;
}

void platform_leave_mode(uint64_t host) {
    __asm__ volatile("msr fpsr, %0" : : "r"(host & UINT32_MAX));
    if (host >> 32 != 0) {
        __asm__ volatile("msr fpcr, %0" : : "r"(host >> 32));
    }
}
#endif
