#include "floey/Analysis/Loans.h"

#include "floey/Analysis/PointsTo.h"

using namespace floey;
using namespace llvm;

std::vector<KeptLoan> floey::findKeptLoans(const Module &M) {
  auto Borrows = [&](const Function &F) {
    return F.Link == Linkage::Export && any_of(F.params(), [&](VarId Param) {
             return M.isSequence(F.Variables[Param].Type);
           });
  };
  if (none_of(M.Functions, Borrows))
    return {};
  const PointsTo Flow(M, PointsTo::Question::Loans);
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
