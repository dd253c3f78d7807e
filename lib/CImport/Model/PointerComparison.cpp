#include "Model/PointerComparison.h"

#include "llvm/ADT/STLExtras.h"

using namespace llvm;

namespace floey::cimport {

/// How many elements apart different objects count as lying.
static constexpr int64_t ObjectDistance = int64_t{1} << 40;

/// Calls \p Visit for each region of \p Left with each of \p Right that is part
/// of the same object.
static void forEachRelated(Memory &Mem, const Scalar &Left, const Scalar &Right,
                           function_ref<void(RegionId, RegionId)> Visit) {
  for (RegionId L : Left.To.Regions)
    for (RegionId R : Right.To.Regions)
      if (Mem.region(L).Owner == Mem.region(R).Owner)
        Visit(L, R);
}

bool PointerComparison::needsBytes(RegionId Left, RegionId Right,
                                   bool IsOrdering) {
  if (Left != Right)
    return IsOrdering || Mem.encloses(Left, Right) ||
           Mem.encloses(Right, Left) || Mem.isArrayMember(Left) ||
           Mem.isArrayMember(Right);
  // In arrays, one struct's member ends where the next one's starts.
  return Mem.isArrayMember(Left) && Mem.isRepeated(Mem.region(Left).Parent);
}

bool PointerComparison::needsBytes(const Scalar &Left, const Scalar &Right,
                                   bool IsOrdering) {
  const PointerForm L = Left.To.Form, R = Right.To.Form;
  bool Needs = (!Left.To.isTyped() && !Right.To.isTyped()) ||
               (L != R && L != PointerForm::Null && R != PointerForm::Null);
  forEachRelated(Mem, Left, Right, [&](RegionId First, RegionId Second) {
    Mem.learn(Mem.region(First).Owner->IsCompared);
    Needs |= needsBytes(First, Second, IsOrdering);
  });
  return Needs;
}

/// Buffers from C may be parts of one array. Their handles are addresses.
static bool mayOverlap(Memory &Mem, const Scalar &Left, const Scalar &Right) {
  return Left.To.Form == Right.To.Form && Left.Tag != Right.Tag &&
         (Mem.isLent(Left.To) || Mem.isLent(Right.To));
}

static Atom addressInC(Builder &B, Memory &Mem, const Scalar &Pointer) {
  const uint64_t Bytes = Mem.region(Pointer.To.Regions[0]).Type.Element->Bytes;
  return B.add(Pointer.Tag, B.multiply(Pointer.Number, B.integer(Bytes)));
}

/// A pointer that has strayed from its object still compares as in C.
Atom PointerComparison::numberOf(const Scalar &Pointer) {
  const Scalar Address = Ptrs.demoted(Pointer);
  return B.add(Address.Tag, Address.Number);
}

Atom PointerComparison::equality(Primitive Op, const Scalar &Left,
                                 const Scalar &Right) {
  if (B.isZero(Left.Tag) || B.isZero(Right.Tag) ||
      (Left.Tag.isConstant() && Right.Tag.isConstant()) ||
      Left.Number == Right.Number)
    return B.apply(Op, {Left.Tag, Right.Tag});
  Atom Difference =
      B.apply(Primitive::BitOr,
              {B.apply(Primitive::BitXor, {Left.Tag, Right.Tag}),
               B.apply(Primitive::BitXor, {Left.Number, Right.Number})});
  return B.apply(Op, {Difference, B.integer(0)});
}

/// Different objects do not overlap, and null comes first, so that a test
/// whether a pointer lies in an array works as it does in practice.
Atom PointerComparison::ordering(Primitive Op, const Scalar &Left,
                                 const Scalar &Right) {
  return B.choose(
      B.apply(Primitive::Equal, {Left.Tag, Right.Tag}),
      [&] { return B.apply(Op, {Left.Number, Right.Number}); },
      [&] { return B.apply(Op, {Left.Tag, Right.Tag}); });
}

void PointerComparison::warnIfUnrelated(const Scalar &Left,
                                        const Scalar &Right) {
  bool AreRelated = false;
  forEachRelated(Mem, Left, Right,
                 [&](RegionId, RegionId) { AreRelated = true; });
  if (!AreRelated && Left.To.isTyped() && Right.To.isTyped())
    B.warn("ordering or subtracting pointers to different objects depends on "
           "a layout that the translation does not keep");
}

Atom PointerComparison::compare(Primitive Op, const Scalar &Left,
                                const Scalar &Right) {
  bool IsOrdering = Op != Primitive::Equal && Op != Primitive::NotEqual;
  if (needsBytes(Left, Right, IsOrdering))
    return B.apply(Op, {numberOf(Left), numberOf(Right)});
  if (mayOverlap(Mem, Left, Right))
    return B.apply(Op, {addressInC(B, Mem, Left), addressInC(B, Mem, Right)});
  if (Left.Tag == Right.Tag)
    return B.apply(Op, {Left.Number, Right.Number});
  if (!IsOrdering)
    return equality(Op, Left, Right);
  warnIfUnrelated(Left, Right);
  return ordering(Op, Left, Right);
}

Atom PointerComparison::distance(const Scalar &To, const Scalar &From,
                                 const CType &Type) {
  auto Subtract = [&](Atom Left, Atom Right) {
    return B.isZero(Right) ? Left : B.apply(Primitive::Subtract, {Left, Right});
  };
  // From null, the distance is the address.
  if (needsBytes(To, From, /*IsOrdering=*/true) ||
      (To.To.isTyped() != From.To.isTyped() &&
       (To.To.isTyped() ? From : To).To.MayBeNull)) {
    const Atom Bytes = Subtract(numberOf(To), numberOf(From));
    if (Type.Bytes <= 1)
      return Bytes;
    return isPowerOf2_64(Type.Bytes)
               ? B.apply(Primitive::ShiftRight,
                         {Bytes, B.integer(Log2_64(Type.Bytes))})
               : B.apply(Primitive::Divide, {Bytes, B.integer(Type.Bytes)});
  }
  if (mayOverlap(Mem, To, From))
    return B.apply(Primitive::ShiftRight,
                   {Subtract(addressInC(B, Mem, To), addressInC(B, Mem, From)),
                    B.integer(Log2_64(Type.Bytes))});
  const Atom Result = Subtract(To.Number, From.Number);
  if (To.Tag == From.Tag ||
      (To.To.Regions.size() == 1 && To.To.Regions == From.To.Regions))
    return Result;
  warnIfUnrelated(To, From);
  return B.add(Result, B.multiply(Subtract(To.Tag, From.Tag),
                                  B.integer(ObjectDistance)));
}

} // namespace floey::cimport
