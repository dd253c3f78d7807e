#include "Heap.h"

#include <algorithm>

using namespace llvm;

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

ArrayRef<TypeId> Heap::fieldTypes(Value Header) const {
  static constexpr TypeId OfAddress[] = {AddressType, IntType};
  if (Header >> 32 == AddressType)
    return OfAddress;
  return Code.M.Types[TypeId(Header >> 32)]
      .Constructors[static_cast<uint32_t>(Header)]
      .Fields;
}

Value Heap::makeCell(TypeId Type, uint32_t Tag, ArrayRef<Value> Fields) {
  Value *Cell = Cells.data() + Used;
  Cell[HeaderWords - 1] = 0;
  Cell[0] = Value{Type} << 32 | Tag;
  std::copy(Fields.begin(), Fields.end(), Cell + HeaderWords);
  return ~static_cast<Value>(
      std::exchange(Used, Used + wordsFor(Fields.size())));
}

// Cheney's algorithm. A cell that has moved keeps its new value as its header.
bool Heap::collect(size_t Needed, function_ref<void(RootVisitor)> VisitRoots) {
  Words Old;
  if (!Old.resize(Used + 1))
    return false;
  std::swap(Old, Cells);
  Used = 0;
  auto Move = [&](Value &V) {
    if (V >= 0)
      return;
    Value *Cell = Old.data() + ~V;
    if (Cell[0] >= 0) {
      const size_t Size = wordsFor(fieldTypes(Cell[0]).size());
      std::copy_n(Cell, Size, Cells.data() + Used);
      Cell[0] = ~static_cast<Value>(std::exchange(Used, Used + Size));
    }
    V = Cell[0];
  };
  size_t NumRoots = 0;
  VisitRoots([&](Value &V) {
    ++NumRoots;
    Move(V);
  });
  for (size_t Scanned = 0; Scanned < Used;)
    for (TypeId Field : fieldTypes(
             Cells.data()[std::exchange(Scanned, Scanned + HeaderWords)])) {
      if (Code.HasCells[Field])
        Move(Cells.data()[Scanned]);
      ++Scanned;
    }
  Old = {};
  // Room in proportion to this collection's work keeps the total linear.
  return Cells.resize(2 * Used + NumRoots + Needed);
}

} // namespace floey::interpreter
