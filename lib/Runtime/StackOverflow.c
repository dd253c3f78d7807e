// The handler of SIGSEGV that turns a stack overflow into a run-time error.
//
// A process has one handler, but each shared library has its own copy of the
// runtime. The copies find each other by an ELF note. Whichever has its handler
// installed asks them all about a fault, and hands over when it is unloaded.

#define _GNU_SOURCE
#include "Signals.h"
#include "Stack.h"

#include <link.h>
#include <string.h>
#include <sys/mman.h>

/// What a copy of the runtime shows to the others, of any version. A change to
/// it takes a new type of note.
struct FloeyPeer {
  /// Null unless the copy has a stack to watch.
  void (*_Atomic Handler)(int, siginfo_t *, void *);
  void (*ReportIfOverflow)(const void *Address);
};

__attribute__((visibility("hidden"), used)) struct FloeyPeer FloeyOwnPeer = {
    .ReportIfOverflow = floeyReportIfOverflow};

/// How the note starts. The distance from there to the FloeyPeer follows.
static const struct {
  ElfW(Nhdr) Header;
  char Name[8];
} NoteStart = {{sizeof "Floey", sizeof(int64_t), 1}, "Floey"};

__asm__(".pushsection .note.floey,\"a\",%note\n"
        ".p2align 2\n"
        ".long 6, 8, 1\n"
        ".asciz \"Floey\"\n"
        ".p2align 2\n"
        ".quad FloeyOwnPeer - .\n"
        ".popsection\n");

static struct FloeyPeer *findPeerInNotes(const char *Note, size_t Size,
                                         size_t Alignment) {
  int64_t Distance;
  for (const char *End = Note + Size;
       End - Note >= (ptrdiff_t)(sizeof NoteStart + sizeof Distance);) {
    if (memcmp(Note, &NoteStart, sizeof NoteStart) == 0) {
      memcpy(&Distance, Note + sizeof NoteStart, sizeof Distance);
      return (struct FloeyPeer *)((uintptr_t)Note + sizeof NoteStart +
                                  Distance);
    }
    const ElfW(Nhdr) *Header = (const ElfW(Nhdr) *)Note;
    Note += (sizeof *Header + Header->n_namesz + Alignment - 1) & -Alignment;
    Note += (Header->n_descsz + Alignment - 1) & -Alignment;
  }
  return NULL;
}

static struct FloeyPeer *findPeer(const struct dl_phdr_info *Object) {
  struct FloeyPeer *Found = NULL;
  for (size_t I = 0; I < Object->dlpi_phnum && !Found; ++I) {
    const ElfW(Phdr) *Segment = &Object->dlpi_phdr[I];
    if (Segment->p_type == PT_NOTE)
      Found =
          findPeerInNotes((const char *)(Object->dlpi_addr + Segment->p_vaddr),
                          Segment->p_memsz, Segment->p_align == 8 ? 8 : 4);
  }
  return Found && Found->Handler ? Found : NULL;
}

static int askPeer(struct dl_phdr_info *Object, size_t Size, void *Address) {
  (void)Size;
  struct FloeyPeer *Peer = findPeer(Object);
  if (Peer)
    Peer->ReportIfOverflow(Address);
  return 0;
}

static void onFault(int Signal, siginfo_t *Info, void *Context) {
  (void)Context;
  floeyReportIfOverflow(Info->si_addr);
  dl_iterate_phdr(askPeer, Info->si_addr);
  dieOfSignal(Signal);
}

static void install(const struct FloeyPeer *Peer) {
  struct sigaction Action = {.sa_sigaction = Peer->Handler,
                             .sa_flags = SA_SIGINFO | SA_ONSTACK};
  sigaction(SIGSEGV, &Action, NULL);
}

static int handOver(struct dl_phdr_info *Object, size_t Size, void *Unused) {
  (void)Size, (void)Unused;
  struct FloeyPeer *Peer = findPeer(Object);
  if (Peer)
    install(Peer);
  return Peer != NULL;
}

/// The handler must not outlive a library that is unloaded.
__attribute__((destructor(FLOEY_OUTERMOST))) static void uninstall(void) {
  if (FloeyOwnPeer.Handler != onFault)
    return;
  FloeyOwnPeer.Handler = NULL;
  struct sigaction Action;
  if (sigaction(SIGSEGV, NULL, &Action) == 0 &&
      Action.sa_sigaction == onFault && !dl_iterate_phdr(handOver, NULL))
    setDisposition(SIGSEGV, SIG_DFL);
}

/// It stays when the library is unloaded: other libraries rely on it, and no
/// thread can take back that of another.
static __thread void *HandlerStack;

void floeyUnmapHandlerStack(void) {
  if (!HandlerStack)
    return;
  stack_t Stack;
  if (sigaltstack(NULL, &Stack) == 0 && Stack.ss_sp == HandlerStack)
    sigaltstack(&(stack_t){.ss_flags = SS_DISABLE}, NULL);
  munmap(HandlerStack, FloeyHandlerStackSize);
  HandlerStack = NULL;
}

static void mapHandlerStack(void) {
  HandlerStack = mmap(NULL, FloeyHandlerStackSize, PROT_READ | PROT_WRITE,
                      MAP_PRIVATE | MAP_ANONYMOUS | MAP_STACK, -1, 0);
  if (HandlerStack == MAP_FAILED)
    floeyFailMemory(NULL);
  stack_t Stack = {.ss_sp = HandlerStack, .ss_size = FloeyHandlerStackSize};
  sigaltstack(&Stack, NULL);
}

/// Leaves alone a handler or a stack that C code has set up for itself.
void floeyCatchOverflow(void) {
  stack_t Stack;
  if (sigaltstack(NULL, &Stack) == 0 && (Stack.ss_flags & SS_DISABLE))
    mapHandlerStack();
  FloeyOwnPeer.Handler = onFault;
  // A fault that is ignored or blocked kills the process all the same.
  struct sigaction Action;
  if (sigaction(SIGSEGV, NULL, &Action) == 0 &&
      (Action.sa_handler == SIG_DFL || Action.sa_handler == SIG_IGN))
    install(&FloeyOwnPeer);
  unblockSignal(SIGSEGV);
}
