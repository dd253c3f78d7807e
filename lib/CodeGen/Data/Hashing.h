// The code for `hash`, as Runtime/Hash.h defines it.

#ifndef FLOEY_LIB_CODEGEN_DATA_HASHING_H
#define FLOEY_LIB_CODEGEN_DATA_HASHING_H

#include "Cells.h"

namespace floey::data {

class Hashing {
public:
  explicit Hashing(Cells &Heap) : Heap(Heap) {}

  llvm::Value *hash(Builder &B, TypeId Type, llvm::Value *V);

private:
  /// Each gives the state after \p V.
  llvm::Value *takeIn(Builder &B, llvm::Value *State, TypeId Type,
                      llvm::Value *V);
  llvm::Value *takeInSequence(Builder &B, llvm::Value *State, TypeId Type,
                              llvm::Value *V);
  llvm::Value *takeInUnboxed(Builder &B, llvm::Value *State, TypeId Type,
                             llvm::Value *V);

  Cells &Heap;
};

} // namespace floey::data

#endif
