// Notes in each array variable the storage that it may refer to, for the last
// time: the passes that follow keep the notes, and CodeGen tells them to LLVM.

#include "floey/Transforms/Passes.h"

using namespace floey;

bool floey::noteAliases(PassContext &Context) {
  Module &M = Context.M;
  if (llvm::any_of(M.Types.ids(),
                   [&](TypeId Type) { return M.isArray(Type); })) {
    Context.forgetEffects();
    Context.effectAnalysis();
  }
  return false;
}
