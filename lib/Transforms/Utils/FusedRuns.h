// A test with one arm, such as a `case` that takes a pair apart or a region
// with one way out, is a statement that binds several variables. While a
// FusedRuns lives, such tests stand in the runs, where passes move them like
// any statement.

#ifndef FLOEY_TRANSFORMS_UTILS_FUSEDRUNS_H
#define FLOEY_TRANSFORMS_UTILS_FUSEDRUNS_H

#include "floey/IR/Function.h"

namespace floey {

class FusedRuns {
public:
  explicit FusedRuns(Function &F);
  FusedRuns(const FusedRuns &) = delete;
  FusedRuns &operator=(const FusedRuns &) = delete;
  /// Cuts the runs again, wherever the tests now stand.
  ~FusedRuns();

  /// The variables that a statement binds.
  llvm::ArrayRef<VarId> results(const Decision &D) const {
    if (D.Hints != 0)
      return Tests[D.Hints - 1].Bound;
    return D.Result == NoId ? llvm::ArrayRef<VarId>() : D.Result;
  }

private:
  struct FusedTest {
    Arm Only;
    llvm::SmallVector<VarId, 2> Bound;
  };

  Function &F;
  /// A fused test has 1 more than its index here in its Hints, which the
  /// optimizer has no other use for.
  std::vector<FusedTest> Tests;
};

} // namespace floey

#endif
