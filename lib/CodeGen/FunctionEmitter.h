// Emits the body of one lowered function, node by node. Each variable is an
// LLVM value, and each label a block whose phis are its parameters.

#ifndef FLOEY_LIB_CODEGEN_FUNCTIONEMITTER_H
#define FLOEY_LIB_CODEGEN_FUNCTIONEMITTER_H

#include "Data/Sequences.h"
#include "DebugReferences.h"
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
    llvm::SmallVector<llvm::PHINode *, 2> Phis;
    /// Of a loop: what its back edges tell LLVM.
    llvm::MDNode *LoopNotes = nullptr;
    /// Of a loop with independent trips: the group of its accesses.
    llvm::MDNode *Accesses = nullptr;
    DebugInfo::Scope Scope;
  };
  struct ArrayView {
    Value *Elements = nullptr;
    Values Dimensions;
    /// Of an array that is a value.
    Value *Header = nullptr;
    /// Of the function's own arrays.
    Value *Count = nullptr;
    /// The room in the frame, if any. Elements that are not there are on the
    /// heap.
    Value *InFrame = nullptr;
  };

  // EmitFlow.cpp
  void anchorBreakpoint();
  void bindParameters();
  void showArrays(llvm::ArrayRef<ArrayId> Ids);
  Place &placeOf(BlockId Id);
  Values enterLabel(BlockId Id);
  void emitBlock(BlockId Id);
  void emitDecision(const Decision &D);
  void jump(BlockId Label, llvm::ArrayRef<Value *> Args);
  llvm::MDNode *loopNotes(BlockId Header);
  void emitCase(const BlockEnd &End);
  void branchOn(Value *Selector, const BlockEnd &End,
                llvm::function_ref<Values(unsigned Branch)> ArmValues);
  void finishArms(const BlockEnd &End, llvm::ArrayRef<llvm::BasicBlock *> Heads,
                  llvm::function_ref<Values(unsigned Branch)> ArmValues);

  Value *valueOf(Atom A);
  Values valuesOf(llvm::ArrayRef<Atom> Atoms);
  void define(VarId Var, Value *V, unsigned Parameter = 0);
  llvm::Type *typeOf(VarId Var);
  Width widthOf(VarId Var) const { return F.Variables[Var].Stored.Size; }
  void moveTo(SourceLoc Loc);
  llvm::BasicBlock *newBlock(const llvm::Twine &Name);
  llvm::AllocaInst *newSlot(llvm::Type *Type);
  /// Goes on where \p Fine holds; elsewhere \p Fail ends the program.
  void check(Value *Fine, llvm::function_ref<void()> Fail);
  /// For a runtime function that takes the position and then \p Details.
  void check(Value *Fine, llvm::StringRef Failure, SourceLoc Loc,
             llvm::ArrayRef<Value *> Details = {});

  // EmitCalls.cpp
  Values argumentsFor(const Decision &Call);
  Value *emitCall(const Decision &Call);
  void emitTailCall(const Decision &Call);
  void emitControlCall(const BlockEnd &End);
  void emitLeave(const BlockEnd &End);
  void emitRead(const BlockEnd &End);
  void emitStringControl(const BlockEnd &End);
  void emitText(llvm::StringRef Text);
  void emitPrint(const Decision &D);
  Value *emitShow(const Decision &D);
  Value *storeArguments(llvm::ArrayRef<Atom> Args);
  Value *emitPrintf(const Decision &D);
  Value *emitEffect(const Decision &D);

  // EmitArrays.cpp
  void bindOuterArrays();
  void makeLocalArray(ArrayId Id);
  Value *countElements(SourceLoc Loc, llvm::ArrayRef<Value *> Dimensions,
                       const Array *Declared = nullptr);
  Value *reserveInFrame(llvm::Type *Element, uint64_t Count);
  Value *placeAtRunTime(ArrayId Id, const ArrayView &View, uint64_t Fitting);
  void placeWithHeader(ArrayView &View, const ElementForm &Form,
                       Placement Place, Value *IsZeroed, SourceLoc Loc);
  void dropReferenced(const Array &A, const ArrayView &View);
  void dropLocalArrays();
  ArrayView viewOf(ArrayId Id);
  ElementForm formOf(Atom A) { return Context.Arrays.formOf(F, A); }
  ElementForm formAccessed(const Decision &D);
  Values checkedIndices(const Decision &D, const ArrayView &View);
  Value *emitAddress(const Decision &D);

  // EmitSequences.cpp
  Values innerDimensions(Value *Array, unsigned Rank);
  ArrayView viewOf(Atom A);
  Value *valueOf(const ArrayView &View);
  void advance(ArrayView &View, Atom Array, Value *Index);
  Value *emitRow(const Decision &D);
  Value *emitReference(const Decision &D);
  Value *emitSlice(const Decision &D);
  Value *emitNewArray(const Decision &D);
  Value *emitArrayOf(const Decision &D);
  void fill(const ArrayView &View, const ElementForm &Form, Value *Filler,
            bool Overwrites);
  void emitCopyElements(const Decision &D);
  Value *emitToBytes(const Decision &D);
  Value *emitCharAt(const Decision &D);
  Value *emitOnSequences(const Decision &D);

  // EmitMemory.cpp
  Value *checkedAddress(SourceLoc Loc, Value *Pointer, Value *Offset,
                        uint64_t Count);
  Value *emitMemoryAccess(const Decision &D);
  void emitOnBytes(const Decision &D);
  Value *callOnMemory(const Decision &D, llvm::StringRef Name,
                      llvm::Type *Result, llvm::ArrayRef<Value *> Args);
  Value *emitLibc(const Decision &D);
  Value *emitOnMemory(const Decision &D);

  // EmitPrimitives.cpp
  Value *emitPrimitive(const Decision &D);
  Value *emitComparison(const Decision &D, Value *X, Value *Y);
  Value *emitOnIntegers(const Decision &D, Value *X, Value *Y);
  Value *emitOnReals(const Decision &D, Value *X, Value *Y);
  Value *emitConversion(const Decision &D, Value *X);
  Value *emitIntrinsic(const Decision &D);
  Value *emitDivision(const Decision &D, Value *X, Value *Y);
  Value *emitLibm(const Decision &D);

  ModuleContext &Context;
  const Module &M;
  DataEmitter &Data;
  data::Sequences &Sequences;
  RuntimeCalls &Runtime;
  FunctionId Self;
  const Function &F;
  llvm::Function &Code;
  FlowGraph Flow;
  llvm::IRBuilder<> B;

  std::vector<Value *> Variables;
  std::vector<Place> Places;
  llvm::DenseMap<ArrayId, ArrayView> Arrays;
  llvm::DenseMap<Value *, data::Sequence> PartsOf;
  /// For an array value and its rank: all dimensions but the first.
  llvm::DenseMap<std::pair<Value *, unsigned>, Values> InnerDimensions;
  llvm::AllocaInst *PrintfArguments = nullptr;

  BlockId Current = StartBlock;
  DebugInfo::Scope Scope;
  DebugReferences Kept{Context, F};
};

} // namespace floey

#endif
