// Floey's types in DWARF. A debugger can show each as it would a C type;
// utils/gdb/floey.py reads the names of the structs to print Floey's notation.

#ifndef FLOEY_LIB_CODEGEN_DEBUGTYPES_H
#define FLOEY_LIB_CODEGEN_DEBUGTYPES_H

#include "floey/Analysis/Layout.h"

#include "llvm/IR/DIBuilder.h"

namespace floey {

class DebugTypes {
public:
  DebugTypes(const Module &M, llvm::DIBuilder &Builder)
      : M(M), Layouts(M), Builder(Builder) {}

  /// As it lies in a field. Null for what only lowered code has.
  llvm::DIType *get(TypeId Type);
  /// A declared array. Null unless its dimensions are constant.
  llvm::DIType *fixedArray(const Array &A);
  /// A declared array, as words: its address, and then its dimensions.
  llvm::DIType *describedArray(const Array &A);
  /// The first element's address.
  llvm::DIType *arrayAddress(const Array &A);
  /// The words of a sequence, shown as the array that they refer to.
  llvm::DIType *sequenceAsArray(TypeId Type);

  /// Whether any type so far needs the script to print well.
  bool needsScript() const { return NeedsScript; }

private:
  using Members = llvm::SmallVector<llvm::Metadata *>;

  llvm::DIType *declare(TypeId Type);
  llvm::DIType *make(TypeId Type);
  llvm::DIType *element(TypeId Type, Width Size);
  llvm::DIType *element(const Array &A);
  llvm::DIType *elementOfSequence(TypeId Type);
  llvm::DIType *enumeration(TypeId Type, uint32_t Bytes);
  llvm::DICompositeType *newStruct(const llvm::Twine &Name, uint32_t Bytes);
  llvm::Metadata *member(llvm::DIScope *In, llvm::StringRef Name,
                         llvm::DIType *Type, uint32_t Offset, uint32_t Bytes);
  void addFields(Members &To, llvm::DIScope *In, TypeId Type, unsigned Tag);
  Members membersOfData(llvm::DIScope *In, TypeId Type);
  Members membersOfSequence(llvm::DIScope *In, TypeId Type);
  llvm::DIType *dynamicArray(llvm::DIType *Element,
                             llvm::ArrayRef<llvm::DIExpression *> Dimensions);
  llvm::DIExpression *wordAt(llvm::ArrayRef<uint64_t> Offsets);

  const Module &M;
  const TypeLayouts Layouts;
  llvm::DIBuilder &Builder;
  llvm::DenseMap<TypeId, llvm::DIType *> Types;
  /// Structs get their members late, since types may be recursive.
  std::vector<std::pair<TypeId, llvm::DICompositeType *>> Unfinished;
  bool NeedsScript = false;
};

} // namespace floey

#endif
