// The one reason besides effects to keep two decisions in order. A cell is
// updated in place only by its last user, so what reads recursive data stays
// ahead of what could consume it.

#ifndef FLOEY_TRANSFORMS_UTILS_ORDERING_H
#define FLOEY_TRANSFORMS_UTILS_ORDERING_H

#include "floey/Transforms/PassContext.h"

#include "llvm/ADT/STLExtras.h"

namespace floey {

inline bool takesCells(const PassContext &Context, const Function &F,
                       const Decision &D) {
  return llvm::any_of(D.Args, [&](Atom A) {
    return A.isVariable() && Context.Types.isRecursive(Context.M.typeOf(F, A));
  });
}

/// Whether \p D looks into cells, and so keeps them alive until it runs.
inline bool readsCells(const PassContext &Context, const Function &F,
                       const Decision &D) {
  return D.Op.Code != Opcode::Construct && D.Op.Code != Opcode::Copy &&
         takesCells(Context, F, D);
}

/// Whether \p D could build its result in a cell that dies.
inline bool mayReuseCells(const PassContext &Context, const Function &F,
                          const Decision &D) {
  if (D.Op.Code == Opcode::Construct)
    return Context.Types.isRecursive(F.Variables[D.Result].Type);
  if (!D.isCall() || !takesCells(Context, F, D))
    return false;
  for (const BranchSpec &Branch : Context.M.Functions[D.callee()].Branches)
    for (TypeId Type : Branch.Types)
      if (Context.Types.isRecursive(Type))
        return true;
  return !Context.effects(D.callee()).Writes.empty();
}

} // namespace floey

#endif
