// Maps each thread's large stack, and switches to it.

#include "Stack.h"

#include <fcntl.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <unistd.h>

static const size_t LargestMapping = (size_t)4 << 30;
enum {
  SmallestMapping = 1 << 20,
  GuardSize = 256 << 10,
  /// Below this depth the stack grows by huge pages.
  ShallowSize = 4 << 20,
};

struct Stack {
  /// Null once its thread has ended; another may then take the entry.
  char *_Atomic Start;
  char *Top;
  struct Stack *Next;
};

/// Only grows, so a signal handler can walk it.
static struct Stack *_Atomic Stacks;
static __thread struct {
  struct Stack *Stack;
  bool IsOnStack;
} Thread;
__thread char *FloeyStackEnd;
_Static_assert((int)FloeyStackReserve > GuardSize, "it includes the guard");

__asm__(".pushsection .text.floeyCallOnStack,\"ax\",%progbits\n"
        ".p2align 4\n"
        ".weak floeyCallOnStack\n"
        ".hidden floeyCallOnStack\n"
        ".type floeyCallOnStack,%function\n"
        "floeyCallOnStack:\n"
        ".cfi_startproc\n"
#if defined(__x86_64__)
        "pushq %rbp\n"
        ".cfi_def_cfa_offset 16\n"
        ".cfi_offset %rbp, -16\n"
        "movq %rsp, %rbp\n"
        ".cfi_def_cfa_register %rbp\n"
        "movq %rdx, %rsp\n"
        "callq *%rsi\n"
        "leave\n"
        ".cfi_def_cfa %rsp, 8\n"
#elif defined(__aarch64__)
        "stp x29, x30, [sp, #-16]!\n"
        "mov x29, sp\n"
        ".cfi_def_cfa x29, 16\n"
        ".cfi_offset x30, -8\n"
        ".cfi_offset x29, -16\n"
        "mov sp, x2\n"
        "blr x1\n"
        "mov sp, x29\n"
        "ldp x29, x30, [sp], #16\n"
        ".cfi_def_cfa sp, 0\n"
#else
#error "the runtime is for x86-64 and AArch64"
#endif
        "ret\n"
        ".cfi_endproc\n"
        ".size floeyCallOnStack, .-floeyCallOnStack\n"
        ".popsection\n");

static void failOverflow(void *Unused) {
  (void)Unused;
  // The fault may have come at any instruction, so no host can go on.
  if (floeySuspendTry)
    floeySuspendTry();
  floeyFailWith(NULL, FLOEY_ERROR_STACK);
}

void floeyReportIfOverflow(const void *Address) {
  for (struct Stack *S = Stacks; S; S = S->Next) {
    uintptr_t Start = (uintptr_t)S->Start;
    // The stack that C code gave to its handlers may be too small for stdio.
    if (Start && (uintptr_t)Address - Start < GuardSize)
      floeyCallOnStack(NULL, failOverflow, S->Top + FloeyHandlerStackSize);
  }
}

static void unmapStack(struct Stack *S) {
  char *Top = S->Top, *Start = atomic_exchange(&S->Start, NULL);
  if (Start)
    munmap(Start, Top + FloeyHandlerStackSize - Start);
}

static void unmapOwnStack(void) {
  floeyUnmapHandlerStack();
  unmapStack(Thread.Stack);
  Thread.Stack = NULL;
  FloeyStackEnd = NULL;
  Thread.IsOnStack = false;
}

static void releaseStack(void *Entry, size_t Size) {
  Stacks = NULL;
  unmapStack(Entry);
  floeyReleaseBlock(Entry, Size);
}

static struct Stack *enlistStack(char *Start) {
  for (struct Stack *S = Stacks; S; S = S->Next) {
    char *Free = NULL;
    if (atomic_compare_exchange_strong(&S->Start, &Free, Start))
      return S;
  }
  struct Stack *New = malloc(sizeof *New);
  if (!New)
    floeyFailMemory(NULL);
  *New = (struct Stack){.Start = Start, .Next = Stacks};
  while (!atomic_compare_exchange_weak(&Stacks, &New->Next, New))
    ;
  floeyAtUnload(releaseStack, New, sizeof *New);
  return New;
}

/// 0 if there is none. A program may export `open`, `read` and `close`.
static size_t readNumber(const char *Path) {
  long File = syscall(SYS_openat, AT_FDCWD, Path, O_RDONLY | O_CLOEXEC);
  if (File < 0)
    return 0;
  char Text[32] = "";
  syscall(SYS_read, File, Text, sizeof Text - 1);
  syscall(SYS_close, File);
  return strtoul(Text, NULL, 10);
}

/// The machine's memory, or the container's if that is less.
static size_t memorySize(void) {
  long Pages = sysconf(_SC_PHYS_PAGES);
  size_t Size = Pages > 0 ? (size_t)Pages * getpagesize() : SIZE_MAX;
  size_t Limit = readNumber("/sys/fs/cgroup/memory.max");
  if (Limit == 0)
    Limit = readNumber("/sys/fs/cgroup/memory/memory.limit_in_bytes");
  return Limit > 0 && Limit < Size ? Limit : Size;
}

/// Leaves most of the memory, and of any limit on it, to the heap.
static size_t wantedSize(void) {
  size_t Size = memorySize() / 2;
  if (Size > LargestMapping)
    Size = LargestMapping;
  static const int Resources[] = {RLIMIT_AS, RLIMIT_DATA};
  for (size_t I = 0; I < sizeof Resources / sizeof *Resources; ++I) {
    struct rlimit Limit;
    if (getrlimit(Resources[I], &Limit) == 0 && Limit.rlim_cur / 3 < Size)
      Size = Limit.rlim_cur / 3;
  }
  return Size < SmallestMapping ? SmallestMapping : Size;
}

__attribute__((noinline)) static void mapStack(void) {
  floeyCatchOverflow();
  for (size_t Size = wantedSize(); Size >= SmallestMapping; Size /= 2) {
    Size -= Size % FloeyHandlerStackSize;
    char *Start =
        mmap(NULL, Size, PROT_READ | PROT_WRITE,
             MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_STACK, -1, 0);
    if (Start == MAP_FAILED)
      continue;
    if (Size > ShallowSize)
      madvise(Start, Size - ShallowSize, MADV_HUGEPAGE);
    mprotect(Start, GuardSize, PROT_NONE);
    Thread.Stack = enlistStack(Start);
    Thread.Stack->Top = Start + Size - FloeyHandlerStackSize;
    FloeyStackEnd = Start;
    floeyAtThreadExit(FloeyThreadStack, unmapOwnStack);
    return;
  }
  floeyFailMemory(NULL);
}

void floeyOnLargeStack(void (*Body)(void *), void *Context) {
  // C code that Floey called may call back, perhaps from a stack of its own.
  if (Thread.IsOnStack) {
    Body(Context);
    return;
  }
  if (!Thread.Stack)
    mapStack();
  Thread.IsOnStack = true;
  floeyCallOnStack(Context, Body, Thread.Stack->Top);
  Thread.IsOnStack = false;
}

void floeyAbandonLargeStack(bool WasDeep) {
  Thread.IsOnStack = false;
  if (WasDeep)
    madvise(FloeyStackEnd, Thread.Stack->Top - FloeyStackEnd, MADV_DONTNEED);
}

bool floeyIsOnLargeStack(void) { return Thread.IsOnStack; }
