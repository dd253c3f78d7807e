#include "floey/Analysis/Layout.h"

#include "floey/IR/TypeFacts.h"
#include "floey/Runtime/Heap.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/Sequence.h"
#include "llvm/Support/MathExtras.h"

using namespace llvm;

namespace floey {
namespace {

/// A record that is the element of some array type stays unboxed up to this
/// many bytes, so that such an array is one block, as in C.
constexpr uint32_t LargestUnboxedElement = 96;

uint32_t tagSizeFor(size_t NumConstructors) {
  return NumConstructors <= 1U << 8 ? 1 : NumConstructors <= 1U << 16 ? 2 : 4;
}

TypeLayout boxedLayout() {
  return {.Kind = Representation::Boxed, .IsCounted = true};
}

class LayoutBuilder {
public:
  explicit LayoutBuilder(const Module &M)
      : M(M), Layouts(M.Types.size()), States(M.Types.size()),
        IsElement(M.Types.size()) {
    for (auto [Id, Type] : M.Types.entries())
      if (M.isArray(Id))
        IsElement[Type.Sequence.Element] = true;
  }

  std::vector<TypeLayout> run() {
    for (TypeId Type{0}; Type < Layouts.size(); ++Type)
      chooseRepresentation(Type);
    for (TypeId Type{0}; Type < Layouts.size(); ++Type)
      if (Layouts[Type].isBoxed())
        layOutCells(Type);
    return std::move(Layouts);
  }

private:
  enum class State : uint8_t { New, Open, Chosen };

  void choose(TypeId Type, TypeLayout Layout) {
    Layouts[Type] = std::move(Layout);
    States[Type] = State::Chosen;
  }
  void chooseRepresentation(TypeId Type);
  TypeLayout fieldlessLayout(TypeId Type) const;
  SmallVector<TypeId, 2> sharedMembers(const TypeInfo &Info) const;
  std::optional<TypeLayout> unboxedLayout(TypeId Type) const;
  void layOutCells(TypeId Type);
  void packFields(ArrayRef<TypeId> Fields, uint32_t HeaderUsed,
                  ConstructorLayout &Cell) const;

  const Module &M;
  std::vector<TypeLayout> Layouts;
  std::vector<State> States;
  std::vector<bool> IsElement;
};

/// Boxes one type on each cycle, so the others on it may still be unboxed.
void LayoutBuilder::chooseRepresentation(TypeId Type) {
  if (States[Type] == State::Open)
    choose(Type, boxedLayout());
  if (States[Type] == State::Chosen)
    return;

  const TypeInfo &Info = M.Types[Type];
  SmallVector<TypeId> Fields;
  for (const Constructor &C : Info.Constructors)
    append_range(Fields, C.Fields);
  if (Fields.empty())
    return choose(Type, fieldlessLayout(Type));
  if (is_contained(Fields, Type))
    return choose(Type, boxedLayout());

  States[Type] = State::Open;
  for (TypeId Field : Fields)
    chooseRepresentation(Field);
  if (States[Type] == State::Open)
    choose(Type, unboxedLayout(Type).value_or(boxedLayout()));
}

TypeLayout LayoutBuilder::fieldlessLayout(TypeId Type) const {
  if (Type == RealType)
    return {.NumIntegers = 0, .NumReals = 1};
  if (Type == CharType)
    return {.Size = 4, .Alignment = 4};
  if (M.isSequence(Type))
    return {.Kind = Representation::Sequence,
            .Size = 8 * SequenceWords,
            .NumIntegers = SequenceWords,
            .IsCounted = true};
  if (Type == AddressType)
    return {.Kind = Representation::Address};
  if (!M.isData(Type))
    return {};
  size_t NumConstructors = M.Types[Type].Constructors.size();
  TypeLayout Layout{.Kind = Representation::Enum};
  Layout.Size = Layout.Alignment = Layout.TagSize = tagSizeFor(NumConstructors);
  Layout.Constructors.resize(NumConstructors);
  return Layout;
}

/// As many members of each type as any constructor needs. Gives up once there
/// are plainly too many.
SmallVector<TypeId, 2>
LayoutBuilder::sharedMembers(const TypeInfo &Info) const {
  SmallVector<TypeId, 2> Members;
  for (const Constructor &C : Info.Constructors)
    for (TypeId Field : C.Fields)
      if (Members.size() <= LargestUnboxedElement &&
          count(Members, Field) < count(C.Fields, Field))
        Members.push_back(Field);
  return Members;
}

std::optional<TypeLayout> LayoutBuilder::unboxedLayout(TypeId Type) const {
  const TypeInfo &Info = M.Types[Type];
  TypeLayout Layout{.Kind = Representation::Unboxed,
                    .Size = 0,
                    .Alignment = 1,
                    .NumIntegers = 0};
  Layout.Members = sharedMembers(Info);
  if (Info.Constructors.size() > 1) {
    Layout.TagSize = tagSizeFor(Info.Constructors.size());
    Layout.Members.push_back(NoId);
  }
  const TypeLayout Tag{.Size = Layout.TagSize, .Alignment = Layout.TagSize};
  auto LayoutOf = [&](TypeId Member) -> const TypeLayout & {
    return Member == NoId ? Tag : Layouts[Member];
  };
  stable_sort(Layout.Members, [&](TypeId A, TypeId B) {
    return LayoutOf(A).Alignment > LayoutOf(B).Alignment;
  });

  SmallVector<uint32_t> Offsets;
  for (TypeId Member : Layout.Members) {
    if (Member == NoId) {
      Layout.TagMember = Offsets.size();
      Layout.TagOffset = Layout.Size;
    }
    const TypeLayout &Inner = LayoutOf(Member);
    Offsets.push_back(Layout.Size);
    Layout.Size += Inner.Size;
    Layout.Alignment = std::max(Layout.Alignment, Inner.Alignment);
    Layout.NumIntegers += Inner.NumIntegers;
    Layout.NumReals += Inner.NumReals;
    Layout.Nesting = std::max(Layout.Nesting, Inner.Nesting + 1);
    Layout.IsCounted |= Inner.IsCounted;
  }
  const bool FitsRegisters = Layout.NumIntegers <= MostUnboxedIntegers &&
                             Layout.NumReals <= MostUnboxedReals;
  const bool IsFlatElement = IsElement[Type] && Info.Constructors.size() == 1 &&
                             Layout.Size <= LargestUnboxedElement;
  if ((!FitsRegisters && !IsFlatElement) || Layout.Nesting > MostUnboxedNesting)
    return std::nullopt;
  Layout.Size = alignTo(Layout.Size, Layout.Alignment);

  for (const Constructor &C : Info.Constructors) {
    ConstructorLayout &Placed = Layout.Constructors.emplace_back();
    for (TypeId Field : C.Fields) {
      uint32_t Member = 0;
      while (Layout.Members[Member] != Field ||
             is_contained(Placed.Members, Member))
        ++Member;
      Placed.Members.push_back(Member);
      Placed.Offsets.push_back(Offsets[Member]);
    }
  }
  return Layout;
}

void LayoutBuilder::layOutCells(TypeId Type) {
  TypeLayout &Layout = Layouts[Type];
  ArrayRef<Constructor> Constructors = M.Types[Type].Constructors;
  Layout.Constructors.resize(Constructors.size());

  SmallVector<unsigned> WithCells;
  for (auto [Tag, C] : enumerate(Constructors)) {
    if (C.Fields.empty() && Layout.NumImmediates < FloeyNumImmediates)
      Layout.Constructors[Tag].Immediate = Layout.NumImmediates++;
    else
      WithCells.push_back(Tag);
  }
  Layout.TagOffset = CountSize;
  Layout.TagSize = WithCells.size() > 1 ? tagSizeFor(Constructors.size()) : 0;
  for (unsigned Tag : WithCells)
    packFields(Constructors[Tag].Fields, CountSize + Layout.TagSize,
               Layout.Constructors[Tag]);
}

/// Small fields fill the rest of the header word, from its end down.
void LayoutBuilder::packFields(ArrayRef<TypeId> Fields, uint32_t HeaderUsed,
                               ConstructorLayout &Cell) const {
  auto Order = to_vector(seq<unsigned>(0, Fields.size()));
  stable_sort(Order, [&](unsigned A, unsigned B) {
    return Layouts[Fields[A]].Alignment > Layouts[Fields[B]].Alignment;
  });
  Cell.Offsets.resize(Fields.size());
  uint32_t HeaderEnd = FloeyCellAlignment;
  uint32_t End = FloeyCellAlignment;
  for (unsigned Field : Order) {
    uint32_t Size = Layouts[Fields[Field]].Size;
    if (HeaderUsed + Size <= HeaderEnd) {
      HeaderEnd -= Size;
      Cell.Offsets[Field] = HeaderEnd;
    } else {
      Cell.Offsets[Field] = End;
      End += Size;
    }
  }
  Cell.CellSize = alignTo(End, uint32_t{FloeyCellAlignment});
}

} // namespace

TypeLayouts::TypeLayouts(const Module &M) : vector(LayoutBuilder(M).run()) {}

} // namespace floey
