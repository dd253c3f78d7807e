// The LLVM forms of types and constants, and the runtime's descriptors.

#ifndef FLOEY_LIB_CODEGEN_DATA_FORMS_H
#define FLOEY_LIB_CODEGEN_DATA_FORMS_H

#include "floey/Analysis/Layout.h"
#include "floey/IR/TypeFacts.h"

#include "llvm/IR/IRBuilder.h"

namespace floey::data {

using Builder = llvm::IRBuilder<>;

class Forms {
public:
  Forms(const Module &M, llvm::Module &Out);

  const Module &M;
  const TypeFacts Facts;
  const TypeLayouts Layouts;
  llvm::Module &Out;
  llvm::LLVMContext &Context;

  const TypeLayout &layout(TypeId Type) const { return Layouts[Type]; }
  llvm::ArrayRef<TypeId> fields(TypeId Type, unsigned Tag) const {
    return M.Types[Type].Constructors[Tag].Fields;
  }

  llvm::PointerType *pointer() const {
    return llvm::PointerType::getUnqual(Context);
  }
  llvm::IntegerType *integer(unsigned Bytes) const {
    return llvm::IntegerType::get(Context, 8 * Bytes);
  }
  llvm::Type *valueType(TypeId Type);
  llvm::Type *storedType(TypeId Type);
  llvm::Value *toStored(Builder &B, TypeId Type, llvm::Value *V) const;
  llvm::Value *fromStored(Builder &B, TypeId Type, llvm::Value *V) const;

  llvm::Constant *constant(Atom A);
  llvm::Constant *storedConstant(Atom A);
  llvm::Constant *immediate(TypeId Type, unsigned Tag) const;
  llvm::ConstantInt *tag(TypeId Type, unsigned Tag) const {
    return llvm::ConstantInt::get(integer(layout(Type).TagSize), Tag);
  }

  /// The one header of all constant sequences: its count and dimensions are 0.
  llvm::Constant *staticHeader();

  /// A FloeyType.
  llvm::Constant *descriptor(TypeId Type);
  /// The FloeyParameters of the main function.
  llvm::Constant *mainParameters();

private:
  llvm::GlobalVariable *global(llvm::Constant *Value, const llvm::Twine &Name);
  llvm::Constant *text(llvm::StringRef Bytes);
  llvm::Constant *table(llvm::ArrayRef<llvm::Constant *> Rows);
  llvm::Constant *word(uint32_t Value) const {
    return llvm::ConstantInt::get(integer(4), Value);
  }
  llvm::Constant *sequenceConstant(const Constant &Value);
  llvm::Constant *unboxedConstant(const Constant &Value);
  llvm::Constant *staticCell(const Constant &Value);
  llvm::Constant *describeConstructors(TypeId Type);

  llvm::GlobalVariable *StaticHeader = nullptr;
  std::vector<llvm::Type *> StoredTypes;
  std::vector<llvm::GlobalVariable *> Descriptors;
  llvm::DenseMap<ConstantId, llvm::Constant *> DataConstants;
};

} // namespace floey::data

#endif
