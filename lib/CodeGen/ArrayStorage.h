// Where the elements of arrays lie, and how they get their first values.

#ifndef FLOEY_LIB_CODEGEN_ARRAYSTORAGE_H
#define FLOEY_LIB_CODEGEN_ARRAYSTORAGE_H

#include "AccessTags.h"
#include "RuntimeCalls.h"

#include "floey/CodeGen/Data/DataEmitter.h"

#include "llvm/ADT/MapVector.h"

namespace floey {

/// How the elements of one array or string are held.
struct ElementForm {
  TypeId Type;
  Storage Stored;
  llvm::Type *Held;
  /// In bytes.
  uint64_t Size;
  /// For alias analysis.
  llvm::MDNode *Tag;
  /// For the vectorizer, in a loop with independent trips.
  llvm::MDNode *Group = nullptr;
};

class ArrayStorage {
public:
  using Builder = llvm::IRBuilder<>;

  ArrayStorage(const Module &M, DataEmitter &Data, RuntimeCalls &Runtime,
               llvm::Module &Out);

  ElementForm formOf(ArrayId Id);
  /// Of a sequence, or of the array that \p A names.
  ElementForm formOf(const Function &F, Atom A);

  /// Wraps or rounds \p V, if the form is narrow.
  llvm::Value *toHeld(Builder &B, const ElementForm &Form, llvm::Value *V);
  llvm::Value *load(Builder &B, const ElementForm &Form, llvm::Value *Address);
  void store(Builder &B, const ElementForm &Form, llvm::Value *Address,
             llvm::Value *V);
  /// Stores \p Constants from \p Elements on.
  void copyConstants(Builder &B, const ElementForm &Form, llvm::Value *Elements,
                     llvm::ArrayRef<Atom> Constants, llvm::StringRef Name);

  /// Of a declared array that is used as a value.
  llvm::Value *headerOf(Builder &B, ArrayId Id, llvm::Value *Elements) const;

  /// Gives \p Count elements, no fewer than the leading ones, their first
  /// values.
  void initialize(Builder &B, ArrayId Id, llvm::Value *Elements,
                  llvm::Value *Count, bool IsZeroed);

  /// The elements of a top-level array, which is defined on first use.
  llvm::Value *topLevel(Builder &B, ArrayId Id);
  const auto &topLevelInUse() const { return Globals; }
  /// The bytes before the elements of a top-level array, which end in its
  /// header if it has one.
  uint64_t prefixSize(ArrayId Id);
  /// Releases what the top-level arrays in use hold.
  void releaseTopLevel(Builder &B);
  /// Defines the constructor that sets up the top-level arrays in use.
  void finish();

  /// For accesses to memory that is no array's.
  llvm::MDNode *tagApart(llvm::StringRef Name) const {
    return Tags.apart(Name);
  }

private:
  ElementForm formOf(TypeId Type, Storage Stored, llvm::MDNode *Tag);
  llvm::Constant *element(const ElementForm &Form, Atom Value);
  /// \p Count elements: \p Leading, and then \p Fill.
  llvm::Constant *image(const ElementForm &Form, llvm::ArrayRef<Atom> Leading,
                        Atom Fill, uint64_t Count);
  llvm::SmallVector<llvm::Value *> dimensionsOf(ArrayId Id);
  void fill(Builder &B, ArrayId Id, llvm::Value *Elements, llvm::Value *Count);
  /// Of an array on the heap, it holds a pointer, which the constructor sets.
  llvm::GlobalVariable *define(ArrayId Id);
  void setUp(Builder &B, ArrayId Id, llvm::GlobalVariable *Defined);

  const Module &M;
  DataEmitter &Data;
  RuntimeCalls &Runtime;
  llvm::Module &Out;
  llvm::MapVector<ArrayId, llvm::GlobalVariable *> Globals;
  AccessTags Tags;
};

} // namespace floey

#endif
