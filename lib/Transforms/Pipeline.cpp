#include "floey/Transforms/Pipeline.h"

#include "floey/IR/Verifier.h"

using namespace floey;

std::vector<PassDescription> floey::describePasses() { return {}; }

llvm::Error floey::optimize(Module &M, const OptimizerOptions &Options) {
  return Options.VerifyEach ? verifyModule(M) : llvm::Error::success();
}
