#include "floey/IR/Lowered.h"

#include <bit>

using namespace floey;

namespace {
struct WidthInfo {
  llvm::StringRef Name, TypeName;
  unsigned Bits;
  Interval Range;
};
} // namespace

static constexpr WidthInfo Widths[] = {
    {"", "", 64, {}},
    {"i8", "Int8", 8, Interval::ofType<int8_t>()},
    {"u8", "UInt8", 8, Interval::ofType<uint8_t>()},
    {"i16", "Int16", 16, Interval::ofType<int16_t>()},
    {"u16", "UInt16", 16, Interval::ofType<uint16_t>()},
    {"i32", "Int32", 32, Interval::ofType<int32_t>()},
    {"u32", "UInt32", 32, Interval::ofType<uint32_t>()},
    {"f32", "Real32", 32, {}}};

unsigned floey::bitsOf(Width Size) {
  return Widths[static_cast<size_t>(Size)].Bits;
}

Width floey::narrowestWidth(Interval Range) {
  for (Width Size : {Width::U8, Width::I8, Width::U16, Width::I16})
    if (Range.within(rangeOf(Size)))
      return Size;
  return width32(Range);
}

Width floey::width32(Interval Range) {
  if (Range.fits<uint32_t>())
    return Width::U32;
  return Range.fits<int32_t>() ? Width::I32 : Width::Full;
}

Interval floey::rangeOf(Width Size) {
  return Widths[static_cast<size_t>(Size)].Range;
}

int64_t floey::wrapTo(Width Size, int64_t Bits) {
  if (Size == Width::Single)
    return std::bit_cast<int64_t, double>(
        static_cast<float>(std::bit_cast<double>(Bits)));
  const unsigned Unused = 64 - bitsOf(Size);
  const uint64_t High = static_cast<uint64_t>(Bits) << Unused;
  return rangeOf(Size).isNonNegative() ? static_cast<int64_t>(High >> Unused)
                                       : static_cast<int64_t>(High) >> Unused;
}

llvm::StringRef floey::sizedTypeName(Width Size) {
  return Widths[static_cast<size_t>(Size)].TypeName;
}

llvm::StringRef floey::nameOf(Width Size) {
  return Widths[static_cast<size_t>(Size)].Name;
}
