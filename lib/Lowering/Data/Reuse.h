// Reuse builds a new cell in one that has just died (Reinking, Xie, de Moura
// and Leijen, "Perceus", 2021):
//
//   case l of Cons(h, t).            case l of Cons(h, t).  blank <- Open(l).
//   u <- f(t).                 =>    u <- f(t).
//   return Cons(h, u)                return Reuse(blank, h, u)
//
// Unlike the paper's token, a blank is never null: Open copies a cell that is
// shared. So Reuse has no test and writes only the fields that change, nothing
// is duplicated, and unchanged fields need no register in between.
//
// Pairing chooses which cell each constructor gets; placement then opens them.

#ifndef FLOEY_LIB_LOWERING_DATA_REUSE_H
#define FLOEY_LIB_LOWERING_DATA_REUSE_H

#include "FunctionFacts.h"

namespace floey::data {

/// For the result of a constructor or an Allocate, the arm whose matched cell
/// it reuses. On no path is a cell reused twice.
using ReusePairs = llvm::DenseMap<VarId, BlockId>;

ReusePairs pairCells(const Context &C, const Function &F,
                     const FunctionFacts &Facts, bool Explain);

/// The fields of \p Construct that the cell of \p Old holds already.
std::vector<uint32_t> unchangedFields(const Context &C, const Function &F,
                                      const Match &Old,
                                      const Decision &Construct);

/// \p Var, or a value that it is part of, if node \p Index of \p B or a later
/// one uses it; otherwise NoId.
VarId findLiveHolder(const FunctionFacts &Facts, BlockId B, unsigned Index,
                     VarId Var);

} // namespace floey::data

#endif
