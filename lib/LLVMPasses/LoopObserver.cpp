#include "LoopObserver.h"

#include "floey/LLVMPasses/LLVMPasses.h"

#include "llvm/ADT/Any.h"
#include "llvm/Analysis/LoopInfo.h"
#include "llvm/IR/DebugInfoMetadata.h"
#include "llvm/IR/Dominators.h"
#include "llvm/IR/Instructions.h"
#include "llvm/IR/Module.h"
#include "llvm/IR/PassInstrumentation.h"

using namespace floey;
using llvm::cast;
using llvm::dyn_cast;
using llvm::isa;

/// What a branch, switch or select decides on.
static const llvm::Value *conditionOf(const llvm::Instruction &I) {
  if (const auto *Branch = dyn_cast<llvm::BranchInst>(&I))
    return Branch->isConditional() ? Branch->getCondition() : nullptr;
  if (const auto *Switch = dyn_cast<llvm::SwitchInst>(&I))
    return Switch->getCondition();
  const auto *Select = dyn_cast<llvm::SelectInst>(&I);
  return Select ? Select->getCondition() : nullptr;
}

static llvm::SmallVector<const llvm::Instruction *>
backEdgesOf(const llvm::Loop &L) {
  llvm::SmallVector<const llvm::Instruction *> Jumps;
  for (const llvm::BasicBlock *From : llvm::predecessors(L.getHeader()))
    if (L.contains(From))
      Jumps.push_back(From->getTerminator());
  return Jumps;
}

static llvm::MDNode *notesOf(const llvm::Instruction &Jump) {
  return Jump.getMetadata(llvm::LLVMContext::MD_loop);
}

/// Lowering's copy for when an index may be out of range, which every build of
/// a comparison has alike.
static bool isFallback(const llvm::Instruction *Jump) {
  return llvm::findOptionMDForLoopID(notesOf(*Jump), FallbackNote) != nullptr;
}

SourceLoc LoopObserver::loopClosedBy(const llvm::Instruction &Jump) const {
  if (const llvm::MDNode *Notes = notesOf(Jump))
    for (const llvm::MDOperand &Operand : Notes->operands())
      if (const auto *Where = dyn_cast<llvm::DILocation>(Operand))
        return Locate(*Where);
  return {};
}

SourceLoc LoopObserver::locate(const llvm::Loop &L) const {
  for (const llvm::Instruction *Jump : backEdgesOf(L)) {
    if (SourceLoc Where = loopClosedBy(*Jump); Where.isValid())
      return Where;
    if (auto Known = BackEdges.find(Jump->getDebugLoc().get());
        Known != BackEdges.end())
      return Known->second;
  }
  return {};
}

void LoopObserver::rememberBackEdges(const llvm::Function &F) {
  for (const llvm::BasicBlock &Block : F) {
    const llvm::Instruction &Jump = *Block.getTerminator();
    SourceLoc Where = loopClosedBy(Jump);
    if (Where.isValid() && Jump.getDebugLoc())
      BackEdges[Jump.getDebugLoc().get()] = Where;
  }
}

void LoopObserver::rememberTests(const llvm::Loop &L) {
  Preheader = L.getLoopPreheader();
  Tests.clear();
  for (const llvm::BasicBlock *Block : L.blocks())
    for (const llvm::Instruction &I : *Block)
      if (const llvm::Value *Condition = conditionOf(I))
        if (const llvm::DILocation *Where = I.getDebugLoc().get())
          Tests.push_back({Condition, Locate(*Where)});
}

SourceLoc LoopObserver::placeOfTest(const llvm::Value &Condition) const {
  const llvm::Value *Tested = &Condition;
  if (const auto *Frozen = dyn_cast<llvm::FreezeInst>(Tested))
    Tested = Frozen->getOperand(0);
  for (const Test &T : Tests)
    if (T.Condition == Tested && T.Loc.isValid())
      return T.Loc;
  // A part of a larger condition.
  const auto *Part = dyn_cast<llvm::Instruction>(Tested);
  return Part && Part->getDebugLoc() ? Locate(*Part->getDebugLoc()) : Current;
}

/// Names the parameter that \p Condition comes from, if there is just one.
static std::string describeTest(const llvm::Value &Condition) {
  auto IsVariable = [](const llvm::Value *V) {
    return !isa<llvm::Constant>(V);
  };
  const llvm::Value *Source = &Condition;
  while (isa<llvm::FreezeInst, llvm::CastInst, llvm::CmpInst,
             llvm::BinaryOperator>(Source)) {
    auto Operands = cast<llvm::User>(Source)->operands();
    if (llvm::count_if(Operands, IsVariable) != 1)
      break;
    Source = *llvm::find_if(Operands, IsVariable);
  }
  return isa<llvm::Argument>(Source) && Source->hasName()
             ? ("a test of '" + Source->getName() + "'").str()
             : "an invariant test";
}

// The pass puts each test at the end of the preheader, and splits a new
// preheader off for the next. A preheader has one successor, so any test at the
// end of the old one is new.
void LoopObserver::reportUnswitchedTests() const {
  for (const llvm::BasicBlock *Block = Preheader; Block;) {
    const llvm::Value *Condition = conditionOf(*Block->getTerminator());
    if (!Condition)
      return;
    Handler({.Pass = "simple-loop-unswitch",
             .Loc = placeOfTest(*Condition),
             .Loop = Current,
             .Message = "unswitched " + describeTest(*Condition)});
    const llvm::BasicBlock *Next = nullptr;
    for (const llvm::BasicBlock *Successor : llvm::successors(Block))
      if (Successor->getSinglePredecessor() == Block &&
          Successor->size() == 1 && conditionOf(Successor->front()))
        Next = Successor;
    Block = Next;
  }
}

void LoopObserver::attach(llvm::PassInstrumentationCallbacks &Callbacks) {
  Callbacks.registerBeforeNonSkippedPassCallback(
      [this](llvm::StringRef Pass, const llvm::Any &Unit) {
        const auto *const *L = llvm::any_cast<const llvm::Loop *>(&Unit);
        Current = L ? locate(**L) : SourceLoc();
        if (L && Pass == "SimpleLoopUnswitchPass")
          rememberTests(**L);
        if (Pass == "LoopVectorizePass")
          rememberBackEdges(*llvm::any_cast<const llvm::Function *>(Unit));
      });
  auto Finish = [this] {
    reportUnswitchedTests();
    Preheader = nullptr;
    Current = {};
  };
  Callbacks.registerAfterPassCallback([Finish](auto &&...) { Finish(); });
  Callbacks.registerAfterPassInvalidatedCallback(
      [Finish](auto &&...) { Finish(); });
}

void LoopObserver::reportLoops(llvm::Module &M) const {
  for (llvm::Function &F : M) {
    if (F.isDeclaration())
      continue;
    llvm::DominatorTree Dominators(F);
    llvm::LoopInfo Loops(Dominators);
    for (const llvm::Loop *L : Loops.getLoopsInPreorder()) {
      SourceLoc Where = locate(*L);
      // A loop with several back edges may have been split into a nest.
      bool IsPart = !L->isOutermost() && locate(*L->getParentLoop()) == Where;
      if (Where.isValid() && !IsPart &&
          llvm::none_of(backEdgesOf(*L), isFallback))
        Handler({.Pass = "loops",
                 .Loc = Where,
                 .Loop = Where,
                 .Message = "a copy of this loop remains"});
    }
  }
}
