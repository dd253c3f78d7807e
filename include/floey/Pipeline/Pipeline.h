// The passes on the IR, as the tools see them.

#ifndef FLOEY_PIPELINE_PIPELINE_H
#define FLOEY_PIPELINE_PIPELINE_H

#include "floey/Transforms/Options.h"

#include "llvm/Support/Error.h"

namespace floey {

struct PassDescription {
  llvm::StringRef Name;
  llvm::StringRef Summary;
  bool Lowers = false;
};

std::vector<PassDescription> describePasses();
bool isPassName(llvm::StringRef Name);

/// Runs the optimizer, or the passes that \p Options names. Fails on an unknown
/// name, and on what VerifyEach finds.
llvm::Error optimize(Module &M, const OptimizerOptions &Options);

/// Makes \p M fit for CodeGen, and no longer for the optimizer. At level 0 it
/// proves nothing.
llvm::Error lower(Module &M, const OptimizerOptions &Options);

/// Runs those of the two that \p Options asks for.
llvm::Error transform(Module &M, const OptimizerOptions &Options);

} // namespace floey

#endif
