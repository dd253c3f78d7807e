// Removes the functions that `main` and the exported functions cannot reach,
// mutually recursive ones too, and the arrays that nothing uses. A file with
// neither is a library, all of whose top-level functions stay.

#include "Interprocedural/Roots.h"
#include "floey/Transforms/Passes.h"

#include "floey/IR/Renumber.h"

#include "llvm/ADT/STLExtras.h"

using namespace floey;
using namespace llvm;

bool floey::removeDeadDefinitions(PassContext &Context) {
  Module &M = Context.M;
  const std::vector<bool> IsRoot = findRoots(M);
  const Reached Live = findReached(
      M, to_vector(make_filter_range(
             M.Functions.ids(), [&](FunctionId Id) { return IsRoot[Id]; })));
  unsigned DeadFunctions = M.Functions.size() - Live.Functions.size();
  unsigned DeadArrays = M.Arrays.size() - Live.Arrays.size();
  if (DeadFunctions + DeadArrays == 0)
    return false;
  keepOnly(M, Live.Functions, Live.Arrays);
  Context.count("prune: functions removed", DeadFunctions);
  Context.count("prune: arrays removed", DeadArrays);
  return true;
}
