// Runs passes over a module, and does what the options ask for between them.

#ifndef FLOEY_TRANSFORMS_PASSRUNNER_H
#define FLOEY_TRANSFORMS_PASSRUNNER_H

#include "PassContext.h"

#include <bitset>
#include <chrono>

namespace floey {

// NOLINTBEGIN(readability-identifier-naming): named as the functions are.
enum class Pass : uint8_t {
#define FLOEY_FUNCTION_PASS(Run, Name, Summary) Run,
#define FLOEY_MODULE_PASS(Run, Name, Summary) Run,
#include "Passes.def"
  End
};
// NOLINTEND(readability-identifier-naming)

std::optional<Pass> findPass(llvm::StringRef Name);

class PassRunner {
public:
  PassRunner(Module &M, const OptimizerOptions &Options)
      : Context(M, Options), Settled(M.Functions.size()) {}

  /// Says whether anything changed. A function that a pass has left as it was
  /// is not shown to that pass again until it changes.
  bool run(Pass P);
  /// Writes the statistics and times, and gives what the verifier found.
  llvm::Error finish();

private:
  static constexpr size_t NumPasses = static_cast<size_t>(Pass::End);

  bool runOnFunctions(size_t Index);
  void printTimes(llvm::raw_ostream &OS) const;

  PassContext Context;
  std::vector<std::bitset<NumPasses>> Settled;
  std::array<std::chrono::duration<double>, NumPasses> Times{};
  std::string Fault;
};

} // namespace floey

#endif
