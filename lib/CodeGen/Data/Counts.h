// The code that counts references.

#ifndef FLOEY_LIB_CODEGEN_DATA_COUNTS_H
#define FLOEY_LIB_CODEGEN_DATA_COUNTS_H

#include "Cells.h"

namespace floey::data {

class Counts {
public:
  explicit Counts(Cells &Heap) : Heap(Heap) {}

  /// A Retain, Release, Unpack or Open; only the last gives a value.
  llvm::Value *emit(Builder &B, const DataOperation &Op, llvm::Value *V);
  /// Does nothing for a type that is not counted. \p Depth is how deep the
  /// destroyers have recursed.
  void release(Builder &B, TypeId Type, llvm::Value *V,
               llvm::Value *Depth = nullptr);

  void retain(Builder &B, TypeId Type, llvm::Value *V);
  void releaseElements(Builder &B, TypeId Element, llvm::Value *Elements,
                       llvm::Value *Count, llvm::Value *Depth = nullptr);

  /// Starts the count of a cell that is to be a blank, but was not one.
  void startBlank(Builder &B, llvm::Value *Cell) const;
  /// Tells the statistics, before a blank is built in.
  void countReuse(Builder &B, llvm::Value *Blank);

private:
  using CellFn = llvm::function_ref<void(TypeId, llvm::Value *)>;

  llvm::Value *emitInline(Builder &B, const DataOperation &Op, llvm::Value *V);
  void unpack(Builder &B, const DataOperation &Op, llvm::Value *V);
  llvm::Value *open(Builder &B, const DataOperation &Op, llvm::Value *Cell);
  void forEachCell(Builder &B, TypeId Type, llvm::Value *V, bool MayBeNull,
                   CellFn Visit);
  void decrement(Builder &B, llvm::Value *Cell, llvm::Value *Count);
  void releaseOthers(Builder &B, const DataOperation &Op, llvm::Value *V,
                     llvm::Value *Depth = nullptr);
  void retainKept(Builder &B, const DataOperation &Op, llvm::Value *Cell);
  void destroyStorage(Builder &B, TypeId Type, llvm::Value *Header,
                      llvm::Value *Depth);
  llvm::Function *destroyer(TypeId Type);
  llvm::Function *copier(const DataOperation &Op);

  Cells &Heap;
  llvm::DenseMap<TypeId, llvm::Function *> Destroyers;
  llvm::DenseMap<const DataOperation *, llvm::Function *> Copiers, Outlined;
};

} // namespace floey::data

#endif
