/* The library neither depends on nor changes the host's floating-point mode and flags. */
#include "problems.h"
#include "system.h"

#include <fenv.h>
#include <float.h>

enum { ANSWERS = 12 };

static minnorm_points sets[4];

/* Has subnormal results and operands count as zero. */
static void flush_subnormals(void) {
#if defined(__x86_64__)
    __builtin_ia32_ldmxcsr(__builtin_ia32_stmxcsr() | 0x8040);
#else
    __asm__ volatile("msr fpcr, %0" : : "r"(1UL << 24));
#endif
}

static int is_flushing(void) {
    volatile double least = DBL_MIN, half = least / 2;
    return half == 0;
}

static void prepare(void) {
    static const float tiny[] = {3e-39F, 1e-39F, 3e-39F, -1e-39F};
    sets[0] = random_points(8, 3, 3);
    sets[1] = random_points(300, 20, 2);
    sets[2] = random_points(5, 3000, 1);
    sets[3] = minnorm_float_rows(tiny, 2, 2);
}

/* It computes nothing itself, so any flag or trap is the library's. */
static void solve_all(double *answers) {
    static const double sides[8] = {1, 1, 1, 1, 1, 1, 1, 1}, gram[] = {2, 0, 0, 0, 0, 0, 0, 0, 1e-310},
                        huge[] = {1e300, -1e300, 1e300, 1e300};
    minnorm_result result = minnorm_empty_result();
    minnorm_options options = minnorm_default_options();
    for (int i = 0; i < 4; i++) {
        CHECK(minnorm_min_norm_point(&sets[i], NULL, NULL, 0, &result) == MINNORM_OPTIMAL);
        *answers++ = result.lower_bound;
        *answers++ = result.upper_bound;
    }
    minnorm_polyhedron set = {sizeof set, sets[0], sides, minnorm_rows(NULL, 0, 0), NULL, NULL, NULL};
    minnorm_points matrix = minnorm_rows(gram, 3, 3), far = minnorm_rows(huge, 2, 2), queries = sets[1];
    CHECK(minnorm_min_norm_polyhedron(&set, NULL, NULL, 0, &result) == MINNORM_OPTIMAL);
    *answers++ = result.upper_bound;
    CHECK(minnorm_min_norm_gram(&matrix, NULL, NULL, 0, &result) == MINNORM_OPTIMAL);
    *answers++ = result.upper_bound;
    CHECK(minnorm_min_norm_point(&far, NULL, NULL, 0, &result) == MINNORM_OPTIMAL);
    *answers++ = result.upper_bound;
    minnorm_batch batch = full_batch(malloc, 297, 3, 4);
    options.threads = 2;
    queries.count = 297;
    queries.dimension = 3;
    CHECK(minnorm_project(&sets[0], &queries, &options, NULL, 0, &batch) == MINNORM_OPTIMAL);
    *answers = batch.upper_bounds[296];
}

TEST(no_flag_is_raised_and_none_is_cleared) {
    double answers[ANSWERS];
    prepare();
    feclearexcept(FE_ALL_EXCEPT);
    solve_all(answers);
    CHECK(fetestexcept(FE_ALL_EXCEPT) == 0);
    feraiseexcept(FE_DIVBYZERO);
    solve_all(answers);
    CHECK(fetestexcept(FE_ALL_EXCEPT) == FE_DIVBYZERO);
}

TEST(a_host_that_traps_survives_good_and_bad_input) {
    double answers[ANSWERS];
    minnorm_result result = minnorm_empty_result();
    minnorm_options options = minnorm_default_options();
    prepare();
    enable_traps();
    int traps = enabled_traps();
    solve_all(answers);
    for (int i = 0; i < 3; i++) {
        *(double *)sets[i].data = NAN;
        CHECK(minnorm_min_norm_point(&sets[i], NULL, NULL, 0, &result) == MINNORM_NOT_A_NUMBER);
    }
    options.tol = NAN;
    CHECK(minnorm_min_norm_point(&sets[3], &options, NULL, 0, &result) == MINNORM_BAD_OPTION);
    CHECK(enabled_traps() == traps);
}

TEST(answers_are_the_same_in_every_mode) {
    const int modes[] = {FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO, FE_TONEAREST};
    double expected[ANSWERS], found[4][ANSWERS];
    fenv_t usual;
    prepare();
    solve_all(expected);
    CHECK(expected[6] > 2.9e-39 && expected[7] < 3.1e-39);
    fegetenv(&usual);
    flush_subnormals();
    for (int i = 0; i < 4; i++) {
        fesetround(modes[i]);
        solve_all(found[i]);
        CHECK(fegetround() == modes[i] && is_flushing());
    }
    fesetenv(&usual);
    for (int i = 0; i < 4 * ANSWERS; i++) {
        CHECK(found[i / ANSWERS][i % ANSWERS] == expected[i % ANSWERS]);
    }
}

static int32_t lowest_in_the_hosts_mode(void *view, const double *direction, double *vertex) {
    CHECK(fegetround() == FE_UPWARD);
    feraiseexcept(FE_OVERFLOW);
    return lowest_row(view, direction, vertex);
}

TEST(a_callback_runs_in_the_hosts_mode_and_keeps_its_flags) {
    minnorm_result result = minnorm_empty_result();
    minnorm_oracle oracle = {sizeof oracle, 3, &sets[0], lowest_in_the_hosts_mode};
    prepare();
    fesetround(FE_UPWARD);
    CHECK(
        minnorm_min_norm_oracle(&oracle, NULL, NULL, 0, &result) == MINNORM_OPTIMAL && fetestexcept(FE_OVERFLOW) != 0);
}
