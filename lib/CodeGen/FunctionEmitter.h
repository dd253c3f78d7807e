// Emits the body of one function. Each variable is an LLVM value, and each
// label a block whose phis are its parameters.

#ifndef FLOEY_LIB_CODEGEN_FUNCTIONEMITTER_H
#define FLOEY_LIB_CODEGEN_FUNCTIONEMITTER_H

#include "ModuleContext.h"

#include "floey/IR/FlowGraph.h"

namespace floey {

class FunctionEmitter {
public:
  FunctionEmitter(ModuleContext &Context, FunctionId Id);
  void run();

private:
  using Value = llvm::Value;
  using Values = llvm::SmallVector<Value *, 4>;

  /// Where the code of a block goes.
  struct Place {
    llvm::BasicBlock *Code = nullptr;
    /// Of a label's parameters.
    llvm::SmallVector<std::pair<llvm::PHINode *, Width>, 2> Phis;
    /// Of a loop: what its back edges tell LLVM.
    llvm::MDNode *LoopNotes = nullptr;
    /// Of a loop: whether, and where, its back edges meet before they go round.
    bool NeedsLatch = false;
    llvm::BasicBlock *Latch = nullptr;
    DebugInfo::Scope Scope;
  };
  /// A variable of a loop with two copies that is used after the loop. It goes
  /// through a slot, which is turned into phis at the end.
  struct Escape {
    BlockId Loop = NoId;
    llvm::AllocaInst *Slot = nullptr;
  };
  struct ArrayView {
    Value *Elements = nullptr;
    Values Dimensions;
    /// Of the function's own arrays.
    Value *Count = nullptr;
    /// The room in the frame, if any. Elements that are not there are on the
    /// heap.
    Value *InFrame = nullptr;
  };

  // EmitFlow.cpp
  void anchorBreakpoint();
  void bindParameters();
  void emitBlocks(llvm::ArrayRef<BlockId> Blocks,
                  llvm::ArrayRef<LoopVersion> Versions);
  Place &placeOf(BlockId Id);
  Values enterLabel(BlockId Id);
  void emitBlock(BlockId Id);
  void emitDecision(const Decision &D);
  void jump(BlockId Label, llvm::ArrayRef<Value *> Args);
  void emitCase(const BlockEnd &End);
  void branchOn(Value *Selector, const BlockEnd &End,
                llvm::function_ref<Values(unsigned Branch)> ArmValues);
  void finishArms(const BlockEnd &End, llvm::ArrayRef<llvm::BasicBlock *> Heads,
                  llvm::function_ref<Values(unsigned Branch)> ArmValues);

  Value *valueOf(Atom A);
  Values valuesOf(llvm::ArrayRef<Atom> Atoms);
  void define(VarId Var, Value *V, unsigned Parameter = 0);
  llvm::Type *typeOf(VarId Var);
  uint32_t hintsOf(const Decision &D) const;
  Width widthOf(VarId Var) const;
  void moveTo(SourceLoc Loc);
  llvm::BasicBlock *newBlock(const llvm::Twine &Name);
  llvm::AllocaInst *newSlot(llvm::Type *Type);
  /// Goes on where \p Fine holds; elsewhere \p Fail ends the program.
  void check(Value *Fine, llvm::function_ref<void()> Fail);
  /// For a runtime function that takes the position and then \p Details.
  void check(Value *Fine, llvm::StringRef Failure, SourceLoc Loc,
             llvm::ArrayRef<Value *> Details = {});

  // EmitLoops.cpp
  void findEscapes();
  void findEscapesInGuards(llvm::ArrayRef<LoopVersion> Versions,
                           llvm::ArrayRef<BlockId> LoopOfVariable);
  void noteUse(VarId Var, BlockId BoundIn, BlockId UsedIn);
  void promoteEscapes();
  Value *emitGuard(const Guard &Test);
  void emitVersioned(const LoopVersion &Version);
  llvm::MDNode *loopNotes(BlockId Header);
  bool needsLatch(BlockId Header) const;
  void addLatch(BlockId Header);
  void jumpToLatch(BlockId Header, llvm::ArrayRef<Value *> Args);

  // EmitCalls.cpp
  Values argumentsFor(const Decision &Call);
  Value *emitCall(const Decision &Call);
  void emitTailCall(const Decision &Call);
  void emitControlCall(const BlockEnd &End);
  void emitLeave(const BlockEnd &End);
  void emitRead(const BlockEnd &End);
  void emitText(llvm::StringRef Text);
  void emitPrint(const Decision &D);
  Value *emitPrintf(const Decision &D);
  Value *emitEffect(const Decision &D);

  // EmitArrays.cpp
  void bindOuterArrays();
  void makeLocalArray(ArrayId Id);
  Value *reserveInFrame(ArrayId Id, uint64_t Count);
  Value *placeAtRunTime(ArrayId Id, const ArrayView &View, uint64_t Fitting);
  Value *countElements(const Array &A, llvm::ArrayRef<Value *> Dimensions);
  void dropLocalArrays();
  ArrayView viewOf(ArrayId Id);
  Value *emitAddress(const Decision &D);

  // EmitPrimitives.cpp
  Value *emitPrimitive(const Decision &D);
  Value *emitComparison(const Decision &D, Value *X, Value *Y);
  Value *emitOnIntegers(const Decision &D, Value *X, Value *Y);
  Value *emitOnReals(const Decision &D, Value *X, Value *Y);
  Value *emitConversion(const Decision &D, Value *X);
  Value *emitDivision(const Decision &D, Value *X, Value *Y);
  Value *emitLibm(const Decision &D);

  ModuleContext &Context;
  const Module &M;
  DataEmitter &Data;
  RuntimeCalls &Runtime;
  FunctionId Self;
  const Function &F;
  const FunctionPlan &Plan;
  llvm::Function &Code;
  FlowGraph Flow;
  llvm::IRBuilder<> B;

  std::vector<Value *> Variables;
  std::vector<Place> Places;
  llvm::MapVector<VarId, Escape> Escapes;
  llvm::DenseMap<ArrayId, ArrayView> Arrays;
  /// How many loops come from each place in the source.
  llvm::DenseMap<uint32_t, unsigned> LoopsAt;
  /// How much of the frame the arrays take.
  uint64_t FrameBytes = 0;
  llvm::AllocaInst *PrintfArguments = nullptr;

  BlockId Current = StartBlock;
  DebugInfo::Scope Scope;
  /// The guarded copies that the code stands in, outermost first.
  llvm::SmallVector<const LoopVersion *, 2> Guarded;
  /// The innermost loop around the code that has two copies, or NoId.
  BlockId CopiedLoop = NoId;
  /// Whether the code runs only when some guard has failed.
  bool IsFallback = false;
};

} // namespace floey

#endif
