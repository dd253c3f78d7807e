#include "Model/ByteAccess.h"

#include "llvm/ADT/bit.h"

using namespace llvm;

namespace floey::cimport {

static Primitive loadOf(uint64_t Bytes, bool IsSigned) {
  switch (Bytes) {
  case 1:
    return IsSigned ? Primitive::LoadInt8 : Primitive::LoadUInt8;
  case 2:
    return IsSigned ? Primitive::LoadInt16 : Primitive::LoadUInt16;
  case 4:
    return IsSigned ? Primitive::LoadInt32 : Primitive::LoadUInt32;
  default:
    return Primitive::LoadInt;
  }
}

static Primitive storeOf(uint64_t Bytes) {
  return Bytes == 1   ? Primitive::StoreInt8
         : Bytes == 2 ? Primitive::StoreInt16
         : Bytes == 4 ? Primitive::StoreInt32
                      : Primitive::StoreInt;
}

Atom ByteAccess::offset(const LValue &P) {
  Atom Sum = P.Base.Number;
  for (const Subscript &S : P.Subscripts)
    Sum = B.add(Sum, B.multiply(B.multiply(S.Stride, B.integer(P.Type->Bytes)),
                                S.Index));
  return Sum;
}

LValue ByteAccess::field(const LValue &Struct, const Field &F) {
  LValue Result = LValue::at(Struct.Base, *F.Type.Element);
  Result.Base.Number = B.add(offset(Struct), B.integer(F.BitOffset / 8));
  Result.BitOffset = F.BitOffset % 8;
  return Result;
}

/// They touch no byte that the field does not, as the object may end there.
SmallVector<ByteAccess::Piece, 2> ByteAccess::piecesOf(const LValue &BitField) {
  SmallVector<Piece, 2> Pieces;
  const Atom Start = offset(BitField);
  unsigned Shift = BitField.BitOffset;
  for (unsigned Position = 0, Byte = 0; Position != BitField.BitWidth;) {
    const unsigned Left = BitField.BitWidth - Position;
    const unsigned Bytes = bit_floor(std::min(8U, (Shift + Left + 7) / 8));
    const unsigned Width = std::min(Left, (Bytes * 8) - Shift);
    Pieces.push_back(
        {B.add(Start, B.integer(Byte)), Bytes, Shift, Position, Width});
    Position += Width;
    Byte += Bytes;
    Shift = 0;
  }
  return Pieces;
}

void ByteAccess::checkPointerSize(const CType &Type) {
  if (Type.Is == CType::Pointer && Type.Bytes != 8)
    B.refuse("a pointer in checked memory is not supported on a target whose "
             "pointers have " +
             Twine(Type.bits()) + " bits");
}

Scalar ByteAccess::load(const LValue &From) {
  const CType &Type = *From.Type;
  const Atom Base = From.Base.Tag;
  if (From.BitWidth != 0) {
    Atom Bits = B.integer(0);
    for (const Piece &P : piecesOf(From)) {
      const Atom Word = B.apply(loadOf(P.Bytes, false), {Base, P.Offset});
      Bits = Numbers.insertBits(
          Bits, Numbers.extractBits(Word, P.Shift, P.Width, false), P.Position,
          P.Width);
    }
    return {Type.IsSigned ? Numbers.extractBits(Bits, 0, From.BitWidth, true)
                          : Bits};
  }

  const Primitive Load = Type.Is != CType::Real
                             ? loadOf(Type.Bytes, Type.IsSigned)
                         : Type.isSingle() ? Primitive::LoadReal32
                                           : Primitive::LoadReal;
  const Atom Loaded = B.apply(Load, {Base, offset(From)});
  if (Type.Is != CType::Pointer) {
    Numbers.setNarrow(Loaded, Type);
    return {Loaded};
  }
  // A pointer that is not known yet must not make others addresses.
  if (!From.Base.To.isAddress())
    return {B.integer(0), Loaded};
  checkPointerSize(Type);
  return Ptrs.fromAddress(Loaded);
}

void ByteAccess::initialize(const LValue &To, Atom Stored) {
  const CType &Type = *To.Type;
  const std::optional<int64_t> Base = B.constant(To.Base.Tag),
                               Offset = B.constant(offset(To)),
                               Bits = B.constant(Numbers.toBits(Stored, Type));
  if (!Base || !Offset || !Bits)
    return B.refuseInitializer();
  Mem.Statics.write(*Base, (*Offset * 8) + To.BitOffset,
                    To.BitWidth != 0 ? To.BitWidth : Type.bits(), *Bits);
}

void ByteAccess::store(const LValue &To, const Scalar &S) {
  const CType &Type = *To.Type;
  const Atom Base = To.Base.Tag;
  Atom Stored = S.Number;
  if (Type.Is == CType::Pointer && To.Base.To.isAddress()) {
    checkPointerSize(Type);
    Stored = Ptrs.toAddress(S);
  }
  if (B.IsStaticInitializer)
    return initialize(To, Stored);

  if (To.BitWidth == 0) {
    const Primitive Store = Type.Is != CType::Real ? storeOf(Type.Bytes)
                            : Type.isSingle()      ? Primitive::StoreReal32
                                                   : Primitive::StoreReal;
    if (Type.isIntegral())
      Stored = Numbers.lowBits(Stored, Type.bits());
    B.apply(Store, {Base, offset(To), Stored});
    return;
  }
  for (const Piece &P : piecesOf(To)) {
    Atom Word = Numbers.extractBits(Stored, P.Position, P.Width, false);
    if (P.Width != P.Bytes * 8)
      Word =
          Numbers.insertBits(B.apply(loadOf(P.Bytes, false), {Base, P.Offset}),
                             Word, P.Shift, P.Width);
    B.apply(storeOf(P.Bytes), {Base, P.Offset, Word});
  }
}

} // namespace floey::cimport
