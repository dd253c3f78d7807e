#include "Jump.h"

// clang-format off
#define BEGIN(Name)                                                            \
  ".pushsection .text." Name ",\"ax\",%progbits\n"                             \
  ".p2align 4\n"                                                               \
  ".weak " Name "\n"                                                           \
  ".hidden " Name "\n"                                                         \
  ".type " Name ",%function\n"                                                 \
  Name ":\n"                                                                   \
  ".cfi_startproc\n"
#define END(Name)                                                              \
  ".cfi_endproc\n"                                                             \
  ".size " Name ", .-" Name "\n"                                               \
  ".popsection\n"

__asm__(BEGIN("floeySetJump")
#if defined(__x86_64__)
        "movq %rbx, 0(%rdi)\n"
        "movq %rbp, 8(%rdi)\n"
        "movq %r12, 16(%rdi)\n"
        "movq %r13, 24(%rdi)\n"
        "movq %r14, 32(%rdi)\n"
        "movq %r15, 40(%rdi)\n"
        "leaq 8(%rsp), %rax\n"
        "movq %rax, 48(%rdi)\n"
        "movq (%rsp), %rax\n"
        "movq %rax, 56(%rdi)\n"
        "xorl %eax, %eax\n"
        "ret\n"
#else
        "stp x19, x20, [x0, #0]\n"
        "stp x21, x22, [x0, #16]\n"
        "stp x23, x24, [x0, #32]\n"
        "stp x25, x26, [x0, #48]\n"
        "stp x27, x28, [x0, #64]\n"
        "stp x29, x30, [x0, #80]\n"
        "stp d8, d9, [x0, #96]\n"
        "stp d10, d11, [x0, #112]\n"
        "stp d12, d13, [x0, #128]\n"
        "stp d14, d15, [x0, #144]\n"
        "mov x1, sp\n"
        "str x1, [x0, #160]\n"
        "mov w0, #0\n"
        "ret\n"
#endif
        END("floeySetJump"));

__asm__(BEGIN("floeyLongJump")
#if defined(__x86_64__)
        "movq 0(%rdi), %rbx\n"
        "movq 8(%rdi), %rbp\n"
        "movq 16(%rdi), %r12\n"
        "movq 24(%rdi), %r13\n"
        "movq 32(%rdi), %r14\n"
        "movq 40(%rdi), %r15\n"
        "movq 56(%rdi), %rdx\n"
        "movq 48(%rdi), %rsp\n"
        "movl $1, %eax\n"
        "jmpq *%rdx\n"
#else
        "ldp x19, x20, [x0, #0]\n"
        "ldp x21, x22, [x0, #16]\n"
        "ldp x23, x24, [x0, #32]\n"
        "ldp x25, x26, [x0, #48]\n"
        "ldp x27, x28, [x0, #64]\n"
        "ldp x29, x30, [x0, #80]\n"
        "ldp d8, d9, [x0, #96]\n"
        "ldp d10, d11, [x0, #112]\n"
        "ldp d12, d13, [x0, #128]\n"
        "ldp d14, d15, [x0, #144]\n"
        "ldr x1, [x0, #160]\n"
        "mov sp, x1\n"
        "mov w0, #1\n"
        "ret\n"
#endif
        END("floeyLongJump"));
// clang-format on
