// The large stack that Floey code runs on. From low addresses to high, one
// mapping holds a guard, the stack, and a small stack for the handler that
// turns a fault in the guard into a run-time error.

#include "Internal.h"

#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

static const size_t LargestMapping = (size_t)4 << 30;
enum {
  SmallestMapping = 1 << 20,
  GuardSize = 256 << 10,
  HandlerStackSize = 64 << 10,
  /// Below this depth the stack grows by huge pages.
  ShallowSize = 4 << 20,
};

static __thread char *Mapping;
static __thread size_t MappingSize;

/// Calls Body(Context) with the stack pointer at Top. The frame pointer holds
/// the old one, so debuggers can walk back.
__attribute__((visibility("hidden"))) void
floeyCallOnStack(void *Context, void (*Body)(void *), char *Top);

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

static char *stackTop(void) { return Mapping + MappingSize - HandlerStackSize; }

static void onFault(int Signal, siginfo_t *Info, void *Context) {
  (void)Context;
  if (Mapping && (uintptr_t)Info->si_addr - (uintptr_t)Mapping < GuardSize)
    floeyFailWith(NULL, FLOEY_ERROR_STACK);
  signal(Signal, SIG_DFL);
  raise(Signal);
}

/// Leaves alone what C code in the program has set up for itself.
static void catchFaults(void) {
  stack_t Stack;
  if (sigaltstack(NULL, &Stack) == 0 && (Stack.ss_flags & SS_DISABLE)) {
    Stack = (stack_t){.ss_sp = stackTop(), .ss_size = HandlerStackSize};
    sigaltstack(&Stack, NULL);
  }
  struct sigaction Action;
  if (sigaction(SIGSEGV, NULL, &Action) == 0 && Action.sa_handler == SIG_DFL) {
    Action.sa_sigaction = onFault;
    Action.sa_flags = SA_SIGINFO | SA_ONSTACK;
    sigaction(SIGSEGV, &Action, NULL);
  }
}

/// The handler must not outlive a library that is unloaded.
__attribute__((destructor)) static void stopCatchingFaults(void) {
  struct sigaction Action;
  if (sigaction(SIGSEGV, NULL, &Action) == 0 && Action.sa_sigaction == onFault)
    signal(SIGSEGV, SIG_DFL);
}

static void unmapStack(void) {
  stack_t Stack;
  if (sigaltstack(NULL, &Stack) == 0 && Stack.ss_sp == stackTop()) {
    Stack.ss_flags = SS_DISABLE;
    sigaltstack(&Stack, NULL);
  }
  munmap(Mapping, MappingSize);
  Mapping = NULL;
  MappingSize = 0;
}

/// The machine's memory, or the container's if that is less.
static size_t memorySize(void) {
  long Pages = sysconf(_SC_PHYS_PAGES);
  size_t Size = Pages > 0 ? (size_t)Pages * getpagesize() : SIZE_MAX;
  int File = open("/sys/fs/cgroup/memory.max", O_RDONLY | O_CLOEXEC);
  if (File < 0)
    File = open("/sys/fs/cgroup/memory/memory.limit_in_bytes",
                O_RDONLY | O_CLOEXEC);
  if (File < 0)
    return Size;
  char Text[32] = "";
  size_t Limit =
      read(File, Text, sizeof Text - 1) > 0 ? strtoul(Text, NULL, 10) : 0;
  close(File);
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

static void mapStack(void) {
  for (size_t Size = wantedSize(); Size >= SmallestMapping; Size /= 2) {
    Size -= Size % HandlerStackSize;
    char *Start =
        mmap(NULL, Size, PROT_READ | PROT_WRITE,
             MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_STACK, -1, 0);
    if (Start == MAP_FAILED)
      continue;
    if (Size > ShallowSize)
      madvise(Start, Size - ShallowSize, MADV_HUGEPAGE);
    mprotect(Start, GuardSize, PROT_NONE);
    Mapping = Start;
    MappingSize = Size;
    catchFaults();
    floeyAtThreadExit(FloeyThreadStack, unmapStack);
    return;
  }
  floeyFailMemory(NULL);
}

void floeyOnLargeStack(void (*Body)(void *), void *Context) {
  // C code that Floey called may call back, perhaps from a stack of its own.
  static __thread bool InUse;
  if (InUse) {
    Body(Context);
    return;
  }
  if (!Mapping)
    mapStack();
  InUse = true;
  floeyCallOnStack(Context, Body, stackTop());
  InUse = false;
}
