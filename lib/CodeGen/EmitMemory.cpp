// The built-ins on checked memory.

#include "FunctionEmitter.h"
#include "Widths.h"

#include "floey/IR/CheckedMemory.h"
#include "floey/LLVMPasses/CheckedMemory.h"

#include "llvm/Support/ModRef.h"

using namespace floey;
using llvm::ArrayRef;
using llvm::Value;

Value *FunctionEmitter::checkedAddress(SourceLoc Loc, Value *Pointer,
                                       Value *Offset, uint64_t Count) {
  emitMemoryCheck(B, Pointer, Offset, Count, Runtime.where(Loc),
                  M.IsRecoverable);
  return B.CreatePtrAdd(emitMemoryAddress(B, Pointer), Offset);
}

/// Tells LLVM that \p I touches no array.
static void tagAsChecked(ModuleContext &Context, llvm::Instruction *I) {
  I->setMetadata(llvm::LLVMContext::MD_tbaa,
                 Context.Arrays.tagApart(CheckedMemoryType));
}

Value *FunctionEmitter::emitMemoryAccess(const Decision &D) {
  const MemoryAccess Access = *memoryAccessOf(D.Op);
  llvm::Type *Full = Access.IsReal ? B.getDoubleTy() : B.getInt64Ty();
  Value *Address = checkedAddress(D.Loc, valueOf(D.Args[0]), valueOf(D.Args[1]),
                                  Access.bytes());
  if (Access.IsStore) {
    Value *Stored = narrow(B, valueOf(D.Args[2]), Access.Size);
    tagAsChecked(Context,
                 B.CreateAlignedStore(Stored, Address, llvm::Align(1)));
    return nullptr;
  }
  llvm::LoadInst *Load = B.CreateAlignedLoad(narrowType(Full, Access.Size),
                                             Address, llvm::Align(1));
  tagAsChecked(Context, Load);
  // A pointer that LLVM had to freeze would pass for another.
  Load->setMetadata(llvm::LLVMContext::MD_noundef,
                    llvm::MDNode::get(B.getContext(), {}));
  return widen(B, Load, Access.Size, Full);
}

/// `copyBytes` and `fillBytes`.
void FunctionEmitter::emitOnBytes(const Decision &D) {
  const bool IsCopy = D.Op.is(Primitive::CopyBytes);
  const Values Args = valuesOf(D.Args);
  const int64_t Count = D.Args[2].isConstant() ? M.constant(D.Args[2]).Bits : 0;
  if (Count <= 0 || Count > SmallOffset) {
    callOnMemory(D, IsCopy ? "floeyCopyBytes" : "floeyFillBytes", B.getVoidTy(),
                 Args);
    return;
  }
  Value *Zero = B.getInt64(0);
  Value *From = IsCopy ? checkedAddress(D.Loc, Args[1], Zero, Count)
                       : narrow(B, Args[1], Width::U8);
  Value *To = checkedAddress(D.Loc, Args[0], Zero, Count);
  tagAsChecked(Context, IsCopy ? B.CreateMemMove(To, {}, From, {}, Count)
                               : B.CreateMemSet(To, From, Count, {}));
}

/// The attribute that says what \p D may do to the sizes of objects, if any.
static llvm::StringRef noteOnSizes(const Decision &D, MemoryEffect Effect) {
  switch (D.Op.primitive()) {
  case Primitive::CopyBytes:
  case Primitive::FillBytes:
    return "";
  case Primitive::Allocate:
  case Primitive::AllocateZeroed:
  case Primitive::AllocateLocal:
  case Primitive::PlaceObject:
    return AllocatesNote;
  case Primitive::Deallocate:
  case Primitive::DeallocateLocal:
    return DeallocatesNote;
  default:
    return Effect >= MemoryEffect::Writes ? llvm::StringRef(FreesNote) : "";
  }
}

/// Calls a runtime function that takes the memory, the position and \p Args.
Value *FunctionEmitter::callOnMemory(const Decision &D, llvm::StringRef Name,
                                     llvm::Type *Result,
                                     ArrayRef<Value *> Args) {
  const MemoryEffect Effect = memoryEffectOf(M, D);
  Values All = {
      emitMemoryAddress(B, B.getInt64(0)),
      Runtime.where(Effect == MemoryEffect::Pure ? SourceLoc() : D.Loc)};
  llvm::append_range(All, Args);
  llvm::CallInst *Call =
      Runtime.emit(B, Name, Result, All, [&](llvm::Function &Callee) {
        Callee.addFnAttr(llvm::Attribute::NoCallback);
        if (const llvm::StringRef Note = noteOnSizes(D, Effect); !Note.empty())
          Callee.addFnAttr(Note);
        if (!Result->isVoidTy())
          Callee.addRetAttr(llvm::Attribute::NoUndef);
        if (D.Op.is(Primitive::AllocateLocal))
          Callee.addRetAttr(llvm::Attribute::get(
              B.getContext(), llvm::Attribute::Range,
              llvm::ConstantRange(llvm::APInt(64, 0)).inverse()));
        if (Effect == MemoryEffect::Reads)
          Callee.setOnlyReadsMemory();
        if (Effect != MemoryEffect::Pure)
          return;
        Callee.setDoesNotAccessMemory();
        Callee.setWillReturn();
      });
  // After an error that it survives, C may read the arrays.
  if (!M.IsRecoverable)
    tagAsChecked(Context, Call);
  return Result->isVoidTy() ? nullptr : Call;
}

Value *FunctionEmitter::emitLibc(const Decision &D) {
  const LibcFunction &Callee = *findLibcFunction(M.constant(D.Args[0]).Text);
  const ArrayRef<Atom> Given = ArrayRef(D.Args).drop_front();
  Values Args = valuesOf(Given.take_front(Callee.parameters().size()));
  if (Callee.isVariadic()) {
    const ArrayRef<Atom> Further = Given.drop_front(Args.size());
    Args.append({storeArguments(Further), B.getInt64(Further.size())});
  }
  llvm::Type *Result = Callee.result() == 'u'
                           ? B.getVoidTy()
                           : Data.valueType(Callee.typeOf(Callee.result()));
  return callOnMemory(D, (LibcPrefix + Callee.Name).str(), Result, Args);
}

Value *FunctionEmitter::emitOnMemory(const Decision &D) {
  auto Call = [&](llvm::StringRef Name, llvm::Type *Result) {
    return callOnMemory(D, Name, Result, valuesOf(D.Args));
  };
  switch (D.Op.primitive()) {
  case Primitive::Libc:
    return emitLibc(D);
  case Primitive::Allocate:
    return Call("floeyAllocateObject", B.getInt64Ty());
  case Primitive::AllocateZeroed:
    return Call("floeyAllocateZeroed", B.getInt64Ty());
  case Primitive::AllocateLocal:
    return Call("floeyAllocateLocal", B.getInt64Ty());
  case Primitive::Reallocate:
    return Call("floeyReallocate", B.getInt64Ty());
  case Primitive::Deallocate:
    return Call("floeyDeallocate", B.getVoidTy());
  case Primitive::DeallocateLocal:
    return Call("floeyDeallocateLocal", B.getVoidTy());
  case Primitive::CopyBytes:
  case Primitive::FillBytes:
    emitOnBytes(D);
    return nullptr;
  case Primitive::PlaceObject: {
    const llvm::StringRef Bytes = M.constant(D.Args[2]).Text;
    return callOnMemory(D, "floeyPlaceObject", B.getVoidTy(),
                        {valueOf(D.Args[0]), valueOf(D.Args[1]),
                         Runtime.text(Bytes), B.getInt64(Bytes.size())});
  }
  default:
    return emitMemoryAccess(D);
  }
}
