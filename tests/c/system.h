/* What the tests ask of the system. The folders linux and windows each supply it. */
#ifndef SYSTEM_H
#define SYSTEM_H

#include <stddef.h>

typedef enum { FORBIDDEN, READ_ONLY, WRITABLE } page_access;

/* Whole pages, forbidden at first. */
char *map_pages(size_t length);
void protect_pages(char *start, size_t length, page_access access);
void unmap_pages(char *start, size_t length);

/* From this call on, the library's allocations are counted, and refused from a number on unless that is negative. */
void watch_allocations(void);
extern volatile long allocations, refuse_from;

/* Runs the work on that many threads at once, each with a stack of that size, and waits for them. */
void run_threads(int count, size_t stack_size, void (*work)(int index));

/* Has invalid operations, overflow and division by zero trap. */
void enable_traps(void);
int enabled_traps(void);

#endif
