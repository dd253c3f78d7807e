// Finds which arms can be taken, and a value that none takes.

#ifndef FLOEY_LIB_SEMA_COVERAGE_H
#define FLOEY_LIB_SEMA_COVERAGE_H

#include "Program.h"

#include "llvm/ADT/SmallBitVector.h"

namespace floey::sema {

struct Coverage {
  /// For each arm, whether some value takes it.
  llvm::SmallBitVector IsTaken;
  /// Such as `Cons(_, Nil)`; empty if the arms cover everything.
  std::string Missing;
};

/// The patterns are checked and free of errors. Gives nothing past
/// limits::CoverageSteps.
std::optional<Coverage> findCoverage(const Program &P,
                                     llvm::ArrayRef<syntax::Arm> Arms);

} // namespace floey::sema

#endif
