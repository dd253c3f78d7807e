// Traces each pointer back through moves and joins to its *root*, whose object
// it shares unless a move went astray. Then
//
//  - a check of it becomes one of the root, whose size is looked up once;
//  - a small move becomes an addition wherever a check has shown the pointer to
//    be near an object, since there it cannot go astray.
//
// So a pointer that steps through an array is an induction variable to LLVM.

#include "Loops.h"
#include "Operations.h"

#include "llvm/ADT/PostOrderIterator.h"
#include "llvm/IR/Dominators.h"
#include "llvm/IR/Module.h"

using namespace floey;
using namespace floey::memory;
using namespace llvm;

/// These keep the time linear.
static constexpr unsigned MostRounds = 16, MostWitnesses = 16, MostSteps = 8;

/// No offset of so few bits leads from the stray pointer into an object.
static constexpr unsigned HarmlessBits = 57;

namespace {

class Tracer {
public:
  Tracer(Function &F, DominatorTree &Dominators);
  bool run();

private:
  Value *rootOf(Value *V) const { return Roots.lookup(V) ? Roots.at(V) : V; }
  bool findRoots();
  bool useRoot(Instruction &I);
  bool makePlain(Move &Moved);

  DominatorTree &Dominators;
  /// Moves, phis and selects; and checks and addresses. In reverse post-order.
  SmallVector<Instruction *> Derived, Accesses;
  DenseMap<Value *, Value *> Roots;
  /// For a pointer and a variable offset, or null: the checks near their sum.
  DenseMap<std::pair<Value *, Value *>, SmallVector<Check *, 2>> Witnesses;
};

} // namespace

Tracer::Tracer(Function &F, DominatorTree &Dominators)
    : Dominators(Dominators) {
  for (BasicBlock *Block : ReversePostOrderTraversal<Function *>(&F))
    for (Instruction &I : *Block) {
      if (isa<Move, PHINode, SelectInst>(I) && I.getType()->isIntegerTy(64))
        Derived.push_back(&I);
      if (isa<Check, Address>(I))
        Accesses.push_back(&I);
      auto *Checked = dyn_cast<Check>(&I);
      if (!Checked)
        continue;
      auto &Near = Witnesses[{Checked->pointer(),
                              splitOffset(Checked->offset()).Variable}];
      if (Near.size() < MostWitnesses &&
          (Near.empty() || !Dominators.dominates(Near.back(), Checked)))
        Near.push_back(Checked);
    }
}

static iterator_range<Use *> sourcesOf(Instruction &I) {
  if (isa<Move>(I))
    return {I.op_begin(), I.op_begin() + 1};
  return {I.op_begin() + (isa<SelectInst>(I) ? 1 : 0), I.op_end()};
}

/// Each round takes a join to have the root of a source that comes before it.
/// One whose sources then differ is its own root from there on.
bool Tracer::findRoots() {
  const DenseSet<Value *> IsDerived(Derived.begin(), Derived.end());
  DenseSet<Value *> OwnRoots;
  for (unsigned Round = 0; Round < MostRounds; ++Round) {
    Roots.clear();
    auto IsKnown = [&](Value *V) {
      return !IsDerived.contains(V) || Roots.contains(V);
    };
    auto Disagrees = [&](Instruction *I, Value *Root) {
      return Root != I && any_of(sourcesOf(*I), [&](Value *Source) {
               return IsKnown(Source) && rootOf(Source) != Root;
             });
    };
    for (Instruction *I : Derived) {
      Value *Root = rootOf(*find_if(sourcesOf(*I), IsKnown));
      if (Disagrees(I, Root))
        OwnRoots.insert(I);
      Roots[I] = OwnRoots.contains(I) ? I : Root;
    }
    const size_t Before = OwnRoots.size();
    for (Instruction *I : Derived)
      if (Disagrees(I, Roots[I]))
        OwnRoots.insert(I);
    if (OwnRoots.size() == Before)
      return true;
  }
  return false;
}

bool Tracer::useRoot(Instruction &I) {
  Value *Pointer = I.getOperand(0), *Root = rootOf(Pointer);
  if (Root == Pointer || isa<UndefValue>(Root))
    return false;
  IRBuilder<> B(&I);
  if (auto *Checked = dyn_cast<Check>(&I)) {
    if (!fitsBits(Checked->offset(), HarmlessBits))
      return false;
    Checked->reset(
        Root, addOffsets(I, B.CreateSub(Pointer, Root), Checked->offset()));
    return true;
  }
  if (!isa<PHINode>(Pointer))
    return false;
  Value *Origin = B.CreatePtrAdd(emitMemoryAddress(B, Root), B.CreateNeg(Root));
  I.replaceAllUsesWith(B.CreatePtrAdd(Origin, Pointer));
  I.eraseFromParent();
  return true;
}

bool Tracer::makePlain(Move &Moved) {
  // Going up a chain of moves, Near gathers the checks that show its end to be
  // close to an object, while every step so far is small.
  SmallVector<Check *> Near;
  SmallVector<Value *> Steps;
  Value *Start = &Moved;
  bool IsAlwaysNear = false;
  for (int64_t Distance = 0; isa<Move>(Start) && Steps.size() < MostSteps;) {
    auto *Step = cast<Move>(Start);
    const auto [Variable, Constant] = splitOffset(Step->offset());
    Distance += std::abs(Constant);
    if (Distance > SmallOffset)
      break;
    Steps.push_back(Step->offset());
    Start = Step->pointer();
    if (Variable)
      append_range(Near, Witnesses.lookup({Start, Variable}));
    if (Variable && !fitsBits(Variable, Log2_64(SmallOffset / MostSteps)))
      break;
    append_range(Near, Witnesses.lookup({Start, nullptr}));
    IsAlwaysNear = isAllocation(Start);
  }
  Value *Sum = nullptr;
  for (Use &Used : make_early_inc_range(Moved.uses())) {
    if (!IsAlwaysNear && none_of(Near, [&](const Check *Witness) {
          return Dominators.dominates(Witness, Used);
        }))
      continue;
    if (!Sum) {
      IRBuilder<> B(&Moved);
      Sum = Start;
      for (Value *Step : reverse(Steps))
        Sum = B.CreateNSWAdd(Sum, Step);
    }
    Used.set(Sum);
  }
  return Sum != nullptr;
}

bool Tracer::run() {
  if (none_of(Derived, IsaPred<Move>))
    return false;
  bool Changed = false;
  if (findRoots())
    for (Instruction *I : Accesses)
      Changed |= useRoot(*I);
  // Last first, while the moves before each are still there to be followed.
  for (Instruction *I : reverse(Derived))
    if (auto *Moved = dyn_cast<Move>(I)) {
      Changed |= makePlain(*Moved);
      if (Moved->use_empty())
        Moved->eraseFromParent();
    }
  return Changed;
}

bool floey::memory::tracePointers(Function &F, DominatorTree &Dominators) {
  return Tracer(F, Dominators).run();
}
