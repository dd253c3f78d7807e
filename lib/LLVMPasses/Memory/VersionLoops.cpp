// Gives an innermost loop a copy that runs without most of its checks, and a
// guard that chooses it when they are sure to pass:
//
//   loop { check(s, 8); a = load(s + 8); check(a, 4 * i); store(a + 4 * i) }
//   =>
//   a = load(s + 8), if that is in s
//   if (s and a are apart, and 0 .. 4 * n is in a) loop { store(a + 4 * i) }
//   else the loop as it was, which fails where and when it would have

#include "InvariantLoads.h"
#include "Loops.h"
#include "Operations.h"

#include "floey/LLVMPasses/LLVMPasses.h"
#include "floey/Runtime/Pointers.h"

#include "llvm/ADT/MapVector.h"
#include "llvm/Analysis/ScalarEvolutionExpressions.h"
#include "llvm/Config/llvm-config.h"
#include "llvm/IR/IntrinsicInst.h"
#include "llvm/IR/MDBuilder.h"
#include "llvm/Transforms/Utils/BasicBlockUtils.h"
#include "llvm/Transforms/Utils/Cloning.h"
#include "llvm/Transforms/Utils/LoopSimplify.h"
#include "llvm/Transforms/Utils/LoopUtils.h"
#include "llvm/Transforms/Utils/ScalarEvolutionExpander.h"

using namespace floey;
using namespace floey::memory;
using namespace llvm;

/// In instructions. A copy must save a share of the loop's.
static constexpr unsigned LargestLoop = 250, LeastShare = 8;
/// What a trip pays for a test, and for finding an object's size.
static constexpr unsigned TestCost = 3, LookupCost = 6;

namespace {

/// The bytes from Low to High after an offset that is the same on every trip,
/// or grows evenly.
struct Span {
  const SCEV *Offset = nullptr;
  int64_t Low = INT64_MAX, High = INT64_MIN;
  SmallVector<Check *, 2> Checks;
};
using Spans = MapVector<std::pair<Value *, Value *>, Span>;

class Versioner {
public:
  Versioner(Loop &L, Function &F, FunctionAnalysisManager &Analyses)
      : L(L), Dominators(Analyses.getResult<DominatorTreeAnalysis>(F)),
        Loops(Analyses.getResult<LoopAnalysis>(F)),
        Evolution(Analyses.getResult<ScalarEvolutionAnalysis>(F)),
        Fixed(findInvariants(L, Loops, Analyses.getResult<AAManager>(F))),
        B(F.getContext()) {}

  bool pays();
  void run();

private:
  Spans findSpans(PredicatedScalarEvolution &Assumed);
  void forgetMoved();
  BranchInst *copyLoop();
  void require(Value *Test);
  Value *isInObject(Value *Pointer, Value *Offset, int64_t Count);
  void hoistInvariants();
  void requireInObject(Value *Pointer, const Span &Bytes, Value *LastTrip,
                       SCEVExpander &Expander);

  Loop &L;
  DominatorTree &Dominators;
  LoopInfo &Loops;
  ScalarEvolution &Evolution;
  const Invariants Fixed;
  IRBuilder<> B;
  Value *Guard = nullptr;
};

} // namespace

static unsigned sizeOf(const Loop &L) {
  unsigned Size = 0;
  for (const BasicBlock *Block : L.blocks())
    Size += Block->sizeWithoutDebug();
  return Size;
}

static bool isCandidate(const Loop &L) {
  bool HasChecks = false;
  for (const BasicBlock *Block : L.blocks())
    for (const Instruction &I : *Block) {
      HasChecks |= isa<Check>(I);
      // Any other call may make or free an object.
      const auto *Call = dyn_cast<CallInst>(&I);
      if (Call && !Call->onlyReadsMemory() && !isa<IntrinsicInst>(Call))
        return false;
    }
  return HasChecks && L.isInnermost() && sizeOf(L) <= LargestLoop &&
         !findOptionMDForLoop(&L, FallbackNote);
}

static bool mayDivideByZero(const SCEV *Expression) {
  const auto *Division = dyn_cast<SCEVUDivExpr>(Expression);
  return Division && !isa<SCEVConstant>(Division->getRHS());
}

void Versioner::forgetMoved() {
  for (Instruction *I : Fixed.Instructions)
    Evolution.forgetValue(I);
  Evolution.forgetLoop(&L);
  Evolution.forgetBlockAndLoopDispositions();
}

Spans Versioner::findSpans(PredicatedScalarEvolution &Assumed) {
  const SCEV *Count = Assumed.getSymbolicMaxBackedgeTakenCount();
  const bool IsCounted = !isa<SCEVCouldNotCompute>(Count) &&
                         Count->getType()->getIntegerBitWidth() <= 64 &&
                         !SCEVExprContains(Count, mayDivideByZero);
  Spans Found;
  for (BasicBlock *Block : L.blocks())
    for (Instruction &I : *Block) {
      auto *Checked = dyn_cast<Check>(&I);
      if (!Checked || !L.isLoopInvariant(Checked->pointer()))
        continue;
      const auto [Variable, Low] = splitOffset(Checked->offset());
      const SCEV *Offset = Variable ? Evolution.getSCEV(Variable)
                                    : Evolution.getZero(B.getInt64Ty());
      if (!Evolution.isLoopInvariant(Offset, &L)) {
        const SCEVAddRecExpr *Growing =
            IsCounted ? Assumed.getAsAddRec(Variable) : nullptr;
        if (!Growing || Growing->getLoop() != &L || !Growing->isAffine())
          continue;
        Offset = Growing;
      }
      // A division may have rested on a test inside the loop.
      if (SCEVExprContains(Offset, mayDivideByZero))
        continue;
      Span &Bytes = Found[{Checked->pointer(), Variable}];
      Bytes.Offset = Offset;
      Bytes.Low = std::min(Bytes.Low, Low);
      Bytes.High = std::max(Bytes.High, Low + Checked->count());
      Bytes.Checks.push_back(Checked);
    }
  return Found;
}

/// Tries the loop with its invariants outside, and puts them back.
bool Versioner::pays() {
  SmallVector<std::pair<Instruction *, Instruction *>> Moved;
  unsigned Saved = 0;
  SmallVector<std::pair<Use *, Value *>> Redirected;
  forgetMoved();
  for (Instruction *I : Fixed.Instructions) {
    if (auto *Phi = dyn_cast<PHINode>(I)) {
      for (Use &Used : make_early_inc_range(Phi->uses())) {
        Redirected.emplace_back(&Used, Phi);
        Used.set(carriedBy(*Phi, L));
      }
      continue;
    }
    Moved.emplace_back(I, I->getNextNode());
    I->moveBefore(*L.getLoopPreheader(),
                  L.getLoopPreheader()->getTerminator()->getIterator());
    Saved += isa<Address>(I) ? LookupCost : 1;
  }
  forgetMoved();
  {
    PredicatedScalarEvolution Assumed(Evolution, L);
    Saved += TestCost * findSpans(Assumed).size();
  }
  for (auto [I, Next] : reverse(Moved))
    I->moveBefore(*Next->getParent(), Next->getIterator());
  forgetMoved();
  for (auto [Used, Phi] : Redirected)
    Used->set(Phi);
  return Saved * LeastShare >= sizeOf(L);
}

/// Gives the branch that goes to the loop if it is true, and else to the copy.
BranchInst *Versioner::copyLoop() {
  BasicBlock *Before = L.getLoopPreheader();
  BasicBlock *Preheader =
      SplitBlock(Before, Before->getTerminator(), &Dominators, &Loops);
  SmallVector<BasicBlock *> Copies, Exits;
  L.getUniqueExitBlocks(Exits);
  ValueToValueMapTy Map;
  Loop *Copy = cloneLoopWithPreheader(Preheader, Before, &L, Map, ".checked",
                                      &Loops, &Dominators, Copies);
  remapInstructionsInBlocks(Copies, Map);
  for (BasicBlock *Exit : Exits)
    for (PHINode &Phi : Exit->phis()) {
      for (unsigned I = 0, Count = Phi.getNumIncomingValues(); I < Count; ++I) {
        Value *Twin = Map.lookup(Phi.getIncomingValue(I));
        Phi.addIncoming(Twin ? Twin : Phi.getIncomingValue(I),
                        cast<BasicBlock>(Map[Phi.getIncomingBlock(I)]));
      }
      Evolution.forgetLcssaPhiWithNewPredecessor(&L, &Phi);
    }
  auto *Choice =
      BranchInst::Create(Preheader, Copy->getLoopPreheader(), B.getTrue());
  ReplaceInstWithInst(Before->getTerminator(), Choice);
  Choice->setMetadata(LLVMContext::MD_prof,
                      MDBuilder(B.getContext()).createLikelyBranchWeights());
  Dominators.recalculate(*Before->getParent());
  addStringMetadataToLoop(Copy, FallbackNote.str().c_str(), 1);
  Copy->setLoopAlreadyUnrolled();
  return Choice;
}

/// A test for an access that would never run may be poison, and must not spoil
/// the others.
void Versioner::require(Value *Test) {
  if (!isa<FreezeInst, ConstantInt>(Test))
    Test = B.CreateFreeze(Test);
  Guard = Guard ? B.CreateAnd(Guard, Test) : Test;
}

Value *Versioner::isInObject(Value *Pointer, Value *Offset, int64_t Count) {
  Value *At = B.CreateAdd(emitOffsetOf(B, Pointer), Offset);
  return B.CreateICmpULT(At, B.CreateBinaryIntrinsic(Intrinsic::usub_sat,
                                                     emitSize(B, Pointer),
                                                     B.getInt64(Count - 1)));
}

void Versioner::hoistInvariants() {
  forgetMoved();
  SmallVector<std::pair<WeakTrackingVH, WeakTrackingVH>> Pairs;
  for (auto [Read, Written] : Fixed.Apart)
    Pairs.emplace_back(Read, Written);
  for (Instruction *I : Fixed.Instructions) {
    if (auto *Phi = dyn_cast<PHINode>(I)) {
      require(
          B.CreateICmpEQ(Phi->getIncomingValueForBlock(L.getLoopPreheader()),
                         carriedBy(*Phi, L)));
      Phi->replaceAllUsesWith(carriedBy(*Phi, L));
      continue;
    }
    if (isa<LoadInst>(I)) {
      const DataLayout &Layout = I->getDataLayout();
      const Place Read = Place::of(I->getOperand(0), Layout);
      Value *Offset = B.getInt64(Read.Constant);
      for (auto [Index, Scale] : Read.Indices)
        Offset = B.CreateAdd(B.CreateMul(Index, B.getInt64(Scale)), Offset);
      Value *IsSafe = B.CreateFreeze(isInObject(
          Read.Pointer, Offset,
          static_cast<int64_t>(Layout.getTypeStoreSize(I->getType()))));
      require(IsSafe);
      // The first bytes of the memory can always be read.
      I->setOperand(0, B.CreateSelect(IsSafe, I->getOperand(0),
                                      emitMemoryAddress(B, B.getInt64(0))));
    }
    I->moveBefore(*B.GetInsertBlock(), B.GetInsertPoint());
    I->dropPoisonGeneratingAnnotations();
    I->dropUBImplyingAttrsAndMetadata();
    I->updateLocationAfterHoist();
  }
  for (const auto &[Read, Written] : Pairs)
    require(B.CreateIsNotNull(
        B.CreateLShr(B.CreateXor(Read, Written), FloeyObjectShift)));
  forgetMoved();
}

void Versioner::requireInObject(Value *Pointer, const Span &Bytes,
                                Value *LastTrip, SCEVExpander &Expander) {
  auto Expand = [&](const SCEV *Expression) {
    return Expander.expandCodeFor(Expression, B.getInt64Ty(),
                                  B.GetInsertPoint());
  };
  const bool Grows = !Evolution.isLoopInvariant(Bytes.Offset, &L);
  const auto *Growing = Grows ? cast<SCEVAddRecExpr>(Bytes.Offset) : nullptr;
  Value *First = B.CreateAdd(Expand(Grows ? Growing->getStart() : Bytes.Offset),
                             B.getInt64(Bytes.Low));
  require(isInObject(Pointer, First, Bytes.High - Bytes.Low));
  if (!Grows)
    return;
  // With both factors below 2^32, the product does not wrap.
  Value *Step = Expand(Growing->getStepRecurrence(Evolution));
  require(B.CreateICmpULT(B.CreateAdd(Step, B.getInt64(SmallOffset)),
                          B.getInt64(2 * SmallOffset)));
  require(isInObject(Pointer, B.CreateAdd(First, B.CreateMul(Step, LastTrip)),
                     Bytes.High - Bytes.Low));
}

void Versioner::run() {
  BranchInst *Choice = copyLoop();
  B.SetInsertPoint(Choice);
  hoistInvariants();

  PredicatedScalarEvolution Assumed(Evolution, L);
  const Spans Found = findSpans(Assumed);
#if LLVM_VERSION_MAJOR >= 22
  SCEVExpander Expander(Evolution, "guard");
#else
  SCEVExpander Expander(Evolution, Choice->getDataLayout(), "guard");
#endif
  Value *LastTrip = nullptr;
  for (const auto &[Key, Bytes] : Found) {
    if (!LastTrip && !Evolution.isLoopInvariant(Bytes.Offset, &L)) {
      const SCEV *Count = Assumed.getSymbolicMaxBackedgeTakenCount();
      Value *Exact = Expander.expandCodeFor(Count, Count->getType(), Choice);
      LastTrip = B.CreateZExtOrTrunc(Exact, B.getInt64Ty());
      require(B.CreateICmpULE(LastTrip, B.getInt64(UINT32_MAX)));
    }
    requireInObject(Key.first, Bytes, LastTrip, Expander);
  }
  if (LastTrip) {
    require(B.CreateNot(
        Expander.expandCodeForPredicate(&Assumed.getPredicate(), Choice)));
    // The guard has shown that C's ints do not wrap in these addresses.
    for (BasicBlock *Block : L.blocks())
      for (Instruction &I : *Block) {
        Value *Old = getLoadStorePointerOperand(&I);
        const SCEV *Even = Old ? Assumed.getSCEV(Old) : nullptr;
        if (Old && isa<SCEVAddRecExpr>(Even) &&
            Even != Evolution.getSCEV(Old) && Expander.isSafeToExpand(Even))
          I.replaceUsesOfWith(Old,
                              Expander.expandCodeFor(Even, Old->getType(), &I));
      }
  }
  for (const auto &[Key, Bytes] : Found)
    for (Check *Checked : Bytes.Checks)
      Checked->eraseFromParent();
  if (Guard)
    Choice->setCondition(Guard);
  Evolution.forgetTopmostLoop(&L);
}

bool floey::memory::versionLoops(Function &F,
                                 FunctionAnalysisManager &Analyses) {
  Function *Checks = F.getParent()->getFunction(CheckName);
  if (!Checks)
    return false;
  // LLVM counts the trips of few loops that a call may leave. A check that
  // fails only cuts them short.
  Checks->setWillReturn();
  auto &Loops = Analyses.getResult<LoopAnalysis>(F);
  bool Changed = false;
  for (Loop *L : Loops.getLoopsInPreorder()) {
    if (!isCandidate(*L))
      continue;
    auto &Dominators = Analyses.getResult<DominatorTreeAnalysis>(F);
    auto &Evolution = Analyses.getResult<ScalarEvolutionAnalysis>(F);
    Changed |= simplifyLoop(L, &Dominators, &Loops, &Evolution, nullptr,
                            nullptr, /*PreserveLCSSA=*/false);
    if (!L->isLoopSimplifyForm() || !L->isSafeToClone())
      continue;
    Changed |= formLCSSA(*L, Dominators, &Loops, &Evolution);
    if (Versioner Copier(*L, F, Analyses); Copier.pays()) {
      Copier.run();
      Changed = true;
    }
  }
  Checks->removeFnAttr(Attribute::WillReturn);
  return Changed;
}
