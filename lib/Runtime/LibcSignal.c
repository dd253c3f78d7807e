// signal.h. Translated code cannot be entered at an arbitrary moment, so a
// handler runs only for `raise`, which is written in C. A signal from elsewhere
// has its default action. If that ends the program, a message says why.

#include "LibcState.h"
#include "Signals.h"

#include "floey/Runtime/Text.h"

static bool isFunction(int64_t Handler) {
  return Handler != (int64_t)SIG_DFL && Handler != (int64_t)SIG_IGN;
}

static void reportAndDie(int Signal) {
  char Text[] = FLOEY_ERROR_PREFIX
      "signal 00 arrived, but a translated program cannot run its handler\n";
  char *Digits = Text + sizeof FLOEY_ERROR_PREFIX "signal";
  Digits[0] = (char)('0' + Signal / 10);
  Digits[1] = (char)('0' + Signal % 10);
  if (Signal < 10)
    memmove(Digits, Digits + 1, strlen(Digits));
  syscall(SYS_write, STDERR_FILENO, Text, strlen(Text));
  dieOfSignal(Signal);
}

static bool endsTheProgram(int Signal) {
  switch (Signal) {
  case SIGCHLD:
  case SIGCONT:
  case SIGTSTP:
  case SIGTTIN:
  case SIGTTOU:
  case SIGURG:
  case SIGWINCH:
    return false;
  default:
    return true;
  }
}

/// reportAndDie must not outlive a library that is unloaded.
static void release(struct FloeyLibc *State) {
  for (int Signal = 1; Signal < NumSignals; ++Signal)
    if (State->SignalHandlers[Signal].Function && Signal != SIGSEGV)
      setDisposition(Signal, SIG_DFL);
}

/// The handlers in \p New and \p Old are the program's. Either may be null.
static int exchange(struct FloeyLibc *State, int Signal,
                    const struct sigaction *New, struct sigaction *Old) {
  struct sigaction Host = {0}, Was = {0};
  const int64_t Handler = New ? (int64_t)New->sa_handler : 0;
  if (isFunction(Handler))
    Host.sa_handler = endsTheProgram(Signal) ? reportAndDie : SIG_DFL;
  else
    Host.sa_handler = Handler ? SIG_IGN : SIG_DFL;
  // The runtime's handler of SIGSEGV reports that the stack is exhausted.
  if (sigaction(Signal, New && Signal != SIGSEGV ? &Host : NULL, &Was) != 0 ||
      Signal >= NumSignals)
    return -1;
  struct SignalHandler *Known = &State->SignalHandlers[Signal];
  const struct SignalHandler Before = *Known;
  if (New)
    *Known = (struct SignalHandler){isFunction(Handler) ? Handler : 0,
                                    New->sa_flags};
  State->ReleaseSignals = release;
  if (Old)
    *Old =
        (struct sigaction){.sa_handler = Was.sa_handler == SIG_IGN
                                             ? SIG_IGN
                                             : (void (*)(int))Before.Function,
                           .sa_flags = Before.Flags};
  return 0;
}

FORWARD(sigaction,
        exchange(STATE, Signal, OBJECT_OR_NULL(struct sigaction, New),
                 OBJECT_OR_NULL(struct sigaction, Old)),
        int64_t Signal, int64_t New, int64_t Old)

int64_t LIBC(signal, int64_t Signal, int64_t Handler) {
  WITH_ERRNO;
  struct sigaction Action = {.sa_handler = (void (*)(int))Handler,
                             .sa_flags = SA_RESTART};
  if (Action.sa_handler == SIG_ERR)
    return refuse(Memory, EINVAL, Handler);
  return (int64_t)(exchange(STATE, Signal, &Action, &Action) == 0
                       ? Action.sa_handler
                       : SIG_ERR);
}

/// The function that `raise` is to call, or 0 if it is to send the signal.
int64_t LIBC(__take_signal_handler, int64_t Signal) {
  sigset_t Blocked;
  sigprocmask(SIG_BLOCK, NULL, &Blocked);
  if ((uint64_t)Signal >= NumSignals || sigismember(&Blocked, Signal))
    return 0;
  const struct SignalHandler Known = STATE->SignalHandlers[Signal];
  if (!Known.Function || (Known.Flags & SA_SIGINFO))
    return 0;
  if (Known.Flags & SA_RESETHAND)
    exchange(STATE, Signal, &(struct sigaction){.sa_handler = SIG_DFL}, NULL);
  return Known.Function;
}

FORWARD(__send_signal, raise(Signal), int64_t Signal)
FORWARD(kill, kill(Process, Signal), int64_t Process, int64_t Signal)
FORWARD(pause, pause())
FORWARD(alarm, alarm(Seconds), int64_t Seconds)

#define SET OBJECT(sigset_t, Set)

FORWARD(sigemptyset, sigemptyset(SET), int64_t Set)
FORWARD(sigfillset, sigfillset(SET), int64_t Set)
FORWARD(sigaddset, sigaddset(SET, Signal), int64_t Set, int64_t Signal)
FORWARD(sigdelset, sigdelset(SET, Signal), int64_t Set, int64_t Signal)
FORWARD(sigismember, sigismember(SET, Signal), int64_t Set, int64_t Signal)
FORWARD(sigprocmask,
        sigprocmask(How, Set ? SET : NULL, OBJECT_OR_NULL(sigset_t, Old)),
        int64_t How, int64_t Set, int64_t Old)
