#include "Passes.h"

#include "llvm/IR/ConstantRange.h"
#include "llvm/IR/IRBuilder.h"
#include "llvm/IR/PatternMatch.h"
#include "llvm/Transforms/Utils/Local.h"

using namespace llvm;
using namespace llvm::PatternMatch;

static constexpr unsigned MaxTests = 12, MaxRanges = 5;

namespace {

/// A branch on whether a value lies in a range.
struct RangeBranch {
  Value *Tested;
  ConstantRange Taken;
};

struct WayOut {
  BasicBlock *From, *To;
  SmallVector<ConstantRange, MaxRanges> Values;

  APInt count() const {
    APInt Count = APInt::getZero(Values[0].getBitWidth());
    for (const ConstantRange &Range : Values)
      Count += Range.getUpper() - Range.getLower();
    return Count;
  }
};

class TestTree {
public:
  explicit TestTree(BasicBlock &Root) : Root(Root) {}
  bool read();
  void fuse();

private:
  bool isInnerTest(BasicBlock &Block) const;
  bool collectTests();
  bool addWayOut(const ConstantRange &Values);

  BasicBlock &Root;
  Value *Tested = nullptr;
  SmallDenseMap<BasicBlock *, ConstantRange> Tests;
  SmallVector<WayOut, 2> WaysOut;
};

} // namespace

static std::optional<RangeBranch> rangeBranch(BasicBlock &Block) {
  auto *Branch = dyn_cast<BranchInst>(Block.getTerminator());
  auto *Test = Branch && Branch->isConditional()
                   ? dyn_cast<ICmpInst>(Branch->getCondition())
                   : nullptr;
  const APInt *Bound = nullptr, *Offset = nullptr;
  if (!Test || !match(Test->getOperand(1), m_APInt(Bound)))
    return std::nullopt;
  auto Taken = ConstantRange::makeExactICmpRegion(Test->getPredicate(), *Bound);
  Value *Shifted = nullptr;
  if (match(Test->getOperand(0), m_Add(m_Value(Shifted), m_APInt(Offset))))
    return RangeBranch{Shifted, Taken.subtract(*Offset)};
  return RangeBranch{Test->getOperand(0), Taken};
}

/// Not `isUsedOutsideOfBlock`: that allows a use by the next block's phi, which
/// would lack its value once \p Block is skipped.
bool TestTree::isInnerTest(BasicBlock &Block) const {
  auto Branch = rangeBranch(Block);
  return Branch && Branch->Tested == Tested && &Block != &Root &&
         all_of(Block, [&](const Instruction &I) {
           return I.isTerminator() ||
                  (isa<ICmpInst, BinaryOperator>(I) && &I != Tested &&
                   all_of(I.users(), [&](const User *U) {
                     return cast<Instruction>(U)->getParent() == &Block;
                   }));
         });
}

bool TestTree::collectTests() {
  SmallVector<BasicBlock *> Waiting = {&Root};
  while (!Waiting.empty() && Tests.size() <= MaxTests) {
    BasicBlock *Block = Waiting.pop_back_val();
    auto Branch = rangeBranch(*Block);
    if (Branch && Tests.try_emplace(Block, Branch->Taken).second)
      copy_if(successors(Block), std::back_inserter(Waiting),
              [&](BasicBlock *Next) { return isInnerTest(*Next); });
  }
  return Waiting.empty();
}

/// Follows \p Values, which no test tells apart, through the tree.
bool TestTree::addWayOut(const ConstantRange &Values) {
  BasicBlock *From = nullptr, *To = &Root;
  for (unsigned Steps = 0; !From || (To != &Root && Tests.contains(To));
       ++Steps) {
    if (Steps > MaxTests)
      return false;
    From = To;
    bool IsTaken = Tests.at(From).contains(Values.getLower());
    To = From->getTerminator()->getSuccessor(IsTaken ? 0 : 1);
  }
  WayOut *Way = find_if(WaysOut, [&](const WayOut &W) { return W.To == To; });
  if (Way == WaysOut.end()) {
    WaysOut.push_back({From, To, {Values}});
    return true;
  }
  if (Way->Values.back().getUpper() == Values.getLower())
    Way->Values.back() = ConstantRange::getNonEmpty(
        Way->Values.back().getLower(), Values.getUpper());
  else
    Way->Values.push_back(Values);
  return all_of(To->phis(), [&](const PHINode &Phi) {
    return Phi.getIncomingValueForBlock(From) ==
           Phi.getIncomingValueForBlock(Way->From);
  });
}

bool TestTree::read() {
  auto First = rangeBranch(Root);
  if (!First)
    return false;
  Tested = First->Tested;
  if (!all_of(successors(&Root),
              [&](BasicBlock *Next) { return isInnerTest(*Next); }) ||
      !collectTests())
    return false;

  SmallVector<APInt> Cuts;
  for (const ConstantRange &Taken : make_second_range(Tests))
    Cuts.append({Taken.getLower(), Taken.getUpper()});
  sort(Cuts, [](const APInt &A, const APInt &B) { return A.ult(B); });
  Cuts.erase(llvm::unique(Cuts), Cuts.end());
  for (size_t I : seq(Cuts.size()))
    if (!addWayOut(
            ConstantRange::getNonEmpty(Cuts[I], Cuts[(I + 1) % Cuts.size()])))
      return false;
  if (WaysOut.size() != 2)
    return false;
  // LLVM finds patterns, such as letters of either case, in the smaller set.
  if (WaysOut[0].count().ugt(WaysOut[1].count()))
    std::swap(WaysOut[0], WaysOut[1]);
  return WaysOut[0].Values.size() <= MaxRanges;
}

void TestTree::fuse() {
  auto *Old = cast<BranchInst>(Root.getTerminator());
  IRBuilder<> B(Old);
  Value *IsIn = B.getFalse();
  for (const ConstantRange &Range : WaysOut[0].Values)
    IsIn = B.CreateOr(
        B.CreateICmpULT(B.CreateSub(Tested, B.getInt(Range.getLower())),
                        B.getInt(Range.getUpper() - Range.getLower())),
        IsIn);
  B.CreateCondBr(IsIn, WaysOut[0].To, WaysOut[1].To);
  Old->eraseFromParent();
  for (const WayOut &Way : WaysOut)
    for (PHINode &Phi : Way.To->phis())
      Phi.addIncoming(Phi.getIncomingValueForBlock(Way.From), &Root);
}

PreservedAnalyses floey::FuseSetTests::run(Function &F,
                                           FunctionAnalysisManager &) {
  bool Changed = false;
  for (BasicBlock &Block : F)
    if (TestTree Tree(Block); Tree.read()) {
      Tree.fuse();
      Changed = true;
    }
  if (!Changed)
    return PreservedAnalyses::all();
  removeUnreachableBlocks(F);
  return PreservedAnalyses::none();
}
