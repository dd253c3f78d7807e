// What the tools can ask of the passes.

#ifndef FLOEY_TRANSFORMS_OPTIONS_H
#define FLOEY_TRANSFORMS_OPTIONS_H

#include "floey/Analysis/Profit.h"
#include "floey/Basic/Remark.h"
#include "floey/Basic/VectorRegisters.h"
#include "floey/IR/Module.h"

#include "llvm/Support/raw_ostream.h"

namespace floey {

struct OptimizerOptions {
  /// 0 does nothing, 1 never grows the code, 3 raises the budgets.
  unsigned Level = 2;
  /// When not empty, these passes run once each, in place of the pipeline.
  std::vector<std::string> Passes;
  /// Runs only inlining and the clean-up around it: what both sides of a
  /// comparison with LLVM share.
  bool InlineOnly = false;
  /// Allows inlining. Without it, the functions stay as they are cut.
  bool Inline = true;
  ProfitModel Profit = ProfitModel::Decisions;
  /// What transform() runs: the optimizer, lowering, or both.
  bool Reduce = true, Lower = false;
  /// The main function will become C's `main`, so the object is the only one of
  /// its kind in a program.
  bool DefinesMain = true;
  VectorRegisters Vectors;
  bool VerifyEach = false;
  RemarkHandler OnRemark;
  /// Called after each pass, with whether it may have changed the program.
  std::function<void(llvm::StringRef Pass, bool Changed, const Module &)>
      AfterPass;
  /// Where to write the counts of rewrites, and the time of each pass.
  llvm::raw_ostream *Statistics = nullptr;
  llvm::raw_ostream *Timing = nullptr;
};

} // namespace floey

#endif
