#include "Model/Access.h"

#include "llvm/ADT/STLExtras.h"

using namespace llvm;

namespace floey::cimport {

LValue Access::variables(const void *Key, const std::string &Name,
                         const CType &Type, LeafFacts &Facts) {
  LValue Result{&Type, Key};
  Facts.resize(Type.Leaves.size());
  for (auto [L, Known] : zip(Type.Leaves, Facts))
    Result.Registers.push_back(
        Ptrs.makeRegister(Name.empty() ? Name : Name + L.Suffix, L.Type,
                          L.IsPointer ? &Known : nullptr));
  return Result;
}

Scalar Access::viewAs(const Scalar &Pointer, const CType &Type) {
  return all_of(Pointer.To.Regions,
                [&](RegionId Id) {
                  return Mem.region(Id).Type.Element->isStoredLike(Type);
                })
             ? Pointer
             : Ptrs.demoted(Pointer);
}

Scalar Access::asArray(const Scalar &Pointer, Atom Count) {
  return !B.isZero(Count) && any_of(Pointer.To.Regions,
                                    [&](RegionId Id) {
                                      return Mem.region(Id).Member &&
                                             !Mem.isArrayMember(Id);
                                    })
             ? Ptrs.demoted(Pointer)
             : Pointer;
}

Scalar Access::advance(Scalar Pointer, const CType &Type, Atom Count) {
  Pointer = asArray(viewAs(Pointer, Type), Count);
  if (!Pointer.To.isTyped())
    Count = B.multiply(B.integer(Type.Bytes), Count);
  Pointer.Number = B.add(Pointer.Number, Count);
  return Pointer;
}

LValue Access::resolve(const LValue &P) {
  LValue Result = P;
  if (!P.Variable && !P.Union)
    Result.Base = viewAs(P.Base, *P.Type);
  return Result;
}

//===--- Unions -----------------------------------------------------------===//

/// The whole union that \p Part lies in.
static LValue unionOf(const LValue &Part) {
  LValue Whole = Part;
  Whole.Type = std::exchange(Whole.Union, nullptr);
  Whole.BitOffset = Whole.BitWidth = 0;
  return Whole;
}

static unsigned widthOf(const LValue &P) {
  return P.BitWidth != 0 ? P.BitWidth : P.Type->bits();
}

void Access::demoteUnion(const LValue &Part) {
  Ptrs.demoted(addressOf(unionOf(Part)));
}

std::optional<LValue> Access::wordOf(const LValue &Part) {
  const unsigned WordBits = Part.Union->Fields[0].Type.Element->bits();
  const unsigned Width = widthOf(Part);
  // An initializer cannot load the rest of the word.
  if ((Part.BitOffset % WordBits) + Width <= WordBits &&
      (!B.IsStaticInitializer || Width == WordBits) &&
      (Part.Type->Is != CType::Pointer || Width == 64))
    return field(unionOf(Part), Part.Union->Fields[Part.BitOffset / WordBits]);
  demoteUnion(Part);
  return std::nullopt;
}

//===--- Members ----------------------------------------------------------===//

LValue Access::field(const LValue &Struct, const Field &F) {
  const CType &Type = *F.Type.Element;
  LValue Result = resolve(Struct);
  if (Result.Union) {
    if (!F.Type.Dimensions.empty() || Type.StaysInMemory) {
      demoteUnion(Result);
      return LValue::at(Ptrs.unknown(), Type);
    }
    Result.BitOffset += F.BitOffset;
  } else if (Result.Variable) {
    Result.Registers = SmallVector<Register, 1>(
        ArrayRef(Struct.Registers).slice(F.FirstLeaf, Type.Leaves.size()));
  } else {
    Result =
        Result.isInBytes() ? Bytes.field(Result, F) : Arrays.field(Result, F);
  }
  Result.Type = &Type;
  Result.BitWidth = F.BitWidth;
  return Result;
}

LValue Access::member(const LValue &Struct, const Field &F) {
  LValue Whole = resolve(Struct);
  if (Whole.Type->IsUnion && !Whole.Union && !Whole.isInBytes())
    Whole.Union = Whole.Type;
  return field(Whole, F);
}

Scalar Access::addressOf(const LValue &P) {
  if (P.Union) {
    demoteUnion(P);
    return Ptrs.unknown();
  }
  if (P.Variable) {
    Mem.learnAddressTaken(P.Variable);
    return Ptrs.unknown();
  }
  if (P.Subscripts.empty())
    return P.Base;
  LValue Element = resolve(P);
  Element.Base.Number =
      Element.isInBytes() ? Bytes.offset(Element) : Arrays.offset(Element);
  return Element.Base;
}

//===--- Loads and stores -------------------------------------------------===//

Scalar Access::loadScalar(const LValue &From) {
  const CType &Type = *From.Type;
  if (!From.Union)
    return From.Variable      ? Ptrs.read(From.Registers[0])
           : From.isInBytes() ? Bytes.load(From)
                              : Arrays.load(From);
  const std::optional<LValue> Word = wordOf(From);
  if (!Word)
    return Ptrs.unknown(Type)[0];
  const Atom Bits = Numbers.extractBits(loadScalar(*Word).Number,
                                        From.BitOffset % Word->Type->bits(),
                                        widthOf(From), Type.IsSigned);
  return Type.Is == CType::Pointer ? Ptrs.fromAddress(Bits)
                                   : Scalar{Numbers.fromBits(Bits, Type)};
}

void Access::storeScalar(const LValue &To, const Scalar &S) {
  if (To.Union) {
    const std::optional<LValue> Word = wordOf(To);
    if (!Word)
      return;
    const unsigned Width = widthOf(To), WordBits = Word->Type->bits();
    Atom Bits = Numbers.extractBits(To.Type->Is == CType::Pointer
                                        ? Ptrs.toAddress(S)
                                        : Numbers.toBits(S.Number, *To.Type),
                                    0, Width, /*IsSigned=*/false);
    if (Width != WordBits)
      Bits = Numbers.insertBits(loadScalar(*Word).Number, Bits,
                                To.BitOffset % WordBits, Width);
    return storeScalar(*Word, {Bits});
  }
  if (!To.Variable)
    return To.isInBytes() ? Bytes.store(To, S) : Arrays.store(To, S);
  if (PointsToSet *Known = To.Registers[0].To)
    Ptrs.learn(*Known, S, /*IsVariable=*/true);
  Ptrs.write(To.Registers[0], S);
}

Value Access::load(const LValue &P) {
  const CType &Type = *P.Type;
  if (!Type.hasValue())
    return Ptrs.unknown(Type);
  const LValue From = resolve(P);
  if (Type.StaysInMemory)
    return {From.Variable ? Ptrs.read(From.Registers[0]) : addressOf(From)};
  if (Type.Is != CType::Struct)
    return {loadScalar(From)};
  Value Result;
  for (const Field &F : Type.Fields)
    append_range(Result, load(field(From, F)));
  return Result;
}

Value Access::store(const LValue &P, const Value &V) {
  const CType &Type = *P.Type;
  if (!Type.hasValue())
    return V;
  const LValue To = resolve(P);
  assert((!Type.StaysInMemory || To.Variable) && "BlockAccess copies those");
  if (Type.Is != CType::Struct || Type.StaysInMemory) {
    Scalar Stored = V[0];
    if (To.BitWidth != 0)
      Stored.Number =
          Numbers.extractBits(Stored.Number, 0, To.BitWidth, Type.IsSigned);
    storeScalar(To, Stored);
    return {Stored};
  }
  for (const Field &F : Type.Fields) {
    const auto *First = V.begin() + F.FirstLeaf;
    store(field(To, F), Value(First, First + F.Type.Element->Leaves.size()));
  }
  return V;
}

} // namespace floey::cimport
