/* The library holds no .NET runtime. This is the little that compiled C# expects of one. */
#include "platform.h"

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

/* The instructions beyond its own that a level may use: none. */
const uint32_t g_cpuFeatures = 0;

/* Windows' loader replaces this agreed value by a random one. */
uint64_t __security_cookie = 0x00002b992ddfa232; /* NOLINT(bugprone-reserved-identifier) */

/* A function calls this when it finds its stack canary changed. */
void RhpFallbackFailFast(void) { platform_fail(); }

/* The link sends every other call of the runtime here. The solver gets here only when a check of an index fails. */
void platform_no_runtime(void) { platform_fail(); }
