// The code for `==`.

#ifndef FLOEY_LIB_CODEGEN_DATA_EQUALITY_H
#define FLOEY_LIB_CODEGEN_DATA_EQUALITY_H

#include "Cells.h"

namespace floey::data {

class Equality {
public:
  explicit Equality(Cells &Heap) : Heap(Heap) {}

  /// \p Depth is how deep the comparers have recursed.
  llvm::Value *equal(Builder &B, TypeId Type, llvm::Value *Left,
                     llvm::Value *Right, llvm::Value *Depth);

private:
  llvm::Value *equalMembers(Builder &B, TypeId Type, llvm::Value *Left,
                            llvm::Value *Right, llvm::Value *Depth);
  llvm::Function *comparer(TypeId Type);
  void compareHeads(Builder &B, TypeId Type, llvm::Value *Left,
                    llvm::Value *Right);

  Cells &Heap;
  llvm::DenseMap<TypeId, llvm::Function *> Comparers;
};

} // namespace floey::data

#endif
