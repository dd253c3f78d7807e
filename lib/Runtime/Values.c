// Compares, hashes and releases data of any type and depth, by its descriptor.

#include "Walking.h"

#include "floey/Runtime/Hash.h"

bool floeyEqualBlocks(const void *Left, const struct FloeyHeader *LeftHeader,
                      const void *Right, const struct FloeyHeader *RightHeader,
                      int64_t Length, uint64_t Rank) {
  bool IsEmpty = Length == 0;
  for (size_t I = 1; LeftHeader && I < Rank; ++I) {
    const int64_t Dimension = *dimensionIn(LeftHeader, Rank, I);
    if (Dimension != *dimensionIn(RightHeader, Rank, I))
      return false;
    IsEmpty |= Dimension == 0;
  }
  return IsEmpty || Left == Right;
}

static bool sequencesAreEqual(const struct FloeyType *Type,
                              const struct FloeySequence *Left,
                              const struct FloeySequence *Right) {
  if (Left->Length != Right->Length)
    return false;
  if (Type->Kind == FloeyKindString)
    return memcmp(Left->Elements, Right->Elements, Left->Length) == 0;
  return floeyEqualBlocks(Left->Elements, Left->Header, Right->Elements,
                          Right->Header, Left->Length, Type->Rank);
}

/// Compares all but the fields, which it leaves in \p Work.
static bool headsAreEqual(struct Worklist *Work, struct Visit Item) {
  const char *Left = Item.Slot;
  const char *Right = Item.OtherSlot;
  if (Item.Type->Kind == FloeyKindInt)
    return *(const int64_t *)Left == *(const int64_t *)Right;
  if (Item.Type->Kind == FloeyKindReal)
    return *(const double *)Left == *(const double *)Right;
  if (Item.Type->Kind == FloeyKindChar)
    return *(const uint32_t *)Left == *(const uint32_t *)Right;
  if (!isData(Item.Type))
    return sequencesAreEqual(Item.Type, sequenceAt(Left), sequenceAt(Right));
  if (Item.Type->Kind == FloeyKindBoxed && !Item.Type->HoldsReal &&
      pointerAt(Left) == pointerAt(Right))
    return true;

  const struct FloeyConstructor *Found = openData(Item.Type, &Left);
  if (Found != openData(Item.Type, &Right))
    return false;
  for (uint32_t I = Found->NumFields; I-- > 0;) {
    struct FloeyField Field = Found->Fields[I];
    push(Work, (struct Visit){.Type = Field.Type,
                              .Slot = Left + Field.Offset,
                              .OtherSlot = Right + Field.Offset});
  }
  return true;
}

bool floeyEqualCells(const struct FloeyType *Type, const void *Left,
                     const void *Right) {
  struct Worklist Work;
  startWorklist(&Work);
  push(&Work, (struct Visit){.Type = Type,
                             .Slot = (const char *)&Left,
                             .OtherSlot = (const char *)&Right});
  bool Equal = true;
  while (Equal && Work.Size > 0)
    Equal = headsAreEqual(&Work, pop(&Work));
  endWorklist(&Work);
  return Equal;
}

/// Takes in all but the fields, which it leaves in \p Work.
static uint64_t hashHead(struct Worklist *Work, uint64_t State,
                         struct Visit Item) {
  const struct FloeyType *Type = Item.Type;
  switch (Type->Kind) {
  case FloeyKindInt:
    return floeyHashStep(State, *(const uint64_t *)Item.Slot);
  case FloeyKindReal:
    return floeyHashStep(State,
                         floeyHashWordOfReal(*(const double *)Item.Slot));
  case FloeyKindChar:
    return floeyHashStep(State, *(const uint32_t *)Item.Slot);
  case FloeyKindString: {
    const struct FloeySequence *Text = sequenceAt(Item.Slot);
    return floeyHashBytes(State, Text->Elements, Text->Length);
  }
  case FloeyKindArray:
    for (size_t I = 0; I < Type->Rank; ++I)
      State = floeyHashStep(State,
                            dimensionOf(sequenceAt(Item.Slot), Type->Rank, I));
    return State;
  default:
    break;
  }
  const struct FloeyConstructor *Found = openData(Type, &Item.Slot);
  for (uint32_t I = Found->NumFields; I-- > 0;)
    push(Work, (struct Visit){.Type = Found->Fields[I].Type,
                              .Slot = Item.Slot + Found->Fields[I].Offset});
  return Type->NumConstructors == 1
             ? State
             : floeyHashStep(State, Found - Type->Constructors);
}

uint64_t floeyHashBoxed(uint64_t State, const struct FloeyType *Type,
                        const void *Value) {
  struct Worklist Work;
  startWorklist(&Work);
  push(&Work, (struct Visit){.Type = Type, .Slot = (const char *)&Value});
  while (Work.Size > 0)
    State = hashHead(&Work, State, pop(&Work));
  endWorklist(&Work);
  return State;
}

static void releaseFields(struct Worklist *Dying,
                          const struct FloeyConstructor *Owner,
                          const char *Base);

/// Recurses only through unboxed types, which nest to a fixed depth. A cell or
/// storage whose last reference this was joins \p Dying.
static void releaseSlot(struct Worklist *Dying, const struct FloeyType *Type,
                        const char *Slot) {
  if (Type->Kind == FloeyKindUnboxed)
    releaseFields(Dying, constructorAt(Type, Slot), Slot);
  int32_t *Count;
  if (Type->Kind == FloeyKindString || Type->Kind == FloeyKindArray)
    Count = &sequenceAt(Slot)->Header->Count;
  else if (Type->Kind == FloeyKindBoxed && isCell(pointerAt(Slot)))
    Count = (int32_t *)pointerAt(Slot);
  else
    return;
  checkNotFreed(Count);
  if (*Count == 1)
    push(Dying, (struct Visit){.Type = Type, .Slot = (const char *)Count});
  else if (*Count > 1)
    --*Count;
}

static void releaseFields(struct Worklist *Dying,
                          const struct FloeyConstructor *Owner,
                          const char *Base) {
  for (uint32_t I = Owner->NumFields; I-- > 0;)
    releaseSlot(Dying, Owner->Fields[I].Type, Base + Owner->Fields[I].Offset);
}

/// Releases what \p Item holds, and gives its size.
static size_t releaseParts(struct Worklist *Dying, struct Visit Item) {
  const struct FloeyType *Type = Item.Type;
  if (Type->Kind == FloeyKindBoxed) {
    const struct FloeyConstructor *Owner = constructorAt(Type, Item.Slot);
    releaseFields(Dying, Owner, Item.Slot);
    return Owner->CellSize;
  }
  const struct FloeyHeader *Header = (const struct FloeyHeader *)Item.Slot;
  if (Type->Kind == FloeyKindString)
    return stringSize(Header->Room);
  if (!isScalar(Type->Element))
    for (int64_t I = Header->Length; I-- > 0;)
      releaseSlot(Dying, Type->Element,
                  Item.Slot + Header->Size + I * Type->ElementSize);
  return storageSize(Header, Type->ElementSize);
}

void floeyDestroy(const struct FloeyType *Type, void *First,
                  void (*Free)(void *, size_t)) {
  struct Worklist Dying;
  startWorklist(&Dying);
  push(&Dying, (struct Visit){.Type = Type, .Slot = First});
  while (Dying.Size > 0) {
    struct Visit Cell = pop(&Dying);
    Free((void *)Cell.Slot, releaseParts(&Dying, Cell));
  }
  endWorklist(&Dying);
}
