// Where the elements of arrays lie, and how they get their first values.

#ifndef FLOEY_LIB_CODEGEN_ARRAYSTORAGE_H
#define FLOEY_LIB_CODEGEN_ARRAYSTORAGE_H

#include "RuntimeCalls.h"

#include "floey/CodeGen/Data/DataEmitter.h"

#include "llvm/ADT/MapVector.h"

namespace floey {

class ArrayStorage {
public:
  using Builder = llvm::IRBuilder<>;

  ArrayStorage(const Module &M, DataEmitter &Data, RuntimeCalls &Runtime,
               llvm::Module &Out);

  llvm::Type *elementType(ArrayId Id);
  uint64_t elementSize(ArrayId Id);

  llvm::Value *load(Builder &B, ArrayId Id, llvm::Value *Address);
  void store(Builder &B, ArrayId Id, llvm::Value *Address, llvm::Value *V);

  /// Gives \p Count elements, no fewer than the leading ones, their first
  /// values.
  void initialize(Builder &B, ArrayId Id, llvm::Value *Elements,
                  llvm::Value *Count, bool IsZeroed);

  /// The elements of a top-level array, which is defined on first use.
  llvm::Value *topLevel(Builder &B, ArrayId Id);
  /// Releases what the top-level arrays in use hold.
  void releaseTopLevel(Builder &B);
  /// Defines the constructor that sets up the top-level arrays in use.
  void finish();

private:
  llvm::Constant *element(ArrayId Id, Atom Value);
  /// The first \p Count elements, no fewer than the leading ones.
  llvm::Constant *image(ArrayId Id, uint64_t Count);
  llvm::MDNode *accessTag(ArrayId Id);
  void fill(Builder &B, ArrayId Id, llvm::Value *Elements, llvm::Value *Count);
  /// Of an array on the heap, it holds a pointer, which the constructor sets.
  llvm::GlobalVariable *define(ArrayId Id);
  void setUp(Builder &B, ArrayId Id, llvm::GlobalVariable *Defined);

  const Module &M;
  DataEmitter &Data;
  RuntimeCalls &Runtime;
  llvm::Module &Out;
  llvm::MapVector<ArrayId, llvm::GlobalVariable *> Globals;
  std::vector<llvm::MDNode *> Tags;
};

} // namespace floey

#endif
