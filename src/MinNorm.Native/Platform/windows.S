/* The two things that C cannot say on Windows: exports that forward any arguments, and the stack probe. */

/* An export jumps to its own copy in the level that windows.c chose. It changes only rax and r10, which hold no argument. */
.macro export name
    .text
    .globl \name
\name:
    movl platform_level(%rip), %eax
    leaq copies_of_\name(%rip), %r10
    jmp *(%r10, %rax, 8)

    .section .rdata, "dr"
    .balign 8
copies_of_\name:
    .quad level0_\name, level1_\name, level2_\name

    .section .drectve
    .ascii " -export:\name"
.endm

#include "exports.S"

/*
 * Windows commits a stack a page at a time, when the guard page below it is touched. So a function with a large frame
 * calls this first, with the frame's lowest address in r11, to touch each page on the way. It may change only rax.
 */
    .text
    .globl RhpStackProbe
RhpStackProbe:
    movq %rsp, %rax
    andq $-4096, %rax
1:  subq $4096, %rax
    testl %eax, (%rax)
    cmpq %r11, %rax
    ja 1b
    ret
