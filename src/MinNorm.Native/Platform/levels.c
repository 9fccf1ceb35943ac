/* The choice among the instruction levels of x86-64. */
#include "platform.h"

#include <cpuid.h>
#include <string.h>

/* The levels in the order of Library.cmake. Every export in entries.S jumps by platform_level. */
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

void platform_choose_level(const char *highest) {
    uint32_t level = BASELINE, best = best_level();
    while (level < best && (highest == NULL || strcmp(highest, LEVEL_NAMES[level]) != 0)) {
        level++;
    }
    platform_level = level;
}
