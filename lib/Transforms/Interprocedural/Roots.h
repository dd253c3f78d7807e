// The functions that must stay, whoever calls them.

#ifndef FLOEY_TRANSFORMS_INTERPROCEDURAL_ROOTS_H
#define FLOEY_TRANSFORMS_INTERPROCEDURAL_ROOTS_H

#include "floey/IR/Renumber.h"

#include "llvm/ADT/STLExtras.h"

namespace floey {

/// By function: whether it is `main` or exported; or, if none is, whether it
/// stands at the top level.
inline std::vector<bool> findRoots(const Module &M) {
  std::vector<bool> Roots(M.Functions.size());
  for (FunctionId Id : entryPoints(M))
    Roots[Id] = true;
  if (!llvm::is_contained(Roots, true))
    for (auto [Id, F] : M.Functions.entries())
      Roots[Id] = F.Parent == NoId;
  return Roots;
}

/// Whether the body of \p F can become part of another function. An array's
/// owner cannot: it is made once a call.
inline bool canBeMoved(const Function &F) {
  return !F.isExtern() && F.LocalArrays.empty();
}

} // namespace floey

#endif
