#include "Heap.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/MathExtras.h"

#include <algorithm>

using namespace llvm;

namespace floey::interpreter {

/// The type in the header of every view, whose tag holds its Rank and IsLent.
constexpr TypeId ViewType = StringType;
constexpr size_t LeastAllowance = size_t{1} << 20;

ArrayRef<TypeId> Heap::fieldTypes(Value Header) const {
  static constexpr TypeId OfAddress[] = {AddressType, IntType};
  if (Header >> 32 == AddressType)
    return OfAddress;
  static constexpr TypeId OfView[ViewFields] = {IntType, IntType, IntType};
  if (Header >> 32 == ViewType)
    return OfView;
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

Value Heap::makeView(View Of) {
  Of.Storage->IsViewed = true;
  return makeCell(ViewType, Of.Rank * 2 + (Of.IsLent ? 1 : 0),
                  {std::bit_cast<Value>(Of.Storage),
                   static_cast<Value>(Of.Offset), Of.Length});
}

std::shared_ptr<Extent> Heap::makeExtent(uint64_t Used, uint64_t Capacity) {
  auto Made = std::make_shared<Extent>();
  Made->Used = Used;
  if (!Made->Memory.allocate(divideCeil(Capacity, sizeof(Value))))
    return nullptr;
  Allowance -= static_cast<int64_t>(Capacity);
  return Made;
}

Allocation *Heap::add(Allocation A) {
  Allowance -= sizeof A;
  return Allocations.emplace_back(std::make_unique<Allocation>(std::move(A)))
      .get();
}

Allocation *Heap::allocate(Shape Of, ArrayRef<int64_t> Dimensions) {
  uint64_t Size = bitsOf(Of.Size) / 8;
  for (int64_t Dimension : Dimensions)
    Size = SaturatingMultiply<uint64_t>(Size, Dimension);
  const std::shared_ptr<Extent> Bytes = makeExtent(Size, Size);
  if (!Bytes)
    return nullptr;
  return add({Of, to_vector<2>(Dimensions), Bytes, Bytes->begin()});
}

Allocation *Heap::append(View Head, StringRef Tail) {
  const StringRef Old = Head.bytes();
  const size_t Size = Old.size() + Tail.size();
  std::shared_ptr<Extent> Bytes = Head.Storage->Bytes;
  if (Old.end() != Bytes->begin() + Bytes->Used ||
      Bytes->room() < Tail.size()) {
    Bytes = makeExtent(Old.size(), Size + Old.size() / 2);
    if (!Bytes)
      return nullptr;
    llvm::copy(Old, Bytes->begin());
  }
  char *End = llvm::copy(Tail, Bytes->begin() + Bytes->Used);
  Bytes->Used += Tail.size();
  return add(
      {Head.Storage->Of, {static_cast<int64_t>(Size)}, Bytes, End - Size});
}

void Heap::discard(Allocation &A) {
  Allowance += static_cast<int64_t>(A.Bytes->Used);
  A.Bytes.reset();
}

void Heap::keep(Allocation &A) {
  if (!std::exchange(A.IsMarked, true) && Code.HasCells[A.Of.Element])
    Unscanned.push_back(&A);
}

void Heap::sweep() {
  erase_if(Allocations, [](const std::unique_ptr<Allocation> &A) {
    return !std::exchange(A->IsMarked, false);
  });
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
  auto MoveRoot = [&](Value &V) {
    ++NumRoots;
    Move(V);
  };
  VisitRoots(MoveRoot);
  for (size_t Scanned = 0; Scanned < Used || !Unscanned.empty();) {
    if (Scanned == Used) {
      const View All = View::ofAll(*Unscanned.back());
      Unscanned.pop_back();
      for_each(All.values(), MoveRoot);
      continue;
    }
    if (const auto Cell = ~static_cast<Value>(Scanned); type(Cell) == ViewType)
      keep(*view(Cell).Storage);
    for (TypeId Field : fieldTypes(
             Cells.data()[std::exchange(Scanned, Scanned + HeaderWords)])) {
      if (Code.HasCells[Field])
        Move(Cells.data()[Scanned]);
      ++Scanned;
    }
  }
  Old = {};
  sweep();
  // Room in proportion to this collection's work keeps the total linear.
  Allowance =
      static_cast<int64_t>(LeastAllowance + (Used + NumRoots) * sizeof(Value) +
                           Allocations.size() * sizeof(Allocation));
  return Cells.resize(2 * Used + NumRoots + Needed);
}

} // namespace floey::interpreter
