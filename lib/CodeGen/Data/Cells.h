// The instructions that touch one cell: allocating and freeing it, and reading
// and writing its count, tag and fields.

#ifndef FLOEY_LIB_CODEGEN_DATA_CELLS_H
#define FLOEY_LIB_CODEGEN_DATA_CELLS_H

#include "Forms.h"

#include "floey/CodeGen/Data/HeapOptions.h"

#include "llvm/ADT/StringMap.h"

namespace floey::data {

enum class Odds : uint8_t { Even, Likely, Rare };

llvm::BasicBlock *newBlock(Builder &B, const llvm::Twine &Name);
void emitIf(Builder &B, llvm::Value *Condition, Odds Chance,
            llvm::function_ref<void()> Then,
            llvm::function_ref<void()> Else = {});
/// The same, for arms that each give a value.
llvm::Value *emitChoice(Builder &B, llvm::Value *Condition, Odds Chance,
                        llvm::function_ref<llvm::Value *()> Then,
                        llvm::function_ref<llvm::Value *()> Else);

/// Runs \p Body for each index below \p Count, an i64.
void emitLoop(Builder &B, llvm::Value *Count,
              llvm::function_ref<void(llvm::Value *Index)> Body);

llvm::Value *offsetBy(Builder &B, llvm::Value *Start, uint32_t Offset);

template <typename Access> Access *tagged(Access *I, llvm::MDNode *Tag) {
  I->setMetadata(llvm::LLVMContext::MD_tbaa, Tag);
  return I;
}

/// How deep generated code recurses into data before the runtime takes over.
inline constexpr unsigned MostRecursion = 500;

class Cells : public Forms {
public:
  Cells(const Module &M, llvm::Module &Out, HeapOptions Options);

  const HeapOptions Options;
  /// For alias analysis. A free cell's link overlaps its count and fields. Only
  /// the runtime makes and frees the storage of sequences.
  llvm::MDNode *AccessRoot, *ListAccess, *PageAccess, *LinkAccess, *CountAccess,
      *FieldAccess, *HeaderAccess, *StringAccess;

  llvm::CallInst *callRuntime(Builder &B, llvm::StringRef Name,
                              llvm::Type *Result,
                              llvm::ArrayRef<llvm::Value *> Args);
  /// For a function that only reads what its arguments point to.
  llvm::CallInst *callPure(Builder &B, llvm::StringRef Name, llvm::Type *Result,
                           llvm::ArrayRef<llvm::Value *> Args);
  /// The runtime's functions, as the options choose them.
  llvm::Function *allocator();
  llvm::Function *deallocator();
  /// A FloeyAllocator.
  llvm::Constant *allocatorKind() const;

  /// An internal function with an empty first block.
  llvm::Function *newHelper(const llvm::Twine &Name, llvm::Type *Result,
                            llvm::ArrayRef<llvm::Type *> Params);
  static llvm::CallInst *callHelper(Builder &B, llvm::Function *Helper,
                                    llvm::ArrayRef<llvm::Value *> Args);

  /// Says whether the current function can take one more inlined operation.
  /// Each adds blocks, and LLVM's time grows faster than their number.
  bool takeInlineBudget(Builder &B);

  /// With nothing in it yet, not even a count.
  llvm::Value *allocate(Builder &B, uint32_t Size);
  void free(Builder &B, llvm::Value *Cell, uint32_t Size);
  /// Under -fcheck-allocations, aborts if \p Cell has been freed.
  void check(Builder &B, llvm::Value *Cell);

  /// Whether a boxed value is no immediate, nor the null of an unused member.
  llvm::Value *isCell(Builder &B, TypeId Type, llvm::Value *V) const;
  llvm::Value *loadCount(Builder &B, llvm::Value *Cell);
  void storeCount(Builder &B, llvm::Value *Cell, llvm::Value *Count) const;
  /// For a type that has a tag.
  llvm::Value *loadTag(Builder &B, TypeId Type, llvm::Value *Cell);
  void storeTag(Builder &B, TypeId Type, unsigned Tag, llvm::Value *Cell) const;
  /// Goes on in a block of its own for each constructor that has cells. \p Arm
  /// must end that block.
  void forEachCellForm(Builder &B, TypeId Type, llvm::Value *Cell,
                       llvm::function_ref<void(unsigned Tag)> Arm);
  /// The last field of \p Tag that has the type itself, or NoId. A loop follows
  /// it, where the others take recursion.
  uint32_t spineField(TypeId Type, unsigned Tag) const;

  llvm::Value *fieldAddress(Builder &B, TypeId Type, unsigned Tag,
                            unsigned Field, llvm::Value *Cell) const;
  /// Of a cell or an unboxed value, in the stored form.
  llvm::Value *field(Builder &B, TypeId Type, unsigned Tag, unsigned Field,
                     llvm::Value *V);
  llvm::Value *load(Builder &B, llvm::Type *Stored, llvm::Value *Address) const;
  void store(Builder &B, llvm::Value *Stored, llvm::Value *Address) const;

private:
  llvm::Function *declareRuntime(llvm::StringRef Name, llvm::Type *Result,
                                 llvm::ArrayRef<llvm::Type *> Params);
  bool isInlined(Builder &B, uint32_t Size);
  llvm::Value *freeList(Builder &B, uint32_t Size);
  llvm::Value *callRarely(Builder &B, llvm::StringRef Name, llvm::Type *Result,
                          llvm::Value *Arg);

  llvm::GlobalVariable *FreeLists = nullptr;
  llvm::StringMap<llvm::Function *> RareCalls;
  llvm::DenseMap<llvm::Function *, unsigned> NumInlined;
};

} // namespace floey::data

#endif
