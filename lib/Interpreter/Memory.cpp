#include "Memory.h"

#include <bit>
#include <cstring>

namespace floey::interpreter {

/// More than any system gives, and few enough that sanitizers let it be asked.
constexpr size_t MostWords = size_t{1} << 36;

bool Words::allocate(size_t Count) {
  Data.reset(Count < MostWords
                 ? static_cast<Value *>(std::calloc(Count + 1, sizeof(Value)))
                 : nullptr);
  Size = Data ? Count : 0;
  return Data != nullptr;
}

bool Words::resize(size_t Count) {
  Value *Old = Data.release();
  auto *New = static_cast<Value *>(std::realloc(Old, Count * sizeof(Value)));
  Data.reset(New ? New : Old);
  if (New)
    Size = Count;
  return New != nullptr;
}

// Both targets are little-endian, so an integer's low bytes come first.

Value View::load(uint64_t I) const {
  const Width Size = Storage->Of.Size;
  if (Size == Width::Full)
    return reinterpret_cast<const Value *>(Storage->Data)[Offset + I];
  uint32_t Bits = 0;
  std::memcpy(&Bits, data() + I * elementSize(), elementSize());
  return Size == Width::Single
             ? std::bit_cast<Value, double>(std::bit_cast<float>(Bits))
             : wrapTo(Size, Bits);
}

void View::store(uint64_t I, Value V) const {
  const Width Size = Storage->Of.Size;
  if (Size == Width::Full) {
    reinterpret_cast<Value *>(Storage->Data)[Offset + I] = V;
    return;
  }
  if (Size == Width::Single)
    V = std::bit_cast<uint32_t>(static_cast<float>(std::bit_cast<double>(V)));
  std::memcpy(data() + I * elementSize(), &V, elementSize());
}

} // namespace floey::interpreter
