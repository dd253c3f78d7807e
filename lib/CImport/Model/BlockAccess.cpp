#include "Model/BlockAccess.h"

#include "llvm/ADT/STLExtras.h"

using namespace llvm;

namespace floey::cimport {

/// A longer copy between arrays and checked memory is better done by memcpy,
/// with both sides in checked memory.
static constexpr int64_t MaxMixedCopy = 64;

void BlockAccess::forEachElement(ArrayRef<uint64_t> Dimensions,
                                 ElementVisitor Visit,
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

Atom BlockAccess::addressOf(const LValue &P) {
  return Ptrs.toAddress(Accesses.addressOf(P));
}

static uint64_t bytesOf(const LValue &P, ArrayRef<uint64_t> Dimensions) {
  return Shape{P.Type, SmallVector<uint64_t, 2>(Dimensions)}.bytes();
}

Value BlockAccess::assign(const LValue &To, const Value &V) {
  if (!To.Type->StaysInMemory || To.Variable)
    return Accesses.store(To, V);
  copy(To, LValue::at(V[0], *To.Type));
  return Accesses.load(To);
}

void BlockAccess::copy(const LValue &To, const LValue &From,
                       ArrayRef<uint64_t> Dimensions) {
  const CType &Type = *To.Type;
  if (Type.NeedsBytes || (To.isInBytes() && From.isInBytes() &&
                          (Type.Is == CType::Struct || !Dimensions.empty()))) {
    B.apply(Primitive::CopyBytes, {addressOf(To), addressOf(From),
                                   B.integer(bytesOf(To, Dimensions))});
    return;
  }
  forEachElement(Dimensions, [&](ArrayRef<Subscript> Subscripts) {
    const LValue Target = To.with(Subscripts), Source = From.with(Subscripts);
    if (!Type.StaysInMemory) {
      Accesses.store(Target, Accesses.load(Source));
      return;
    }
    for (const Field &F : Type.Fields) {
      const LValue TargetField = Accesses.field(Target, F);
      copy(TargetField, Accesses.field(Source, F), F.Type.Dimensions);
    }
  });
}

Atom BlockAccess::repeatByte(Atom Byte) {
  return B.multiply(Numbers.wrap(Byte, 8, /*IsSigned=*/false),
                    B.integer(0x0101010101010101));
}

void BlockAccess::fill(const LValue &To, ArrayRef<uint64_t> Dimensions,
                       Atom Byte) {
  const CType &Type = *To.Type;
  if (To.isInBytes() && (Type.Is == CType::Struct || !Dimensions.empty())) {
    if (!B.IsStaticInitializer)
      B.apply(Primitive::FillBytes,
              {addressOf(To), Byte, B.integer(bytesOf(To, Dimensions))});
    return;
  }
  // Static arrays start as zeros. One element is enough to learn of the nulls.
  if (B.IsStaticInitializer)
    Dimensions = {};
  forEachElement(Dimensions, [&](ArrayRef<Subscript> Subscripts) {
    const LValue Target = To.with(Subscripts);
    for (const Field &F : Type.Fields)
      fill(Accesses.field(Target, F), F.Type.Dimensions, Byte);
    if (Type.Is == CType::Struct || !Type.hasValue())
      return;
    const Atom Bits = Type.Bytes == 1 ? Byte : repeatByte(Byte);
    if (Type.Is == CType::Pointer)
      Accesses.store(Target, {B.isZero(Bits) ? Mem.nullPointer()
                                             : Ptrs.fromAddress(Bits)});
    else
      Accesses.store(Target,
                     {{Numbers.narrow(Numbers.fromBits(Bits, Type), Type)}});
  });
}

std::optional<Atom> BlockAccess::countElements(const CType &Type, Atom Bytes) {
  if (std::optional<Atom> Count = B.exactQuotient(Bytes, Type.Bytes)) {
    B.checkSize(*Count);
    return Count;
  }
  if (!Type.isArithmetic())
    return std::nullopt;
  return B.apply(Primitive::UnsignedShift,
                 {Bytes, B.integer(Log2_64(Type.Bytes))});
}

bool BlockAccess::isInOneRegion(const Scalar &Pointer, const CType &Type,
                                Atom Bytes) {
  if (!Type.hasValue() || Type.Bytes == 0)
    return false;
  const std::optional<int64_t> Known = B.constant(Bytes),
                               Start = B.constant(Pointer.Number);
  // What follows a member in C does not follow it in an array. Past the array
  // of a single struct, though, the index check stops the run.
  return all_of(Pointer.To.Regions, [&](RegionId Id) {
    const Region &R = Mem.region(Id);
    if (!R.Type.Element->isStoredLike(Type))
      return false;
    if (!R.Member)
      return true;
    const uint64_t Length = R.Member->Type.count();
    const bool IsChecked = Length > 1 && !Mem.isRepeated(R.Parent);
    if (!Known)
      return IsChecked;
    const uint64_t Count = divideCeil(uint64_t(*Known), Type.Bytes);
    if (Start)
      return (*Start % Length) + Count <= Length;
    return Count <= 1 ||
           (Count <= Length &&
            (IsChecked ||
             B.isMultipleOf(Pointer.Number, static_cast<int64_t>(Length))));
  });
}

void BlockAccess::storeWithRest(const LValue &Last, Atom Bytes,
                                function_ref<Atom()> Source,
                                function_ref<void()> Whole) {
  const CType &Type = *Last.Type;
  if (B.isMultipleOf(Bytes, static_cast<int64_t>(Type.Bytes)))
    return Whole();
  const Atom Rest =
      B.apply(Primitive::BitAnd, {Bytes, B.integer(Type.Bytes - 1)});
  const Atom HasRest = B.apply(Primitive::NotEqual, {Rest, B.integer(0)});
  // The source is read first, as the whole elements may overwrite it.
  const Atom Given = B.choose(HasRest, Source, [&] { return B.integer(0); });
  Whole();
  B.ifElse(HasRest, [&] {
    const Atom Kept = B.apply(Primitive::ShiftLeft,
                              {B.integer(-1), B.multiply(B.integer(8), Rest)});
    const Atom Old = Numbers.toBits(Accesses.load(Last)[0].Number, Type);
    const Atom Bits = B.apply(
        Primitive::BitOr, {B.apply(Primitive::BitAnd, {Old, Kept}),
                           B.apply(Primitive::BitAnd,
                                   {Given, B.apply(Primitive::BitNot, Kept)})});
    Accesses.store(Last, {{Numbers.fromBits(Bits, Type)}});
  });
}

ArrayRef<uint64_t> BlockAccess::wholeArray(const Scalar &Pointer, Atom Count) {
  if (Pointer.To.Form != PointerForm::Declared ||
      Pointer.To.Regions.size() != 1 || !B.isZero(Pointer.Number))
    return {};
  const Shape &Type = Mem.region(Pointer.To.Regions[0]).Type;
  if (B.constant(Count) != static_cast<int64_t>(Type.count()))
    return {};
  return Type.Dimensions;
}

void BlockAccess::copyElements(const LValue &To, const LValue &From, Atom Count,
                               bool MayOverlap) {
  ArrayRef<uint64_t> Dimensions = wholeArray(To.Base, Count);
  if (!Dimensions.empty() && Dimensions == wholeArray(From.Base, Count))
    return copy(To, From, Dimensions);

  auto CopyOne = [&](Atom Index) {
    Subscript Element{Index, B.integer(1)};
    copy(To.with(Element), From.with(Element));
  };
  auto Forwards = [&] { B.repeat(Count, CopyOne); };
  if (!MayOverlap || none_of(To.Base.To.Regions, [&](RegionId Id) {
        return is_contained(From.Base.To.Regions, Id);
      }))
    return Forwards();
  B.ifElse(B.apply(Primitive::Less, {To.Base.Number, From.Base.Number}),
           Forwards, [&] {
             Atom Last = B.add(Count, B.integer(-1));
             B.repeat(Count, [&](Atom Index) {
               CopyOne(B.apply(Primitive::Subtract, {Last, Index}));
             });
           });
}

void BlockAccess::copyBytes(const Scalar &To, const Scalar &From, Atom Bytes,
                            bool MayOverlap) {
  const Scalar &Typed = To.To.isTyped() ? To : From;
  const CType *Type = Typed.To.isTyped()
                          ? Mem.region(Typed.To.Regions[0]).Type.Element
                          : nullptr;
  // A struct's arrays have no room for its padding, which bytes would show.
  if (Type && (To.To.isAddress() || From.To.isAddress()) &&
      (Type->Is == CType::Struct ||
       B.constant(Bytes).value_or(INT64_MAX) > MaxMixedCopy ||
       !B.isMultipleOf(Bytes, std::max<int64_t>(Type->Bytes, 1))))
    Type = nullptr;
  std::optional<Atom> Count;
  if (Type && isInOneRegion(To, *Type, Bytes) &&
      isInOneRegion(From, *Type, Bytes))
    Count = countElements(*Type, Bytes);
  if (!Count) {
    B.apply(Primitive::CopyBytes,
            {Ptrs.toAddress(To), Ptrs.toAddress(From), Bytes});
    return;
  }
  const LValue Target = LValue::at(To, *Type), Source = LValue::at(From, *Type);
  const Subscript Last{*Count, B.integer(1)};
  storeWithRest(
      Target.with(Last), Bytes,
      [&] {
        return Numbers.toBits(Accesses.load(Source.with(Last))[0].Number,
                              *Type);
      },
      [&] { copyElements(Target, Source, *Count, MayOverlap); });
}

void BlockAccess::fillBytes(const Scalar &To, Atom Byte, Atom Bytes) {
  const CType *Type =
      To.To.isTyped() ? Mem.region(To.To.Regions[0]).Type.Element : nullptr;
  std::optional<Atom> Count;
  if (Type && isInOneRegion(To, *Type, Bytes))
    Count = countElements(*Type, Bytes);
  if (!Count) {
    B.apply(Primitive::FillBytes, {Ptrs.toAddress(To), Byte, Bytes});
    return;
  }
  const LValue Target = LValue::at(To, *Type);
  storeWithRest(
      Target.with(Subscript{*Count, B.integer(1)}), Bytes,
      [&] { return repeatByte(Byte); },
      [&] {
        if (ArrayRef<uint64_t> Whole = wholeArray(To, *Count); !Whole.empty())
          return fill(Target, Whole, Byte);
        B.repeat(*Count, [&](Atom Index) {
          fill(Target.with(Subscript{Index, B.integer(1)}), {}, Byte);
        });
      });
}

} // namespace floey::cimport
