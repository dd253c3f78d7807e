// The checked memory of one run. The runtime's own code keeps it.

#ifndef FLOEY_LIB_INTERPRETER_CHECKEDMEMORY_H
#define FLOEY_LIB_INTERPRETER_CHECKEDMEMORY_H

#include "floey/IR/CheckedMemory.h"
#include "floey/Interpreter/Interpreter.h"
#include "floey/Runtime/Memory.h"

#include <csetjmp>

namespace floey::interpreter {

class CheckedMemory {
public:
  /// Both must outlive this.
  CheckedMemory(const RunOptions &Options, Console &Streams)
      : Options(Options), Streams(Streams) {}
  CheckedMemory(const CheckedMemory &) = delete;
  CheckedMemory &operator=(const CheckedMemory &) = delete;
  ~CheckedMemory();

  /// Runs a built-in, whose string literal is \p Text if it has one. Gives
  /// nothing after a run-time error, which error() then describes.
  std::optional<int64_t> run(Primitive P, llvm::ArrayRef<int64_t> Args,
                             llvm::StringRef Text);
  llvm::StringRef error() const { return Error; }

private:
  bool start();
  int64_t compute(Primitive P, llvm::ArrayRef<int64_t> Args,
                  llvm::StringRef Text);
  int64_t access(MemoryAccess Access, llvm::ArrayRef<int64_t> Args);
  int64_t callLibc(const LibcFunction &Callee, llvm::ArrayRef<int64_t> Args);

  const RunOptions &Options;
  Console &Streams;
  /// Made on first use.
  FloeyMemory *Memory = nullptr;
  FloeyHost Host{};
  std::vector<const char *> Words;
  /// Where an error goes. No frame on the way has a destructor.
  std::jmp_buf OnError{};
  std::string Error;
};

} // namespace floey::interpreter

#endif
