#include "Model/ArrayAccess.h"

#include "llvm/ADT/STLExtras.h"

using namespace llvm;

namespace floey::cimport {

Atom ArrayAccess::offset(const LValue &P) {
  Atom Sum = P.Base.Number;
  for (const Subscript &S : P.Subscripts)
    Sum = B.add(Sum, B.multiply(S.Index, S.Stride));
  return Sum;
}

/// Whether the subscripts of \p P are one for each dimension of \p Type.
static bool followsShape(const Builder &B, const LValue &P, const Shape &Type) {
  if (!B.isZero(P.Base.Number) || P.Subscripts.size() != Type.Dimensions.size())
    return false;
  int64_t Stride = 1;
  for (auto [S, Dimension] :
       zip(reverse(P.Subscripts), reverse(Type.Dimensions))) {
    if (B.constant(S.Stride) != Stride)
      return false;
    Stride *= Dimension;
  }
  return true;
}

AtomList ArrayAccess::indices(const LValue &P, RegionId Id) {
  const Region &R = Mem.region(Id);
  if (R.Type.Dimensions.size() > 1) {
    if (!R.Owner->IsFlat && followsShape(B, P, R.Type))
      return AtomList(
          map_range(P.Subscripts, [](const Subscript &S) { return S.Index; }));
    Mem.learn(R.Owner->IsFlat);
  }
  return {offset(P)};
}

Atom ArrayAccess::array(const Scalar &Base, RegionId Id, unsigned Index) {
  if (Base.To.Form == PointerForm::Declared)
    return B.module().getArray(Mem.array(Id, Index, B.functionId()));
  return Index < Base.Arrays.size() ? Base.Arrays[Index] : B.unknown(IntType);
}

Scalar ArrayAccess::load(const LValue &From, RegionId Id) {
  Region &R = Mem.region(Id);
  const CType &Stored = *R.Type.Element;
  const AtomList Indices = indices(From, Id);
  const PartList Parts = Mem.elementParts(Id);
  AtomList Values;
  for (auto [Index, Each] : enumerate(Parts))
    Values.push_back(B.load(array(From.Base, Id, Index), Indices, Each.Type));
  if (Stored.Is == CType::Pointer)
    return Ptrs.assemble(R.Contents, Parts, Values);
  Numbers.setNarrow(Values[0], Stored);
  return {Numbers.convert(Values[0], Stored, *From.Type)};
}

Scalar ArrayAccess::load(const LValue &From) {
  ArrayRef<RegionId> Regions = From.Base.To.Regions;
  if (Regions.size() == 1) {
    Scalar Base = From.Base;
    Ptrs.checkNotNull(Base);
    return load(From, Regions[0]);
  }
  PointsToSet Known;
  for (RegionId Id : Regions)
    Mem.merge(Known, Mem.region(Id).Contents);
  const Register Result =
      Ptrs.makeRegister("", From.Type->floeyType(),
                        From.Type->Is == CType::Pointer ? &Known : nullptr);
  Ptrs.dispatch(From.Base,
                [&](RegionId Id) { Ptrs.write(Result, load(From, Id)); });
  return Ptrs.read(Result);
}

void ArrayAccess::store(const LValue &To, RegionId Id, const Scalar &S) {
  Region &R = Mem.region(Id);
  const CType &Stored = *R.Type.Element;
  AtomList Values{S.Number};
  if (Stored.Is == CType::Pointer) {
    Ptrs.learn(R.Contents, S, /*IsVariable=*/false);
    const PartList Parts = Mem.elementParts(Id);
    Values = Ptrs.takeApart(R.Contents, Parts, S);
    // What the pointer points to may have led back here.
    if (R.Owner->IsDemoted)
      Mem.demote(S.To);
  } else if (To.Base.To.Form == PointerForm::Declared) {
    // The value may be in range already. Narrowing it here all the same is what
    // lets the compiler keep the array in elements of the C type's size.
    Values[0] = Numbers.narrow(S.Number, Stored);
  }

  if (!B.IsStaticInitializer) {
    const AtomList Indices = indices(To, Id);
    for (auto [Index, Each] : enumerate(Values))
      B.store(array(To.Base, Id, Index), Indices, Each);
    return;
  }
  const std::optional<int64_t> At = B.constant(offset(To));
  for (auto [Index, Each] : enumerate(Values))
    if (At && Each.isConstant())
      Mem.setInitialValue(Mem.array(Id, Index, B.functionId()), *At, Each);
    else
      B.refuseInitializer();
}

void ArrayAccess::store(const LValue &To, const Scalar &S) {
  Ptrs.dispatch(To.Base, [&](RegionId Id) { store(To, Id, S); });
}

LValue ArrayAccess::field(const LValue &Struct, const Field &F) {
  LValue Result = Struct;
  Scalar &Base = Result.Base;
  Ptrs.checkNotNull(Base);
  for (RegionId &Id : Base.To.Regions)
    Id += F.RegionOffset;
  Base.Tag = Base.To.Regions.size() == 1
                 ? B.integer(Base.To.Regions[0])
                 : B.add(Base.Tag, B.integer(F.RegionOffset));
  Atom Count = B.integer(F.Type.count());
  Base.Number = B.multiply(Base.Number, Count);
  for (Subscript &S : Result.Subscripts)
    S.Stride = B.multiply(S.Stride, Count);
  return Result;
}

} // namespace floey::cimport
