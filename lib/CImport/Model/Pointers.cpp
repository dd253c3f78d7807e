#include "Model/Pointers.h"

#include "floey/Runtime/Pointers.h"

#include "llvm/ADT/STLExtras.h"

using namespace llvm;

namespace floey::cimport {

Value Pointers::unknown(const CType &Type) {
  Value Result;
  for (const Leaf &L : Type.Leaves)
    Result.push_back(L.IsPointer ? unknown() : Scalar{B.unknown(L.Type)});
  return Result;
}

Scalar Pointers::demoted(const Scalar &Pointer) {
  if (!Pointer.To.isTyped())
    return Pointer;
  Mem.demote(Pointer.To);
  return fromAddress(B.unknown(IntType));
}

Atom Pointers::toAddress(const Scalar &Pointer) {
  const Scalar Address = demoted(Pointer);
  if (B.isZero(Address.Number))
    return Address.Tag;
  // Unfolded, it shows the object's name.
  if (!B.IsStaticInitializer && !B.isZero(Address.Tag))
    return B.emit(Operation::of(Primitive::MovePointer),
                  {Address.Tag, Address.Number}, IntType);
  return B.apply(Primitive::MovePointer, {Address.Tag, Address.Number});
}

Atom Pointers::restoreTopBits(Atom Bits) {
  auto With = [&](Primitive P, Atom Left, int64_t Right) {
    return B.apply(P, {Left, B.integer(Right)});
  };
  // Such a value is no pointer as it stands, as their top 4 bits are never 0.
  const Atom IsCut = With(Primitive::UnsignedLess,
                          With(Primitive::Subtract, Bits, FloeyFirstAddress),
                          (int64_t{1} << 52) - FloeyFirstAddress);
  return B.choose(
      IsCut,
      [&] {
        // What is left of the object's start tells an offset of under 64 KB.
        const Atom Address = With(Primitive::BitAnd, Bits, UINT32_MAX);
        const Atom Offset =
            With(Primitive::BitAnd,
                 B.apply(Primitive::Subtract,
                         {Bits, With(Primitive::UnsignedShift, Bits, 32)}),
                 UINT16_MAX);
        const Atom Start = B.apply(Primitive::Subtract, {Address, Offset});
        return B.apply(Primitive::BitOr,
                       {With(Primitive::ShiftLeft, Start, 32), Address});
      },
      [&] { return Bits; });
}

void Pointers::learn(PointsToSet &Known, const Scalar &Pointer,
                     bool IsVariable) {
  PointsToSet Given = Pointer.To;
  Given.MayMove =
      !B.isZero(Pointer.Number) &&
      (Given.isAddress() ? IsVariable : Given.isTyped() || Given.MayBeNull);
  if (!IsVariable)
    Mem.escape(Given);
  Mem.learn(Known, Given);
}

AtomList Pointers::takeApart(const PointsToSet &Known, const PartList &Parts,
                             const Scalar &Pointer) {
  if (Known.isAddress() && !Known.MayMove)
    return {toAddress(Pointer)};
  AtomList Values;
  for (auto [Index, Each] : enumerate(Parts))
    Values.push_back(Each.Is == Part::Number         ? Pointer.Number
                     : Each.Is == Part::Tag          ? Pointer.Tag
                     : Index < Pointer.Arrays.size() ? Pointer.Arrays[Index]
                                                     : B.zero(Each.Type));
  return Values;
}

Scalar Pointers::assemble(const PointsToSet &Known, const PartList &Parts,
                          ArrayRef<Atom> Values) {
  Scalar Result{B.integer(0), {}, Known};
  for (auto [Each, Given] : zip(Parts, Values)) {
    if (Each.Is == Part::Array)
      Result.Arrays.push_back(Given);
    else if (Each.Is == Part::Tag)
      Result.Tag = Given;
    else if (Known.MayMove)
      Result.Number = Given;
  }
  if (Result.Tag.isValid())
    return Result;
  Result.Tag = Known.isTyped()   ? B.integer(Known.Regions[0])
               : Known.MayBeNull ? B.integer(NullRegion)
                                 : B.unknown(IntType);
  return Result;
}

Register Pointers::makeRegister(const std::string &Name, TypeId Type,
                                PointsToSet *Known) {
  if (!Known)
    return {{B.variable(Name, Type)}};
  Register Result{{}, Known};
  for (const Part &Each : Mem.partsOf(*Known))
    Result.Parts.push_back(
        B.variable(Name.empty() ? Name : Name + Each.Suffix, Each.Type));
  return Result;
}

Scalar Pointers::read(const Register &From) {
  AtomList Values;
  for (VarId Var : From.Parts)
    Values.push_back(B.read(Var));
  if (!From.To)
    return {Values[0]};
  const PartList Parts = Mem.partsOf(*From.To);
  // A register that was made before this round learnt more may lack parts.
  while (Values.size() < Parts.size())
    Values.push_back(B.unknown(Parts[Values.size()].Type));
  return assemble(*From.To, Parts, Values);
}

void Pointers::write(const Register &To, const Scalar &S) {
  if (!To.To)
    return B.write(To.Parts[0], S.Number);
  const PartList Parts = Mem.partsOf(*To.To);
  for (auto [Var, Given] : zip(To.Parts, takeApart(*To.To, Parts, S)))
    B.write(Var, Given);
}

void Pointers::checkNotNull(Scalar &Pointer) {
  if (Pointer.To.Form == PointerForm::Declared &&
      std::exchange(Pointer.To.MayBeNull, false))
    B.check(B.apply(Primitive::NotEqual, {Pointer.Tag, B.integer(NullRegion)}),
            "use of a null pointer");
}

void Pointers::dispatch(Scalar Pointer, function_ref<void(RegionId)> Visit) {
  checkNotNull(Pointer);
  ArrayRef<RegionId> Regions = Pointer.To.Regions;
  if (Regions.size() == 1)
    return Visit(Regions[0]);
  SmallVector<Builder::Choice> Choices;
  for (RegionId Id : Regions)
    Choices.emplace_back(Id, B.label(""));
  B.select(Pointer.Tag, ArrayRef(Choices).drop_back(), Choices.back().second);
  BlockId Join = B.label("join");
  for (auto [Id, Label] : Choices) {
    B.enter(Label);
    Visit(Id);
    B.jump(Join);
  }
  B.enter(Join);
}

} // namespace floey::cimport
