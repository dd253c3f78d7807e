#include "Translate/AllocationEmitter.h"

#include "Translate/FunctionTranslator.h"

using namespace clang;

namespace floey::cimport {

/// The type in the first `sizeof` of \p S.
static QualType measuredType(const Stmt *S) {
  if (const auto *Size = dyn_cast<UnaryExprOrTypeTraitExpr>(S))
    return Size->getTypeOfArgument();
  for (const Stmt *Child : S->children())
    if (QualType Type = Child ? measuredType(Child) : QualType();
        !Type.isNull())
      return Type;
  return {};
}

const CType *AllocationEmitter::allocatedType(const CallExpr *E,
                                              const CType *CastTo) {
  // A wrapper often handles the memory as characters.
  if (CastTo && CastTo->hasValue() && (CastTo->Bytes != 1 || !Self.Allocates))
    return CastTo;
  if (Self.Allocates || !E->getType()->isPointerType())
    return Self.Allocates;
  const QualType Measured = measuredType(E);
  return Measured.isNull() ? nullptr : &typeOf(Measured);
}

Atom AllocationEmitter::kind(const LibraryCall &Call) {
  return B.integer(P.kindOf(Call.Allocates ? Call.Allocates : Call.Key));
}

Object *AllocationEmitter::typedObject(const LibraryCall &Call) {
  if (!Call.Allocates)
    return nullptr;
  Object &Stored = P.localObject(Call.Key, "heap", {Call.Allocates},
                                 Lifetime::Allocated, Self);
  return Stored.IsDemoted ? nullptr : &Stored;
}

Scalar AllocationEmitter::newArrays(const Object &Stored, Atom Count,
                                    Atom Handle) {
  Scalar Result{B.integer(0), Handle, {PointerForm::Allocated, {Stored.Root}}};
  for (TypeId Type : P.Mem.arrayTypes(Stored.Root))
    Result.Arrays.push_back(
        B.emit(Operation::of(Primitive::NewArray),
               {Count, B.zero(P.M->Types[Type].Sequence.Element)}, Type));
  P.Mem.refresh(Result.To);
  return Result;
}

Scalar AllocationEmitter::allocateTyped(const LibraryCall &Call,
                                        const Object &Stored, Atom Bytes) {
  // An array that cannot be made is an error, where malloc would give null.
  if (uint64_t(B.constant(Bytes).value_or(0)) > uint64_t{MaxLength} / 1024)
    P.Mem.demote({PointerForm::Allocated, {Stored.Root}});
  const uint64_t Size = Call.Allocates->Bytes;
  std::optional<Atom> Count = B.exactQuotient(Bytes, Size);
  if (!Count)
    Count = B.apply(Primitive::UnsignedShift,
                    {Bytes, B.integer(llvm::Log2_64(Size))});
  return newArrays(Stored, *Count,
                   B.apply(Primitive::Allocate, {B.integer(0), kind(Call)}));
}

Scalar AllocationEmitter::allocateZeroed(const LibraryCall &Call, Atom Count,
                                         Atom Size) {
  if (const Object *Stored = typedObject(Call)) {
    P.Mem.learn(P.Mem.region(Stored->Root).Contents, P.Mem.nullPointer().To);
    return allocateTyped(Call, *Stored, B.multiply(Count, Size));
  }
  // A product that might overflow is too large for checked memory in any case.
  Atom Larger = B.apply(Primitive::BitOr, {Count, Size});
  const Atom Bytes = B.choose(
      B.apply(Primitive::UnsignedLess, {Larger, B.integer(int64_t{1} << 32)}),
      [&] { return B.multiply(Count, Size); }, [&] { return B.integer(-1); });
  return Ptrs.fromAddress(
      B.apply(Primitive::AllocateZeroed, {Bytes, kind(Call)}));
}

std::optional<Value> AllocationEmitter::callAllocator(const LibraryCall &Call) {
  auto Size = [&](unsigned Index) {
    return argument(Call, Index, Unit.getSizeType()).Number;
  };
  auto Pointer = [&] { return argument(Call, 0, Unit.VoidPtrTy); };
  auto Gives = [&](const Scalar &S) { return result(Call, S, Unit.VoidPtrTy); };

  if (Call.is("malloc", 1)) {
    const Object *Stored = typedObject(Call);
    return Gives(Stored ? allocateTyped(Call, *Stored, Size(0))
                        : Ptrs.fromAddress(B.apply(Primitive::Allocate,
                                                   {Size(0), kind(Call)})));
  }
  if (Call.is("calloc", 2))
    return Gives(allocateZeroed(Call, Size(0), Size(1)));
  if (Call.is("realloc", 2))
    return Gives(Ptrs.fromAddress(
        B.apply(Primitive::Reallocate,
                {Ptrs.toAddress(Pointer()), Size(1), kind(Call)})));
  if (Call.is("alloca", 1) && Self.Definition)
    return Gives(
        Ptrs.fromAddress(Fn.Frame.add(Size(0), *B.constant(kind(Call)))));
  if (Call.is("free", 1)) {
    Scalar Freed = Pointer();
    if (Freed.To.Form == PointerForm::Allocated)
      Freed.To = {PointerForm::Address};
    B.apply(Primitive::Deallocate, Ptrs.toAddress(Freed));
    return Ptrs.unknown(*Call.Result);
  }

  // No program sees the alignment of a typed object. The library has the rest.
  if (Call.is("aligned_alloc", 2) || Call.is("memalign", 2))
    if (const Object *Stored = typedObject(Call))
      return Gives(allocateTyped(Call, *Stored, Size(1)));
  if (Call.is("posix_memalign", 3))
    if (const Object *Stored = typedObject(Call)) {
      Accesses.store(LValue::at(Pointer(), typeOf(Unit.VoidPtrTy)),
                     {allocateTyped(Call, *Stored, Size(2))});
      return result(Call, {B.integer(0)}, Unit.IntTy);
    }
  return std::nullopt;
}

} // namespace floey::cimport
