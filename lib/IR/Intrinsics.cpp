#include "floey/IR/Intrinsics.h"

#include <bit>

using namespace floey;

__extension__ using UnsignedWide = unsigned __int128;

llvm::StringRef floey::nameOf(IntrinsicId Which) {
  constexpr llvm::StringRef Names[] = {"@mulhigh", "@umulhigh", "@divwide",
                                       "@bitwidth", "@distance"};
  return Names[static_cast<size_t>(Which)];
}

std::optional<int64_t>
floey::evaluateIntrinsic(IntrinsicId Which, llvm::ArrayRef<int64_t> Operands) {
  const uint64_t X = Operands.front(), Y = Operands.back();
  switch (Which) {
  case IntrinsicId::MultiplyHigh:
    return Wide{Operands[0]} * Operands[1] >> 64;
  case IntrinsicId::UnsignedMultiplyHigh:
    return UnsignedWide{X} * Y >> 64;
  case IntrinsicId::DivideWide:
    if (X >= Y)
      return std::nullopt;
    return (UnsignedWide{X} << 64) / Y;
  case IntrinsicId::BitWidth:
    return std::bit_width(X);
  case IntrinsicId::Distance:
    break;
  }
  llvm_unreachable("not an intrinsic on Ints");
}
