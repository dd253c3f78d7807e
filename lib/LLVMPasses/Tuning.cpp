#include "Tuning.h"

#include "llvm/Support/CommandLine.h"

using llvm::StringRef;

/// LLVM has no other way to set these than its own command line. Unless
/// \p IsWanted, the option gets its default back.
static void setOption(StringRef Name, StringRef Value, bool IsWanted = true) {
  llvm::cl::Option *Option = llvm::cl::getRegisteredOptions().lookup(Name);
  if (!Option)
    return;
  Option->reset();
  if (IsWanted)
    Option->addOccurrence(0, Name, Value);
}

/// GlobalsAA lists for each function the variables that its calls may reach.
static bool isTooLargeForGlobalsAA(const llvm::Module &Code) {
  constexpr size_t MostEntries = 1000000;
  size_t Variables =
      count_if(Code.globals(),
               [](const llvm::GlobalVariable &V) { return !V.isConstant(); });
  return Variables * Code.size() > MostEntries;
}

void floey::tune(const llvm::Module &Code, llvm::TargetMachine &Machine,
                 const LLVMOptions &Options) {
  // LLVM may lose such run-time tests: see KeepLoopsScalar.
  setOption("vectorize-scev-check-threshold", "0");
  setOption("loop-load-elimination-scev-check-threshold", "0");

  bool ForSpeed = !Options.Stock;
  // A check keeps an index alive, and a pointer beside it is then a loss.
  setOption("lsr-drop-solution", "true", ForSpeed);
  // As no two arrays alias, a test for overlap compares parts of one. Its rows
  // lie apart, but the parts that a whole outer loop touches seldom do.
  setOption("hoist-runtime-checks", "false", ForSpeed);
  setOption("enable-global-analyses", "false",
            ForSpeed && isTooLargeForGlobalsAA(Code));
  // A short loop that straddles two cache lines runs markedly slower.
  Machine.Options.LoopAlignment = ForSpeed && Options.Level >= 2 ? 32 : 0;
}
