// Turns the operations on checked memory into plain code, after all of LLVM's
// passes. Until here they have split no block and cost no pass much time.

#include "../Passes.h"
#include "PlanChecks.h"

#include "floey/Runtime/Pointers.h"

#include "llvm/IR/InstIterator.h"
#include "llvm/IR/MDBuilder.h"
#include "llvm/Transforms/Utils/BasicBlockUtils.h"
#include "llvm/Transforms/Utils/Local.h"
#include "llvm/Transforms/Utils/LoopUtils.h"

using namespace floey;
using namespace floey::memory;
using namespace llvm;

/// Gives the end of a new block that runs before \p I if \p Test holds.
static Instruction *splitRare(Value *Test, Instruction &I, bool Ends) {
  return SplitBlockAndInsertIfThen(
      Test, I.getIterator(), Ends,
      MDBuilder(I.getContext()).createUnlikelyBranchWeights());
}

static void expand(const CheckGroup &Group, ModuleParts &Parts) {
  Check &First = *Group.Checks.front();
  SmallVector<ModuleParts::Access> Accesses;
  for (const Check *Each : Group.Checks)
    Accesses.push_back({splitOffset(Each->offset()).Constant - Group.Origin,
                        Each->count(), Each->where()});
  IRBuilder<> B(splitRare(Group.Fails.front(), First, /*Ends=*/true));
  B.SetCurrentDebugLocation(First.getDebugLoc());
  Parts.emitFailure(B, First.pointer(), Group.At, Accesses);
  for (Value *Test : drop_begin(Group.Fails)) {
    if (auto *Comparison = dyn_cast<Instruction>(Test))
      Comparison->moveBefore(*First.getParent(), First.getIterator());
    SplitBlockAndInsertIfThen(
        Test, First.getIterator(), /*Unreachable=*/true,
        MDBuilder(B.getContext()).createUnlikelyBranchWeights(), nullptr,
        nullptr, B.GetInsertBlock());
  }
}

/// Whether adding \p Offset to \p Pointer, which gives \p Sum, changes the
/// upper half.
static Value *carries(IRBuilder<> &B, Value *Pointer, Value *Offset,
                      Value *Sum) {
  if (!isSmall(Offset))
    return B.CreateIsNotNull(B.CreateLShr(B.CreateXor(Sum, Pointer), 32));
  const int64_t Step = cast<ConstantInt>(Offset)->getSExtValue();
  Value *Low = B.CreateTrunc(Sum, B.getInt32Ty());
  Value *Bound = B.getInt32(static_cast<uint32_t>(Step));
  return Step >= 0 ? B.CreateICmpULT(Low, Bound) : B.CreateICmpUGE(Low, Bound);
}

static void expand(Move &Moved) {
  IRBuilder<> B(&Moved);
  BasicBlock *Before = Moved.getParent();
  Value *Sum = B.CreateAdd(Moved.pointer(), Moved.offset());
  B.SetInsertPoint(splitRare(carries(B, Moved.pointer(), Moved.offset(), Sum),
                             Moved, /*Ends=*/false));
  // Frozen, it keeps the pointer's register free for the sum.
  Value *Pointer = B.CreateSub(B.CreateFreeze(Sum), Moved.offset());
  Value *Bias = B.getInt64(int64_t{1} << FloeyObjectShift);
  Value *AreSmall = B.CreateIsNull(B.CreateLShr(
      B.CreateOr(B.CreateAdd(Pointer, Bias), B.CreateAdd(Sum, Bias)),
      FloeyObjectShift + 1));
  Value *Rare = B.CreateSelect(AreSmall, Sum, B.getInt64(FLOEY_STRAY_POINTER));
  BasicBlock *RareBlock = B.GetInsertBlock();
  B.SetInsertPoint(&Moved);
  PHINode *Result = B.CreatePHI(B.getInt64Ty(), 2);
  Result->addIncoming(Sum, Before);
  Result->addIncoming(Rare, RareBlock);
  Moved.replaceAllUsesWith(Result);
}

static void expand(Function &F, ModuleParts &Parts, const ObjectLives &Lives,
                   bool Optimizes) {
  removeUnreachableBlocks(F);
  DominatorTree Dominators(F);
  LoopInfo Loops;
  if (Optimizes)
    Loops.analyze(Dominators);
  for (Loop *L : Loops.getLoopsInPreorder())
    if (!L->getLoopPreheader())
      InsertPreheaderForLoop(L, &Dominators, &Loops, nullptr, false);
  Arithmetic Compute(Parts, Lives, Dominators, Loops);
  const std::vector<CheckGroup> Groups =
      planChecks(F, Compute, Lives, Dominators, Optimizes);
  DenseMap<Instruction *, const CheckGroup *> Tested;
  for (const CheckGroup &Group : Groups)
    if (!Group.Fails.empty())
      Tested[Group.Checks.front()] = &Group;

  SmallVector<WeakTrackingVH> Operands;
  const SmallVector<Instruction *> Work(
      make_pointer_range(make_filter_range(instructions(F), isOperation)));
  // From the end, a split moves each instruction once.
  for (Instruction *I : reverse(Work)) {
    if (const CheckGroup *Group = Tested.lookup(I))
      expand(*Group, Parts);
    else if (auto *Moved = dyn_cast<Move>(I))
      expand(*Moved);
  }
  for (Instruction *I : Work) {
    append_range(Operands,
                 map_range(cast<CallInst>(I)->args(), std::mem_fn(&Use::get)));
    I->eraseFromParent();
  }
  for (Value *Operand : Operands)
    if (auto *Where = dyn_cast_or_null<GlobalVariable>(Operand);
        Where && Where->use_empty())
      Where->eraseFromParent();
  RecursivelyDeleteTriviallyDeadInstructionsPermissive(Operands);
}

PreservedAnalyses ExpandMemory::run(Module &Code,
                                    ModuleAnalysisManager &) const {
  if (!usesOperations(Code))
    return PreservedAnalyses::all();
  ModuleParts Parts(Code);
  const ObjectLives Lives(Code);
  for (Function &F : Code)
    if (any_of(instructions(F), isOperation))
      expand(F, Parts, Lives, Optimizes);
  Parts.finish();
  for (const StringRef Name : OperationNames)
    if (Function *Operation = Code.getFunction(Name))
      Operation->eraseFromParent();
  return PreservedAnalyses::none();
}
