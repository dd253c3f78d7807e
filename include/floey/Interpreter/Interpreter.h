// Runs a Module as its executable would run, and counts the decisions. In a
// lowered one it tests every claim and every count.

#ifndef FLOEY_INTERPRETER_INTERPRETER_H
#define FLOEY_INTERPRETER_INTERPRETER_H

#include "floey/IR/Module.h"

#include "llvm/ADT/STLFunctionalExtras.h"
#include "llvm/Support/Error.h"

namespace floey {

class SourceManager;

namespace interpreter {
struct Bytecode;
} // namespace interpreter

/// A program's standard output, error and input.
class Console {
public:
  virtual ~Console() = default;
  virtual void write(llvm::StringRef Text) = 0;
  virtual void writeError(llvm::StringRef Text) = 0;
  /// Whether writeError() has failed since this was last asked.
  virtual bool takeWriteError() { return false; }
  virtual void flush() {}
  /// -1 at the end.
  virtual int readByte() = 0;
};

/// Keeps all three in memory.
class CapturedConsole final : public Console {
public:
  explicit CapturedConsole(llvm::StringRef Input = {}) : Input(Input) {}

  void write(llvm::StringRef Text) override { Output += Text; }
  void writeError(llvm::StringRef Text) override { Errors += Text; }
  int readByte() override;

  std::string Output, Errors;

private:
  llvm::StringRef Input;
};

enum class Ending : uint8_t {
  Returned,
  Quit,
  /// By `fail`.
  Failed,
  /// By any other run-time error.
  Error,
  /// By `abort`. The status is the one that a shell would show.
  Aborted,
  /// The arguments were wrong, and nothing ran.
  Usage,
  OutOfFuel,
  /// Lowered code did what it was claimed not to: a fault of the compiler.
  FalseClaim,
};

inline constexpr int FalseClaimStatus = 71;

struct RunResult {
  Ending How = Ending::Returned;
  int Status = 0;
  /// Operators, built-ins, calls, constructors, loads, stores and cases.
  uint64_t Decisions = 0;
};

struct RunOptions {
  /// What the usage line calls the program.
  std::string Program;
  llvm::ArrayRef<std::string> Arguments;
  /// How many exits and calls may be made, and cells compared or printed.
  /// Writing many elements at once uses it up as well.
  uint64_t Fuel = UINT64_MAX;
};

/// Gives the function of the module, of the same type, that runs in place of
/// an `extern` one; or NoId, to call the C library's.
using ExternResolver =
    llvm::function_ref<FunctionId(const Module &M, const Function &Extern)>;

class Interpreter {
public:
  /// Fails if \p M has no main function, or calls an `extern` function that the
  /// C library lacks. \p M and \p Sources must outlive the result.
  static llvm::Expected<Interpreter> create(const Module &M,
                                            const SourceManager &Sources,
                                            ExternResolver Resolve = {});
  Interpreter(Interpreter &&) noexcept;
  ~Interpreter();

  /// Each run starts afresh.
  RunResult run(const RunOptions &Options, Console &Streams) const;

private:
  Interpreter(const SourceManager &Sources,
              std::unique_ptr<interpreter::Bytecode> Code);

  const SourceManager &Sources;
  std::unique_ptr<interpreter::Bytecode> Code;
};

} // namespace floey

#endif
