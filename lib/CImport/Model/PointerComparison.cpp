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
  // Padding keeps the end of one struct's array from the start of the next
  // one's, even where nothing in C lies between them.
  const Region &R = Mem.region(Left);
  return R.Member && Mem.isPadded(*R.Member) &&
         R.Member->Type.bytes() == Mem.region(R.Parent).Type.Element->Bytes;
}

Atom PointerComparison::byteOffset(RegionId Id, Atom Offset) {
  const Region &R = Mem.region(Id);
  Atom Start = B.integer(R.Member ? R.Member->ByteOffset : 0);
  if (R.Member && !Mem.isRepeated(R.Parent)) {
    Start = B.add(Start, byteOffset(R.Parent, B.integer(0)));
  } else if (R.Member && Mem.stride(*R.Member) == 1) {
    return B.add(Start, byteOffset(R.Parent, Offset));
  } else if (R.Member) {
    Atom Stride = B.integer(Mem.stride(*R.Member));
    Atom Struct = B.apply(Primitive::Divide, {Offset, Stride});
    Start = B.add(Start, byteOffset(R.Parent, Struct));
    Offset = B.apply(Primitive::Modulo, {Offset, Stride});
  }
  return B.add(Start, B.multiply(Offset, B.integer(R.Type.Element->Bytes)));
}

Scalar PointerComparison::inBytes(const Scalar &Pointer,
                                  const ObjectList &Objects) {
  Scalar Result = Pointer;
  for (RegionId Id : Pointer.To.Regions) {
    const Object *Owner = Mem.region(Id).Owner;
    if (!is_contained(Objects, Owner))
      continue;
    Atom IsHere = B.apply(Primitive::Equal, {Pointer.Tag, B.integer(Id)});
    Result.Number = B.choose(
        IsHere, [&] { return byteOffset(Id, Pointer.Number); },
        [&] { return Result.Number; });
    Result.Tag = B.choose(
        IsHere, [&] { return B.integer(Owner->Root); },
        [&] { return Result.Tag; });
  }
  return Result;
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
  if (!AreRelated && !Left.To.Regions.empty() && !Right.To.Regions.empty())
    B.warn("ordering or subtracting pointers to different objects depends on "
           "a layout that the translation does not keep");
}

Atom PointerComparison::compare(Primitive Op, const Scalar &Left,
                                const Scalar &Right) {
  bool IsOrdering = Op != Primitive::Equal && Op != Primitive::NotEqual;
  ObjectList Objects;
  forEachRelated(Mem, Left, Right, [&](RegionId L, RegionId R) {
    Mem.learnCompared(L);
    Mem.learnCompared(R);
    if (needsBytes(L, R, IsOrdering))
      Objects.push_back(Mem.region(L).Owner);
  });
  Scalar L = inBytes(Left, Objects), R = inBytes(Right, Objects);
  if (L.Tag == R.Tag)
    return B.apply(Op, {L.Number, R.Number});
  if (!IsOrdering)
    return equality(Op, L, R);
  warnIfUnrelated(Left, Right);
  return ordering(Op, L, R);
}

Atom PointerComparison::distance(const Scalar &To, const Scalar &From) {
  forEachRelated(Mem, To, From, [&](RegionId L, RegionId R) {
    if (L != R)
      B.refuse("subtracting pointers to different members of a struct is not "
               "supported");
  });
  if (B.isZero(From.Tag) && !B.isZero(To.Tag))
    B.fail("subtracting a null pointer is not supported");
  Atom Result = B.isZero(From.Number)
                    ? To.Number
                    : B.apply(Primitive::Subtract, {To.Number, From.Number});
  if (To.Tag == From.Tag ||
      (To.To.Regions.size() == 1 && To.To.Regions == From.To.Regions))
    return Result;
  warnIfUnrelated(To, From);
  return B.add(Result,
               B.multiply(B.apply(Primitive::Subtract, {To.Tag, From.Tag}),
                          B.integer(ObjectDistance)));
}

} // namespace floey::cimport
