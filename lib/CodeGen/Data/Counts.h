// The code that counts references.

#ifndef FLOEY_LIB_CODEGEN_DATA_COUNTS_H
#define FLOEY_LIB_CODEGEN_DATA_COUNTS_H

#include "Cells.h"

namespace floey::data {

class Counts {
public:
  explicit Counts(Cells &Heap) : Heap(Heap) {}

  /// Both do nothing for a type that is not counted. \p Depth is how deep the
  /// destroyers have recursed.
  void retain(Builder &B, TypeId Type, llvm::Value *V);
  void release(Builder &B, TypeId Type, llvm::Value *V,
               llvm::Value *Depth = nullptr);

  void unpack(Builder &B, const DataOperation &Op, llvm::Value *V);
  llvm::Value *open(Builder &B, const DataOperation &Op, llvm::Value *Cell);
  /// Tells the statistics, before a blank is built in.
  void countReuse(Builder &B, llvm::Value *Blank);

private:
  using CellFn = llvm::function_ref<void(TypeId, llvm::Value *)>;

  void forEachCell(Builder &B, TypeId Type, llvm::Value *V, bool MayBeNull,
                   CellFn Visit);
  void decrement(Builder &B, llvm::Value *Cell, llvm::Value *Count);
  void releaseOthers(Builder &B, const DataOperation &Op, llvm::Value *V,
                     llvm::Value *Depth = nullptr);
  void retainKept(Builder &B, const DataOperation &Op, llvm::Value *Cell);
  llvm::Function *destroyer(TypeId Type);
  llvm::Function *copier(const DataOperation &Op);

  Cells &Heap;
  llvm::DenseMap<TypeId, llvm::Function *> Destroyers;
  llvm::DenseMap<const DataOperation *, llvm::Function *> Copiers;
};

} // namespace floey::data

#endif
