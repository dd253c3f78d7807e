// An object is contiguous, so once two runs of its bytes have passed, all that
// lies between them has. That holds until something may have been freed. A
// later check beyond those bytes is one comparison with a constant.
//
// The checks in one block merge, as the program can show nothing between them.

#include "PlanChecks.h"

#include "llvm/ADT/DepthFirstIterator.h"
#include "llvm/Analysis/IteratedDominanceFrontier.h"
#include "llvm/Analysis/ValueTracking.h"
#include "llvm/IR/PatternMatch.h"

using namespace floey;
using namespace floey::memory;
using namespace llvm;

namespace {

/// What holds after the instruction From.
struct Fact {
  Instruction *From = nullptr;
  /// The latest call that may have freed, or the block where several meet.
  Value *Epoch = nullptr;
  Value *Size = nullptr;
  /// The bytes from Low to High have passed. Origin lies among them, and is At
  /// bytes into the object. All count from the pointer plus the variable.
  Value *At = nullptr;
  int64_t Origin = 0, Low = 0, High = 0;
};

class Planner {
public:
  Planner(Arithmetic &Compute, const ObjectLives &Lives,
          DominatorTree &Dominators, bool MayMerge)
      : Compute(Compute), Lives(Lives), Dominators(Dominators),
        MayMerge(MayMerge) {}

  std::vector<CheckGroup> run(Function &F);

private:
  using Key = std::pair<Value *, Value *>;

  void gather(BasicBlock &Block);
  void planBlock(BasicBlock &Block);
  const Fact *find(SmallVectorImpl<Fact> &Stack, Instruction *User) const;
  Value *sizeOf(Check &First);
  Value *placeOf(Value *Pointer, const CheckGroup &Group);
  void plan(CheckGroup &Group);

  Arithmetic &Compute;
  const ObjectLives &Lives;
  DominatorTree &Dominators;
  const bool MayMerge;
  std::vector<CheckGroup> Groups;
  Value *Epoch = nullptr;
  /// The facts of the dominators, the nearest last.
  DenseMap<Key, SmallVector<Fact, 1>> Passed;
  DenseMap<Value *, SmallVector<Fact, 1>> Sizes;
  DenseMap<Value *, Value *> EpochOfAllocation;
};

} // namespace

void Planner::gather(BasicBlock &Block) {
  SmallDenseMap<Key, size_t> Open;
  bool SeesStores = false;
  for (Instruction &I : Block) {
    auto *Checked = dyn_cast<Check>(&I);
    if (!Checked) {
      if (!isGuaranteedToTransferExecutionToSuccessor(&I) ||
          Lives.mayResize(I) || (SeesStores && I.mayWriteToMemory()))
        Open.clear();
      continue;
    }
    SeesStores = !Checked->onlyAccessesInaccessibleMemory();
    const auto [Variable, Low] = splitOffset(Checked->offset());
    const int64_t High = Low + Checked->count();
    const auto [Entry, IsNew] =
        Open.try_emplace({Checked->pointer(), Variable}, Groups.size());
    if (IsNew || !MayMerge) {
      Groups.push_back({{Checked}, Variable, Low, High});
      continue;
    }
    CheckGroup &Group = Groups[Entry->second];
    Group.Checks.push_back(Checked);
    Group.Low = std::min(Group.Low, Low);
    Group.High = std::max(Group.High, High);
  }
}

const Fact *Planner::find(SmallVectorImpl<Fact> &Stack,
                          Instruction *User) const {
  while (!Stack.empty() && !Dominators.dominates(Stack.back().From, User))
    Stack.pop_back();
  return !Stack.empty() && Stack.back().Epoch == Epoch ? &Stack.back()
                                                       : nullptr;
}

Value *Planner::sizeOf(Check &First) {
  Value *Pointer = First.pointer();
  if (const auto Placed = placedSize(*First.getModule(), Pointer))
    return Compute.constant(*Placed);
  // Once a check has passed, the object is there, and no allocation changes it.
  if (const Fact *Known = find(Sizes[Pointer], &First))
    return Known->Size;
  Value *Size = nullptr;
  if (EpochOfAllocation.lookup(Pointer) == Epoch &&
      isKnownNonZero(Pointer, SimplifyQuery(First.getDataLayout(), &Dominators,
                                            nullptr, &First)))
    Size = cast<CallInst>(Pointer)->getArgOperand(AllocatedSizeOperand);
  else
    Size = Compute.loadSizeOf(Pointer);
  Sizes[Pointer].push_back({&First, Epoch, Size});
  return Size;
}

/// How far into its object the group's first byte lies.
Value *Planner::placeOf(Value *Pointer, const CheckGroup &Group) {
  using namespace PatternMatch;
  Value *Low = Compute.constant(Group.Low);
  Value *Variable = Group.Variable, *Index = nullptr;
  // An address takes in a scaled index only if nothing else uses the product.
  if (ConstantInt *Bits = nullptr;
      Variable && match(Variable, m_Shl(m_Value(Index), m_ConstantInt(Bits))) &&
      Bits->getValue().ule(3))
    Variable = Compute.apply(Instruction::Shl, Index, Bits);
  if (EpochOfAllocation.contains(Pointer))
    return Variable ? Compute.add(Variable, Low) : Low;
  Value *Start = Compute.startOf(Pointer);
  // A byte before the object wraps to a place that is past its end.
  if (!Group.Variable)
    return Compute.low32(Compute.add(Compute.subtract(Pointer, Start), Low));
  Value *Fixed =
      Compute.add(Compute.subtract(Compute.low32(Pointer), Start), Low);
  Value *Moved = nullptr;
  if (match(Group.Variable, m_Sub(m_Value(Moved), m_Specific(Pointer))))
    return Compute.add(Compute.subtract(Fixed, Pointer), Moved);
  return Compute.add(Fixed, Variable);
}

void Planner::plan(CheckGroup &Group) {
  Check &First = *Group.Checks.front();
  SmallVector<Fact, 1> &Stack = Passed[{First.pointer(), Group.Variable}];
  const Fact *Before = find(Stack, &First);
  if (Before && Before->Low <= Group.Low && Group.High <= Before->High)
    return;
  Fact Now =
      Before ? *Before : Fact{nullptr,       Epoch,
                              sizeOf(First), placeOf(First.pointer(), Group),
                              Group.Low,     Group.Low,
                              Group.Low};
  IRBuilder<> B(&First);
  auto FailIf = [&](Value *Test) {
    if (Test != B.getFalse())
      Group.Fails.push_back(Test);
  };
  const int64_t Count = Group.High - Group.Low;
  if (!Before &&
      (Count == 1 || (Group.Variable && Compute.isHoisted(Now.Size)))) {
    FailIf(B.CreateICmpUGE(Now.At,
                           Compute.subtractDownToZero(Now.Size, Count - 1)));
  } else {
    // Only these places can be negative.
    if (!Before && (Group.Variable || (isa<Constant>(Now.At) && Group.Low < 0)))
      FailIf(B.CreateICmpULT(Now.Size, Now.At));
    if (Group.Low < Now.Low)
      FailIf(B.CreateICmpSLT(Now.At, B.getInt64(Now.Origin - Group.Low)));
    if (Group.High > Now.High)
      FailIf(B.CreateICmpSLT(Compute.subtract(Now.Size, Now.At),
                             B.getInt64(Group.High - Now.Origin)));
  }
  if (Group.Variable) {
    Group.At = Now.At;
    Group.Origin = Now.Origin;
  }
  Now.From = &First;
  Now.Low = std::min(Now.Low, Group.Low);
  Now.High = std::max(Now.High, Group.High);
  Stack.push_back(Now);
}

void Planner::planBlock(BasicBlock &Block) {
  size_t Next = Groups.size();
  gather(Block);
  for (Instruction &I : make_early_inc_range(Block)) {
    Compute.moveTo(&I);
    if (Next < Groups.size() && Groups[Next].Checks.front() == &I) {
      plan(Groups[Next++]);
    } else if (isa<Address, Size>(I)) {
      Value *Pointer = I.getOperand(0);
      I.replaceAllUsesWith(isa<Size>(I) ? Compute.loadSizeOf(Pointer)
                                        : Compute.addressOf(Pointer));
    } else if (Lives.mayFree(I)) {
      Epoch = &I;
    } else if (isAllocation(&I)) {
      EpochOfAllocation[&I] = Epoch;
    }
  }
}

std::vector<CheckGroup> Planner::run(Function &F) {
  SmallPtrSet<BasicBlock *, 16> Freeing;
  for (BasicBlock &Block : F)
    if (any_of(Block, [&](const Instruction &I) { return Lives.mayFree(I); }))
      Freeing.insert(&Block);
  ForwardIDFCalculator Frontier(Dominators);
  Frontier.setDefiningBlocks(Freeing);
  SmallVector<BasicBlock *> Found;
  Frontier.calculate(Found);
  const DenseSet<BasicBlock *> Joins(Found.begin(), Found.end());

  DenseMap<DomTreeNode *, Value *> EpochAfter;
  for (DomTreeNode *Node : depth_first(Dominators.getRootNode())) {
    BasicBlock *Block = Node->getBlock();
    Epoch = !Node->getIDom() || Joins.contains(Block)
                ? Block
                : EpochAfter[Node->getIDom()];
    planBlock(*Block);
    EpochAfter[Node] = Epoch;
  }
  return std::move(Groups);
}

std::vector<CheckGroup> floey::memory::planChecks(Function &F,
                                                  Arithmetic &Compute,
                                                  const ObjectLives &Lives,
                                                  DominatorTree &Dominators,
                                                  bool MayMerge) {
  return Planner(Compute, Lives, Dominators, MayMerge).run(F);
}
