/* What C cannot say: exports that forward any arguments, many names for one jump, and the stack probe. */

/* An export jumps to its own copy in the level that levels.c chose. It changes only rax and r10, which hold no argument. */
.macro export name
    .text
    .balign 16
    .globl \name
\name:
    movl platform_level(%rip), %eax
    leaq copies_of_\name(%rip), %r10
    jmp *(%r10, %rax, 8)

#ifdef __ELF__
    .type \name, @function
    .section .data.rel.ro, "aw"
#else
    .section .rdata, "dr"
#endif
    .balign 8
copies_of_\name:
    .quad minnorm__0_\name, minnorm__1_\name, minnorm__2_\name
.endm

/* A function of the runtime or the system that only .NET's own code calls. */
.macro absent name
    .text
    .globl \name
\name:
#if defined(__APPLE__)
    b _platform_no_runtime
#elif defined(__aarch64__)
    b platform_no_runtime
#else
    jmp platform_no_runtime
#endif
.endm

/* The link lists both kinds. */
#include "names.S"

#ifdef __x86_64__
/*
 * A stack grows a page at a time, when the guard page below it is touched. So a function with a large frame calls this
 * first, with the frame's lowest address in r11, to touch each page on the way. It may change only rax.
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
#endif

#ifdef __ELF__
    .section .note.GNU-stack, "", %progbits
#endif
