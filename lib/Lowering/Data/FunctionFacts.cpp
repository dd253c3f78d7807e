#include "FunctionFacts.h"

using namespace llvm;

namespace floey::data {

FunctionFacts::FunctionFacts(const Context &C, const Function &F)
    : Flow(F), Blocks(F.Blocks.size()), Variables(F.Variables.size()) {
  for (BlockId B : Flow.order()) {
    for (VarId Param : F.Blocks[B].Params)
      Variables[Param].Defined = B;
    unsigned Index = 0;
    forEachNode(F.Blocks[B], [&](const Decision &D) {
      for (Atom Arg : D.Args)
        if (C.isCounted(F, Arg) &&
            LastUses.insert_or_assign({B, Arg.variable()}, Index).second)
          Variables[Arg.variable()].UsedIn.push_back(B);
      if (D.Result != NoId)
        Variables[D.Result].Defined = B;
      ++Index;
    });
    if (F.Blocks[B].End.isCase())
      recordArms(C, F, F.Blocks[B].End);
  }
  for (VarId Var{0}; Var < Variables.size(); ++Var)
    spreadLiveness(Var);
}

void FunctionFacts::recordArms(const Context &C, const Function &F,
                               const BlockEnd &End) {
  Atom Value = End.Test.Args[0];
  for (const Arm &A : End.Arms) {
    for (VarId Field : F.Blocks[A.Target].Params)
      Variables[Field].Parent =
          Value.isVariable() ? Value.variable() : Ownership::Outside;
    if (A.IsDefault || !C.isCounted(F, Value))
      continue;
    Blocks[A.Target].Matched =
        Match{Value.variable(), static_cast<uint32_t>(A.Value), A.Target};
    Variables[Value.variable()].MatchedAt.push_back(A.Target);
  }
}

/// Variables come in rising order, which keeps the sets sorted.
void FunctionFacts::spreadLiveness(VarId Var) {
  auto Add = [Var](SmallVectorImpl<VarId> &Set) {
    bool IsNew = Set.empty() || Set.back() != Var;
    if (IsNew)
      Set.push_back(Var);
    return IsNew;
  };
  SmallVector<BlockId, 2> Work = std::move(Variables[Var].UsedIn);
  while (!Work.empty()) {
    BlockId B = Work.pop_back_val();
    if (B == Variables[Var].Defined || !Add(Blocks[B].LiveIn))
      continue;
    for (BlockId Before : Flow.predecessors(B))
      if (Add(Blocks[Before].LiveOut))
        Work.push_back(Before);
  }
}

bool FunctionFacts::isUsedFrom(BlockId B, unsigned Index, VarId Var) const {
  if (binary_search(liveOut(B), Var))
    return true;
  auto Last = LastUses.find({B, Var});
  return Last != LastUses.end() && Last->second >= Index;
}

std::optional<uint32_t> FunctionFacts::knownTag(BlockId B, VarId Var) const {
  for (BlockId Arm : Variables[Var].MatchedAt)
    if (Flow.dominates(Arm, B))
      return Blocks[Arm].Matched->Tag;
  return std::nullopt;
}

} // namespace floey::data
