// A test with one arm, such as a `case` that takes a pair apart or a region
// with one way out, is a statement that binds several variables. While a
// FusedRuns lives, such tests stand in the runs, where passes move them like
// any statement. The function must get no new variables in that time.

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
    if (const FusedTest *Test = testOf(D))
      return Test->Bound;
    return D.Result == NoId ? llvm::ArrayRef<VarId>() : D.Result;
  }

private:
  struct FusedTest {
    Arm Only;
    llvm::SmallVector<VarId, 2> Bound;
  };

  const FusedTest *testOf(const Decision &D) const {
    return D.Result == NoId || D.Result < FirstTuple
               ? nullptr
               : &Tests[D.Result - FirstTuple];
  }

  Function &F;
  /// The Result of a fused test is a new variable that stands for all that it
  /// binds. They count up from this one, as Tests does.
  VarId FirstTuple;
  std::vector<FusedTest> Tests;
};

} // namespace floey

#endif
