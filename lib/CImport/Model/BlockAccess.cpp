// Copies and fills stretches of memory, element by element.

#include "Model/Access.h"

#include "llvm/ADT/STLExtras.h"

using namespace llvm;

namespace floey::cimport {

void Access::forEachElement(ArrayRef<uint64_t> Dimensions, ElementVisitor Visit,
                            const SmallVector<Subscript, 2> &Outer) {
  if (Dimensions.empty())
    return Visit(Outer);
  Shape Row{nullptr, SmallVector<uint64_t, 2>(Dimensions.drop_front())};
  B.repeat(B.integer(Dimensions[0]), [&](Atom Index) {
    SmallVector<Subscript, 2> Inner = Outer;
    Inner.push_back({Index, B.integer(Row.count())});
    forEachElement(Row.Dimensions, Visit, Inner);
  });
}

void Access::copy(const LValue &To, const LValue &From,
                  ArrayRef<uint64_t> Dimensions) {
  forEachElement(Dimensions, [&](ArrayRef<Subscript> Subscripts) {
    LValue Target = To.with(Subscripts), Source = From.with(Subscripts);
    if (!To.Type->HoldsArrays)
      return store(Target, load(Source));
    for (const Field &F : To.Type->Fields) {
      LValue TargetField = member(Target, F);
      copy(TargetField, member(Source, F), F.Type.Dimensions);
    }
  });
}

Scalar Access::repeatedByte(const CType &Type, Atom Byte) {
  if (B.isZero(Byte))
    return Type.Is == CType::Pointer ? Mem.nullPointer()
                                     : Scalar{B.zero(Type.floeyType())};
  if (Type.Is == CType::Unsupported)
    return {Byte};
  Atom Bits = Type.Bytes == 1 ? Byte
                              : B.multiply(Numbers.wrap(Byte, 8, false),
                                           B.integer(0x0101010101010101));
  if (Type.isIntegral())
    return {Numbers.narrow(Bits, Type)};
  std::optional<int64_t> Known = B.constant(Bits);
  if (Type.Is == CType::Real && Known)
    return {B.module().getReal(
        Type.isSingle() ? std::bit_cast<float>(static_cast<int32_t>(*Known))
                        : std::bit_cast<double>(*Known))};
  B.refuse(Type.Is == CType::Real
               ? "filling floating-point numbers with a byte that is not "
                 "constant is not supported"
               : "filling pointers with a byte other than 0 is not supported");
  return unknown(Type)[0];
}

void Access::fill(const LValue &To, ArrayRef<uint64_t> Dimensions, Atom Byte) {
  // Static arrays start as zeros. One element is enough to learn of the nulls.
  if (IsStaticInitializer)
    Dimensions = {};
  forEachElement(Dimensions, [&](ArrayRef<Subscript> Subscripts) {
    LValue Target = To.with(Subscripts);
    if (To.Type->Is != CType::Struct)
      return store(Target, {repeatedByte(*To.Type, Byte)});
    for (const Field &F : To.Type->Fields)
      fill(member(Target, F), F.Type.Dimensions, Byte);
  });
}

const CType *Access::elementType(const Scalar &Pointer) {
  if (Pointer.To.Regions.empty())
    return nullptr;
  const CType *Type = Mem.region(Pointer.To.Regions[0]).Type.Element;
  if (Type->Is == CType::Unsupported) {
    B.refuse(Type->Name + " are not supported");
    return nullptr;
  }
  return Type->Bytes != 0 && checkType(Pointer, *Type) ? Type : nullptr;
}

Atom Access::countElements(const CType &Type, Atom Bytes) {
  if (std::optional<Atom> Count = B.exactQuotient(Bytes, Type.Bytes))
    return *Count;
  Atom Size = B.integer(Type.Bytes);
  B.require(B.apply(Primitive::Equal,
                    {B.apply(Primitive::Modulo, {Bytes, Size}), B.integer(0)}),
            "copying or filling part of an element is not supported");
  return B.apply(Primitive::Divide, {Bytes, Size});
}

void Access::requireOneMember(const Scalar &Pointer, Atom Count) {
  if (none_of(Pointer.To.Regions,
              [&](RegionId Id) { return Mem.region(Id).Parent != NullRegion; }))
    return;
  dispatch(Pointer, [&](RegionId Id) {
    const Region &R = Mem.region(Id);
    if (R.Parent == NullRegion)
      return;
    Atom Length = B.integer(R.Member->Type.count());
    uint64_t Stride = Mem.stride(*R.Member);
    Atom Start = Stride == 1 ? B.integer(0)
                             : B.apply(Primitive::Modulo,
                                       {Pointer.Number, B.integer(Stride)});
    B.require(B.apply(Primitive::LessEqual, {B.add(Start, Count), Length}),
              "copying or filling past the end of a member is not supported");
  });
}

ArrayRef<uint64_t> Access::wholeArray(const Scalar &Pointer, Atom Count) {
  if (Pointer.To.Regions.size() != 1 || !B.isZero(Pointer.Number))
    return {};
  const Shape &Type = Mem.region(Pointer.To.Regions[0]).Type;
  if (B.constant(Count) != static_cast<int64_t>(Type.count()))
    return {};
  return Type.Dimensions;
}

void Access::copyBytes(const Scalar &To, const Scalar &From, Atom Bytes,
                       bool MayOverlap) {
  const CType *Type = elementType(To);
  if (!Type || !checkType(From, *Type))
    return;
  Atom Count = countElements(*Type, Bytes);
  requireOneMember(To, Count);
  requireOneMember(From, Count);
  LValue Target = LValue::at(To, *Type), Source = LValue::at(From, *Type);
  ArrayRef<uint64_t> Dimensions = wholeArray(To, Count);
  if (!Dimensions.empty() && Dimensions == wholeArray(From, Count))
    return copy(Target, Source, Dimensions);

  auto CopyOne = [&](Atom Index) {
    Subscript Element{Index, B.integer(1)};
    copy(Target.with(Element), Source.with(Element), {});
  };
  auto Forwards = [&] { B.repeat(Count, CopyOne); };
  if (!MayOverlap || none_of(To.To.Regions, [&](RegionId Id) {
        return is_contained(From.To.Regions, Id);
      }))
    return Forwards();
  B.ifElse(B.apply(Primitive::Less, {To.Number, From.Number}), Forwards, [&] {
    Atom Last = B.add(Count, B.integer(-1));
    B.repeat(Count, [&](Atom Index) {
      CopyOne(B.apply(Primitive::Subtract, {Last, Index}));
    });
  });
}

void Access::fillBytes(const Scalar &To, Atom Byte, Atom Bytes) {
  const CType *Type = elementType(To);
  if (!Type)
    return;
  Atom Count = countElements(*Type, Bytes);
  requireOneMember(To, Count);
  LValue Target = LValue::at(To, *Type);
  if (ArrayRef<uint64_t> Whole = wholeArray(To, Count); !Whole.empty())
    return fill(Target, Whole, Byte);
  B.repeat(Count, [&](Atom Index) {
    fill(Target.with(Subscript{Index, B.integer(1)}), {}, Byte);
  });
}

} // namespace floey::cimport
