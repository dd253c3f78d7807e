// The optimizer, as the tools see it.

#ifndef FLOEY_TRANSFORMS_PIPELINE_H
#define FLOEY_TRANSFORMS_PIPELINE_H

#include "floey/Analysis/Profit.h"
#include "floey/Basic/Remark.h"
#include "floey/IR/Module.h"

#include "llvm/Support/Error.h"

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
  bool VerifyEach = false;
  RemarkHandler OnRemark;
  /// Called after each pass that changed the program.
  std::function<void(llvm::StringRef Pass, const Module &)> AfterPass;
  /// Where to write the counts of rewrites, and the time of each pass.
  llvm::raw_ostream *Statistics = nullptr;
  llvm::raw_ostream *Timing = nullptr;
};

struct PassDescription {
  llvm::StringRef Name;
  llvm::StringRef Summary;
};

std::vector<PassDescription> describePasses();

/// Fails on an unknown pass name, and on what VerifyEach finds.
llvm::Error optimize(Module &M, const OptimizerOptions &Options);

} // namespace floey

#endif
