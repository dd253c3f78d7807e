// Turns a function's flat decisions back into expressions (thesis 4.1.3).
//
//   t1 <- 5*a. t2 <- t1 + 2. t3 <- t2/4. return t3    =>    return (5*a + 2)/4
//
// A value is collected into its only use, if that stands in the same run. Only
// what is pure changes its place in the order of evaluation, and only to later.
// A statement holds nothing that needs another source line than its own.

#ifndef FLOEY_LIB_PRINTER_COLLECT_H
#define FLOEY_LIB_PRINTER_COLLECT_H

#include "SourceLines.h"

#include "floey/IR/Edit.h"

namespace floey::printer {

/// A copy of a function, reshaped for reading: the joins of `&&` and `||` have
/// become an And or an Or, into which all that computes the second operand is
/// collected, and what follows a loop is an entry if it holds another loop.
struct CollectedFunction {
  Function Code;
  /// For each variable, how often it is used.
  std::vector<unsigned> Uses;
  /// For each variable, whether its decision is written where it is used.
  std::vector<bool> IsCollected;

  bool isStatement(const Decision &D) const {
    return D.Result == NoId || !IsCollected[D.Result];
  }
};

CollectedFunction collect(const Module &M, const Function &F,
                          const SourceLines &Lines);

/// Whether \p D makes an array whose type its operands do not show.
bool needsType(const Module &M, const Function &F, const Decision &D);

/// Whether \p Header is a loop with one way in, so that it can stand in place
/// of that exit. Every other label is an entry.
bool isLoopInPlace(const FlowGraph &Graph, BlockId Header);

} // namespace floey::printer

#endif
