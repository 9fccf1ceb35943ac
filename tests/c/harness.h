/* A test is a function that returns. The program runs the one named on its command line. */
#ifndef HARNESS_H
#define HARNESS_H

#ifdef __cplusplus
extern "C" {
#endif

void harness_add(const char *name, void (*test)(void));
void harness_check(int holds, const char *claim, const char *file, int line);

#ifdef __cplusplus
}
#endif

#define TEST(name)                                                                          \
    static void name(void);                                                                 \
    __attribute__((constructor)) static void add_##name(void) { harness_add(#name, name); } \
    static void name(void)
#define CHECK(claim) harness_check((claim) ? 1 : 0, #claim, __FILE__, __LINE__)
#define CHECK_NEAR(value, expected) CHECK(fabs((value) - (expected)) <= 1e-13)

#endif
