// Runs passes over a module, and does what the options ask for between them.

#ifndef FLOEY_LIB_PIPELINE_PASSRUNNER_H
#define FLOEY_LIB_PIPELINE_PASSRUNNER_H

#include "floey/Pipeline/Pipeline.h"
#include "floey/Transforms/PassContext.h"

#include <bitset>
#include <chrono>

namespace floey {

// NOLINTBEGIN(readability-identifier-naming): named as the functions are.
enum class Pass : uint8_t {
#define FLOEY_FUNCTION_PASS(Run, Name, Summary) Run,
#define FLOEY_MODULE_PASS(Run, Name, Summary) Run,
#include "floey/Transforms/Passes.def"
  End
};
// NOLINTEND(readability-identifier-naming)

/// The passes that restore control normal form. They are cheap, and not
/// rationed.
inline constexpr Pass Normalization[] = {
#define FLOEY_NORMALIZING_PASS(Run, Name, Summary) Pass::Run,
#include "floey/Transforms/Passes.def"
};

std::optional<Pass> findPass(llvm::StringRef Name);
bool lowers(Pass P);
/// Those that run at an optimization level.
llvm::SmallVector<Pass, 16> loweringPasses(unsigned Level);

class PassRunner {
public:
  PassRunner(Module &M, const OptimizerOptions &Options)
      : Context(M, Options), Records(M.Functions.size()) {}

  /// Says whether anything changed. A function that a pass has left as it was
  /// is not shown to that pass again until it changes; and one that it has
  /// seen too often, not at all.
  bool run(Pass P);
  /// Writes the statistics and times, and gives what the verifier found.
  llvm::Error finish();

private:
  static constexpr size_t NumPasses = static_cast<size_t>(Pass::End);

  /// What the passes have done to one function.
  struct Record {
    std::bitset<NumPasses> Settled;
    std::array<uint8_t, NumPasses> Turns{};
  };

  bool runOnFunctions(size_t Index);
  void printTimes(llvm::raw_ostream &OS) const;

  PassContext Context;
  std::vector<Record> Records;
  std::array<std::chrono::duration<double>, NumPasses> Times{};
  std::string Fault;
};

} // namespace floey

#endif
