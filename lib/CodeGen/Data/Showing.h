// The code that turns values into text, as `print` does.

#ifndef FLOEY_LIB_CODEGEN_DATA_SHOWING_H
#define FLOEY_LIB_CODEGEN_DATA_SHOWING_H

#include "Sequences.h"

#include <map>

namespace floey::data {

class Showing {
public:
  explicit Showing(Cells &Heap) : Heap(Heap) {}

  /// An argument of `print` of any type but a string.
  void print(Builder &B, llvm::Value *Where, TypeId Type, llvm::Value *V);
  /// As a constant, so a Char or a string has its quotes.
  void printQuoted(Builder &B, llvm::Value *Where, TypeId Type, llvm::Value *V);
  /// A ToString, which alone gives a value, an EPrint, an EPrintLn or a Fail.
  llvm::Value *show(Builder &B, Primitive P, llvm::Value *Where,
                    llvm::ArrayRef<TypeId> Types,
                    llvm::ArrayRef<llvm::Value *> Values);

private:
  void append(Builder &B, llvm::Value *Buffer, TypeId Type, llvm::Value *V);
  llvm::Function *shower(Primitive P, llvm::ArrayRef<TypeId> Types);

  Cells &Heap;
  llvm::DenseMap<TypeId, llvm::Function *> Printers;
  std::map<std::pair<Primitive, std::vector<TypeId>>, llvm::Function *> Showers;
};

} // namespace floey::data

#endif
