// C lends an export its arrays and strings for the call alone. This finds the
// exports that may keep one.

#ifndef FLOEY_ANALYSIS_LOANS_H
#define FLOEY_ANALYSIS_LOANS_H

#include "floey/IR/Module.h"

namespace floey {

/// A parameter that, whole or in part, a top-level array may come to reach.
struct KeptLoan {
  FunctionId Export;
  VarId Param;
  ArrayId Keeper;
};

std::vector<KeptLoan> findKeptLoans(const Module &M);

} // namespace floey

#endif
