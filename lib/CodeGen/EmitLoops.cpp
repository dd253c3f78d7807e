// The two copies of a versioned loop, and what LLVM is told of each loop.

#include "FunctionEmitter.h"
#include "Narrowing.h"
#include "floey/LLVMPasses/LLVMPasses.h"

#include "llvm/IR/Dominators.h"
#include "llvm/IR/MDBuilder.h"
#include "llvm/Support/SaveAndRestore.h"
#include "llvm/Transforms/Utils/PromoteMemToReg.h"

using namespace floey;
using llvm::ArrayRef;
using llvm::BasicBlock;
using llvm::SmallVector;
using llvm::Value;

/// A loop that the optimizer copied more often is not unrolled as well.
static constexpr unsigned MaxUnrolledCopies = 8;

/// Notes for each block the innermost loop around it that has two copies.
static void markCopies(ArrayRef<LoopVersion> Versions, const FlowGraph &Flow,
                       std::vector<BlockId> &LoopOf) {
  for (const LoopVersion &Version : Versions) {
    for (BlockId Id : Flow.loopBlocks(Version.Header))
      LoopOf[Id] = Version.Header;
    markCopies(Version.Inner, Flow, LoopOf);
  }
}

void FunctionEmitter::findEscapes() {
  std::vector<BlockId> LoopOfBlock(F.Blocks.size(), NoId);
  markCopies(Plan.Versions, Flow, LoopOfBlock);
  std::vector<BlockId> LoopOfVariable(F.Variables.size(), NoId);
  for (BlockId Id : Flow.order()) {
    const Block &Body = F.Blocks[Id];
    // An arm's parameters are bound where the choice is made.
    BlockId Binder = Id;
    if (Id != StartBlock && F.Blocks[Flow.predecessors(Id)[0]].End.isBranch())
      Binder = Flow.predecessors(Id)[0];
    for (VarId Var : Body.Params)
      LoopOfVariable[Var] = LoopOfBlock[Binder];
    forEachNode(Body, [&](const Decision &D) {
      for (Atom Arg : D.Args)
        if (Arg.isVariable())
          noteUse(Arg.variable(), LoopOfVariable[Arg.variable()], Id);
      if (D.Result != NoId)
        LoopOfVariable[D.Result] = LoopOfBlock[Id];
    });
  }
  findEscapesInGuards(Plan.Versions, LoopOfVariable);
}

/// A guard may read what no decision of its loop does.
void FunctionEmitter::findEscapesInGuards(ArrayRef<LoopVersion> Versions,
                                          ArrayRef<BlockId> LoopOfVariable) {
  for (const LoopVersion &Version : Versions) {
    for (const Guard &Test : Version.Guards)
      for (const Guard::Term &Term : Test.Terms)
        for (const Quantity &Factor : Term.Factors)
          if (Factor.Variable != NoId)
            noteUse(Factor.Variable, LoopOfVariable[Factor.Variable],
                    Version.Header);
    findEscapesInGuards(Version.Inner, LoopOfVariable);
  }
}

void FunctionEmitter::noteUse(VarId Var, BlockId BoundIn, BlockId UsedIn) {
  if (BoundIn != NoId && !Flow.loopContains(BoundIn, UsedIn) &&
      !Escapes.contains(Var))
    Escapes[Var] = {BoundIn, newSlot(typeOf(Var))};
}

void FunctionEmitter::promoteEscapes() {
  if (Escapes.empty())
    return;
  SmallVector<llvm::AllocaInst *> Slots;
  for (const Escape &Escaping : llvm::make_second_range(Escapes))
    Slots.push_back(Escaping.Slot);
  llvm::DominatorTree Dominators(Code);
  llvm::PromoteMemToReg(Slots, Dominators);
}

Value *FunctionEmitter::emitGuard(const Guard &Test) {
  Value *Sum = nullptr;
  for (const Guard::Term &Term : Test.Terms) {
    Value *Product = B.getInt64(Term.Coefficient);
    for (const Quantity &Factor : Term.Factors)
      Product = B.CreateMul(
          Factor.Variable == NoId
              ? viewOf(Factor.Array).Dimensions[Factor.Dimension]
              : B.CreateZExt(valueOf(Atom::ofVariable(Factor.Variable)),
                             B.getInt64Ty()),
          Product);
    Sum = Sum ? B.CreateAdd(Sum, Product) : Product;
  }
  return B.CreateAnd(B.CreateICmpSGE(Sum, B.getInt64(Test.Range.Lo)),
                     B.CreateICmpSLE(Sum, B.getInt64(Test.Range.Hi)));
}

void FunctionEmitter::emitVersioned(const LoopVersion &Version) {
  BlockId Header = Version.Header;
  ArrayRef<BlockId> Blocks = Flow.loopBlocks(Header);
  Values Initial = enterLabel(Header);
  Value *Holds = B.getTrue();
  for (const Guard &Test : Version.Guards)
    Holds = B.CreateAnd(emitGuard(Test), Holds);
  BasicBlock *Unchecked = newBlock("unchecked"), *Checked = newBlock("checked");
  B.CreateCondBr(Holds, Unchecked, Checked,
                 llvm::MDBuilder(B.getContext()).createLikelyBranchWeights());

  llvm::SaveAndRestore Copying(CopiedLoop, Header);
  auto EmitCopy = [&](BasicBlock *Start, ArrayRef<LoopVersion> Inner) {
    for (BlockId Id : Blocks)
      Places[Id] = {};
    B.SetInsertPoint(Start);
    Current = Flow.dominator(Header);
    jump(Header, Initial);
    emitBlocks(Blocks, Inner);
  };
  Guarded.push_back(&Version);
  EmitCopy(Unchecked, Version.Inner);
  Guarded.pop_back();
  llvm::SaveAndRestore FallingBack(IsFallback, true);
  EmitCopy(Checked, {});
}

/// LLVM makes a nest of a loop in which one back edge keeps a variable that
/// another changes. It then makes no vectors or selects of an innermost loop,
/// and neither unrolls nor counts by the counter of any: a variable that starts
/// as a constant, and that every back edge changes.
bool FunctionEmitter::needsLatch(BlockId Header) const {
  SmallVector<ArrayRef<Atom>> Entering, Returning;
  for (BlockId From : Flow.predecessors(Header))
    (Flow.isBackEdge(From, Header) ? Returning : Entering)
        .push_back(F.Blocks[From].End.Test.Args);
  if (Context.Options.Level == 0 || Returning.size() < 2)
    return false;
  if (Flow.isInnermost(Header))
    return true;
  ArrayRef<VarId> Params = F.Blocks[Header].Params;
  return llvm::any_of(llvm::seq(Params.size()), [&](size_t I) {
    return Entering[0][I].isConstant() &&
           llvm::none_of(Returning, [&](ArrayRef<Atom> Args) {
             return Args[I] == Atom::ofVariable(Params[I]);
           });
  });
}

void FunctionEmitter::addLatch(BlockId Header) {
  Place &Loop = Places[Header];
  Loop.Latch = newBlock("again");
  llvm::IRBuilder<> AtLatch(Loop.Latch);
  for (llvm::PHINode *Phi : llvm::make_first_range(Loop.Phis))
    Phi->addIncoming(AtLatch.CreatePHI(Phi->getType(), 2), Loop.Latch);
  AtLatch.CreateBr(Loop.Code)->setMetadata(llvm::LLVMContext::MD_loop,
                                           loopNotes(Header));
}

void FunctionEmitter::jumpToLatch(BlockId Header, ArrayRef<Value *> Args) {
  Place &Loop = Places[Header];
  if (!Loop.Latch)
    addLatch(Header);
  for (auto [Phi, Held, Arg] : llvm::zip(Loop.Latch->phis(), Loop.Phis, Args))
    Phi.addIncoming(narrow(B, Arg, Held.second), B.GetInsertBlock());
  B.CreateBr(Loop.Latch);
  Loop.Latch->moveAfter(B.GetInsertBlock());
  Loop.Latch->getTerminator()->setDebugLoc(B.getCurrentDebugLocation());
}

llvm::MDNode *FunctionEmitter::loopNotes(BlockId Header) {
  SmallVector<llvm::Metadata *> Notes = {nullptr};
  auto Add = [&](llvm::StringRef Name, llvm::Constant *Setting = nullptr) {
    SmallVector<llvm::Metadata *> Parts = {
        llvm::MDString::get(B.getContext(), Name)};
    if (Setting)
      Parts.push_back(llvm::ConstantAsMetadata::get(Setting));
    Notes.push_back(llvm::MDNode::get(B.getContext(), Parts));
  };
  SourceLoc Loc = F.Blocks[Header].Loc;
  if (Context.Debug)
    Notes.push_back(Context.Debug->locate(Scope, Loc));
  // SimplifyCFG drops a node that holds nothing but positions.
  if (Context.Options.OnLLVMRemark)
    Add("floey.loop");
  if (IsFallback) {
    // A copy that seldom runs is not worth the compiler's time.
    Add(FallbackNote);
  } else if (Loc.isValid() && LoopsAt[Loc.Offset] > MaxUnrolledCopies) {
    Add("llvm.loop.unroll.runtime.disable");
    Add("llvm.loop.interleave.count", B.getInt32(1));
  }
  if (Notes.size() == 1)
    return nullptr;
  llvm::MDNode *Loop = llvm::MDNode::getDistinct(B.getContext(), Notes);
  Loop->replaceOperandWith(0, Loop);
  return Loop;
}
