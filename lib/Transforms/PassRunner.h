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

/// The passes that restore control normal form. They are cheap, and not
/// rationed.
inline constexpr Pass Normalization[] = {Pass::fold, Pass::reduceBindings,
                                         Pass::removeDeadCode,
                                         Pass::collectEntries};

std::optional<Pass> findPass(llvm::StringRef Name);

class PassRunner {
public:
  PassRunner(Module &M, const OptimizerOptions &Options)
      : Context(M, Options), Records(M.Functions.size()) {}

  /// Says whether anything changed. A function that a pass has left as it was
  /// is not shown to that pass again until it changes; and one that it has
  /// seen too often, not at all.
  bool run(Pass P);
  /// Runs \p P on one function, for a pass that is made of others.
  static bool runOn(Pass P, Function &F, PassContext &Context);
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
