#include "floey/Basic/LargeStack.h"

#include "floey/Basic/Limits.h"

#include "llvm/Support/Compiler.h"
#include "llvm/Support/ErrorHandling.h"
#include "llvm/Support/Signals.h"
#include "llvm/Support/raw_ostream.h"

#include <algorithm>
#include <csignal>
#include <cstdlib>
#include <malloc.h>
#include <mutex>
#include <pthread.h>
#include <sys/resource.h>

using namespace floey;

/// The address sanitizer makes frames several times larger.
constexpr size_t FrameScale = LLVM_ADDRESS_SANITIZER_BUILD ? 4 : 1;
constexpr size_t Megabyte = size_t{1} << 20;
constexpr size_t LargeStackBytes = 512 * Megabyte * FrameScale;
/// What any phase may spend on one level of the source's nesting.
constexpr size_t BytesPerLevel = 4096 * FrameScale;

namespace {
struct Job {
  llvm::function_ref<int()> Work;
  sigset_t Signals;
  int Result = 0;
};
} // namespace

static void *runJob(void *Argument) {
  Job &J = *static_cast<Job *>(Argument);
  pthread_sigmask(SIG_SETMASK, &J.Signals, nullptr);
  J.Result = J.Work();
  return nullptr;
}

static bool runOnThread(Job &J, size_t StackBytes) {
  pthread_attr_t Attributes;
  pthread_attr_init(&Attributes);
  pthread_attr_setstacksize(&Attributes, StackBytes);
  // The waiting thread takes no signals, so a handler never races the work.
  sigset_t All;
  sigfillset(&All);
  pthread_sigmask(SIG_SETMASK, &All, &J.Signals);
  pthread_t Thread{};
  const bool Started = pthread_create(&Thread, &Attributes, runJob, &J) == 0;
  if (Started)
    pthread_join(Thread, nullptr);
  pthread_sigmask(SIG_SETMASK, &J.Signals, nullptr);
  pthread_attr_destroy(&Attributes);
  return Started;
}

[[noreturn]] static void exitOutOfMemory() {
  llvm::errs() << "error: out of memory\n";
  llvm::sys::RunInterruptHandlers();
  std::_Exit(1);
}

static void configureHeap() {
  std::set_new_handler(exitOutOfMemory);
  llvm::install_bad_alloc_error_handler(
      [](void *, const char *, bool) { exitOutOfMemory(); });
#ifdef M_ARENA_MAX
  // A second arena would reserve address space, and grow more slowly.
  mallopt(M_ARENA_MAX, 1);
#endif
}

int floey::runOnLargeStack(llvm::function_ref<int()> Work) {
  static std::once_flag Configured;
  std::call_once(Configured, configureHeap);

  size_t StackBytes = LargeStackBytes;
  if (rlimit Limit{}; getrlimit(RLIMIT_AS, &Limit) == 0)
    StackBytes = std::min<size_t>(StackBytes, Limit.rlim_cur / 4);
  Job J{.Work = Work};
  for (; StackBytes >= 16 * Megabyte; StackBytes /= 2)
    if (runOnThread(J, StackBytes))
      return J.Result;
  return Work();
}

static uintptr_t findStackEnd() {
  pthread_attr_t Attributes;
  if (pthread_getattr_np(pthread_self(), &Attributes) != 0)
    return 0;
  void *Lowest = nullptr;
  size_t Size = 0;
  pthread_attr_getstack(&Attributes, &Lowest, &Size);
  pthread_attr_destroy(&Attributes);
  return reinterpret_cast<uintptr_t>(Lowest);
}

static size_t stackBytesLeft() {
  static thread_local const uintptr_t End = findStackEnd();
  return reinterpret_cast<uintptr_t>(__builtin_frame_address(0)) - End;
}

unsigned floey::affordableNesting() {
  return std::min<size_t>(limits::Nesting, stackBytesLeft() / BytesPerLevel);
}
