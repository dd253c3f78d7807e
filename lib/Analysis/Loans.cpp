#include "floey/Analysis/Loans.h"

#include "floey/Analysis/PointsTo.h"

using namespace floey;
using namespace llvm;

static std::vector<KeptLoan> findKept(const Module &M,
                                      PointsTo::Question Asked) {
  const PointsTo Flow(M, Asked);
  std::vector<KeptLoan> Kept;
  DenseSet<ArrayId> Reported;
  for (auto [Id, A] : M.Arrays.entries()) {
    if (A.Owner != NoId)
      continue;
    const DenseSet<ArrayId> Reached =
        Flow.closure(Id).value_or(DenseSet<ArrayId>());
    for (const PointsTo::Loan &Lent : Flow.loans())
      if (Reached.contains(Lent.Site) && Reported.insert(Lent.Site).second)
        Kept.push_back({Lent.Export, Lent.Param, Id});
  }
  return Kept;
}

std::vector<KeptLoan> floey::findKeptLoans(const Module &M) {
  auto Borrows = [&](const Function &F) {
    return F.Link == Linkage::Export && any_of(F.params(), [&](VarId Param) {
             return M.isSequence(F.Variables[Param].Type);
           });
  };
  // The cheaper analysis clears most programs.
  if (none_of(M.Functions, Borrows) ||
      findKept(M, PointsTo::Question::Loans).empty())
    return {};
  return findKept(M, PointsTo::Question::LoansByCall);
}
