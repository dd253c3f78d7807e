// Emits LLVM IR for all that depends on how data is represented.

#ifndef FLOEY_CODEGEN_DATA_DATAEMITTER_H
#define FLOEY_CODEGEN_DATA_DATAEMITTER_H

#include "floey/CodeGen/Data/HeapOptions.h"
#include "floey/IR/Module.h"

#include "llvm/IR/IRBuilder.h"

namespace floey {

namespace data {
class Sequences;
} // namespace data

/// One for each LLVM module, which must have its data layout already. Each
/// `emit` appends at the builder's place, and may leave it in a new block.
class DataEmitter {
public:
  using Builder = llvm::IRBuilder<>;
  using Values = llvm::SmallVector<llvm::Value *, 4>;

  DataEmitter(const Module &M, llvm::Module &Out, HeapOptions Options);
  ~DataEmitter();

  /// In registers. Int is i64, Real double, Char i32, Bool i1, and other data
  /// without fields, Unit too, its constructor's number as i8 or wider. The
  /// rest is a pointer, or a struct of at most 4 integers and 4 doubles.
  llvm::Type *valueType(TypeId Type);
  llvm::Constant *constant(Atom A);

  /// In memory. It differs from valueType only in that Bool is i8.
  llvm::Type *storedType(TypeId Type);
  llvm::Constant *storedConstant(Atom A);
  llvm::Value *toStored(Builder &B, TypeId Type, llvm::Value *V);
  llvm::Value *fromStored(Builder &B, TypeId Type, llvm::Value *V);

  /// Whether values can hold cells. A function with such a variable touches
  /// memory that the effect analysis knows nothing of, and may not return.
  bool isCounted(TypeId Type) const;
  /// Whether the program has an array or a string as a value.
  bool usesSequences() const;
  /// Whether it has any value that is counted.
  bool usesHeap() const;

  data::Sequences &sequences();
  /// The header that constant sequences share; its dimensions are all 0.
  llvm::Constant *staticHeader();
  /// The root of the heap's TBAA types, and the tag of a string's bytes.
  llvm::MDNode *accessRoot() const;
  llvm::MDNode *stringAccess() const;

  llvm::Value *emitConstruct(Builder &B, TypeId Type, unsigned Tag,
                             llvm::ArrayRef<llvm::Value *> Fields);
  /// Ends the block with the `case` \p Arms on data; Targets[I] is for Arms[I].
  /// A target may be reached from several new blocks, so it must have no phi.
  void emitCase(Builder &B, TypeId Type, llvm::Value *V,
                llvm::ArrayRef<Arm> Arms,
                llvm::ArrayRef<llvm::BasicBlock *> Targets);
  /// What the arm for constructor \p Tag binds; call it first thing in the arm.
  Values emitFields(Builder &B, TypeId Type, llvm::Value *V, unsigned Tag);
  /// `==` on any type, as i1.
  llvm::Value *emitEqual(Builder &B, TypeId Type, llvm::Value *Left,
                         llvm::Value *Right);
  llvm::Value *emitHash(Builder &B, TypeId Type, llvm::Value *V);
  /// An argument of `print` of any type but a string.
  void emitPrint(Builder &B, llvm::Value *Where, TypeId Type, llvm::Value *V);
  /// A ToString, which alone gives a value, an EPrint, an EPrintLn or a Fail.
  llvm::Value *emitShow(Builder &B, Primitive P, llvm::Value *Where,
                        llvm::ArrayRef<TypeId> Types,
                        llvm::ArrayRef<llvm::Value *> Args);
  /// These two emit nothing if \p Type is not counted.
  void emitRetain(Builder &B, TypeId Type, llvm::Value *V);
  void emitRelease(Builder &B, TypeId Type, llvm::Value *V);
  /// An Opcode::Data operation; null if it has no result.
  llvm::Value *emitOperation(Builder &B, Operation Op,
                             llvm::ArrayRef<llvm::Value *> Args);

  /// Releases what \p Count (an i64) array elements hold. Due before a local
  /// array goes and, when the heap is instrumented, for each top-level array
  /// before emitProgramEnd. Emits nothing if \p Element is not counted.
  void emitReleaseElements(Builder &B, TypeId Element, llvm::Value *Elements,
                           llvm::Value *Count);

  /// The body that floeyMain runs starts with this, which gives the arguments
  /// for the main function,
  Values emitProgramStart(Builder &B);
  /// and ends with this, which prints its result.
  void emitProgramEnd(Builder &B, llvm::Value *Result);

private:
  struct Parts;
  std::unique_ptr<Parts> Self;
};

} // namespace floey

#endif
