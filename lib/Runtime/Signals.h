// Signals, without `signal` and `raise`: a program may export those names.

#ifndef FLOEY_LIB_RUNTIME_SIGNALS_H
#define FLOEY_LIB_RUNTIME_SIGNALS_H

#include <signal.h>
#include <sys/syscall.h>
#include <unistd.h>

static inline void setDisposition(int Signal, void (*Handler)(int)) {
  sigaction(Signal, &(struct sigaction){.sa_handler = Handler}, NULL);
}

/// On the calling thread.
static inline void unblockSignal(int Signal) {
  unsigned long Set = 1UL << (Signal - 1);
  syscall(SYS_rt_sigprocmask, SIG_UNBLOCK, &Set, NULL, sizeof Set);
}

static inline void raiseSignal(int Signal) {
  unblockSignal(Signal);
  syscall(SYS_tgkill, syscall(SYS_getpid), syscall(SYS_gettid), Signal);
}

__attribute__((noreturn)) static inline void dieOfSignal(int Signal) {
  setDisposition(Signal, SIG_DFL);
  raiseSignal(Signal);
  // The first process of a container does not die of its own signals.
  __builtin_trap();
}

#endif
