// Prints, compares and releases data of any type and depth, by its descriptor.

#include "Spelling.h"
#include "Worklist.h"

#include "floey/Runtime/Heap.h"

static bool isData(const struct FloeyType *Type) {
  return Type->Kind == FloeyKindUnboxed || Type->Kind == FloeyKindBoxed;
}

static char *pointerAt(const char *Slot) { return *(char *const *)Slot; }

static bool isCell(const char *Value) {
  return (uintptr_t)Value >= FloeyNumImmediates;
}

/// The constructor of an unboxed value or a cell.
static const struct FloeyConstructor *
constructorAt(const struct FloeyType *Type, const char *Base) {
  const char *Tag = Base + Type->TagOffset;
  const struct FloeyConstructor *First = Type->Constructors;
  if (Type->Kind == FloeyKindBoxed)
    checkNotFreed(Base);
  switch (Type->TagSize) {
  case 1:
    return First + *(const uint8_t *)Tag;
  case 2:
    return First + *(const uint16_t *)Tag;
  case 4:
    return First + *(const uint32_t *)Tag;
  default:
    while (Type->Kind == FloeyKindBoxed && First->CellSize == 0)
      ++First;
    return First;
  }
}

/// Finds the constructor of the data at \p Base, and moves that to where its
/// fields are counted from.
static const struct FloeyConstructor *openData(const struct FloeyType *Type,
                                               const char **Base) {
  if (Type->Kind == FloeyKindUnboxed)
    return constructorAt(Type, *Base);
  *Base = pointerAt(*Base);
  if (isCell(*Base))
    return constructorAt(Type, *Base);
  const struct FloeyConstructor *Found = Type->Constructors;
  while (Found->CellSize != 0 || Found->Immediate != (uintptr_t)*Base)
    ++Found;
  return Found;
}

static void printScalar(const struct FloeyType *Type, const char *Slot) {
  char Text[FloeyScalarTextSize];
  if (Type->Kind == FloeyKindInt)
    floeyPrintInt(*(const int64_t *)Slot);
  else if (Type->Kind == FloeyKindReal)
    floeyPrintReal(*(const double *)Slot);
  else
    floeyPrintText(Text, floeyFormatQuotedChar(Text, *(const uint32_t *)Slot));
}

/// Prints up to the first field, and says whether there is one.
static bool printConstructor(struct Worklist *Work, struct Visit Item) {
  const struct FloeyConstructor *Found = openData(Item.Type, &Item.Slot);
  floeyPrintText(Found->Name, stemSize(Found->Name, strlen(Found->Name)));
  if (Found->NumFields == 0)
    return false;
  floeyPrintByte('(');
  size_t Closing = Item.Closing + 1;
  for (uint32_t I = Found->NumFields; I-- > 0; Closing = 0)
    push(Work, (struct Visit){Found->Fields[I].Type,
                              Item.Slot + Found->Fields[I].Offset,
                              {.Closing = Closing}});
  return true;
}

void floeyPrintValue(const struct FloeyType *Type, const void *Slot) {
  struct Worklist Work;
  startWorklist(&Work);
  push(&Work, (struct Visit){Type, Slot, {.Closing = 0}});
  while (Work.Size > 0) {
    struct Visit Item = pop(&Work);
    if (!isData(Item.Type))
      printScalar(Item.Type, Item.Slot);
    else if (printConstructor(&Work, Item))
      continue;
    for (; Item.Closing > 0; --Item.Closing)
      floeyPrintByte(')');
    if (Work.Size > 0)
      floeyPrintText(", ", 2);
  }
  endWorklist(&Work);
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
  if (Item.Type->Kind == FloeyKindBoxed && !Item.Type->HoldsReal &&
      pointerAt(Left) == pointerAt(Right))
    return true;

  const struct FloeyConstructor *Found = openData(Item.Type, &Left);
  if (Found != openData(Item.Type, &Right))
    return false;
  for (uint32_t I = Found->NumFields; I-- > 0;) {
    struct FloeyField Field = Found->Fields[I];
    push(Work, (struct Visit){Field.Type,
                              Left + Field.Offset,
                              {.OtherSlot = Right + Field.Offset}});
  }
  return true;
}

bool floeyEqualCells(const struct FloeyType *Type, const void *Left,
                     const void *Right) {
  struct Worklist Work;
  startWorklist(&Work);
  push(&Work, (struct Visit){Type,
                             (const char *)&Left,
                             {.OtherSlot = (const char *)&Right}});
  bool Equal = true;
  while (Equal && Work.Size > 0)
    Equal = headsAreEqual(&Work, pop(&Work));
  endWorklist(&Work);
  return Equal;
}

static void releaseFields(struct Worklist *Dying,
                          const struct FloeyConstructor *Owner,
                          const char *Base);

/// Recurses only through unboxed types, which nest to a fixed depth. A cell
/// whose last reference this was joins \p Dying.
static void releaseSlot(struct Worklist *Dying, const struct FloeyType *Type,
                        const char *Slot) {
  if (Type->Kind == FloeyKindUnboxed)
    releaseFields(Dying, constructorAt(Type, Slot), Slot);
  if (Type->Kind != FloeyKindBoxed || !isCell(pointerAt(Slot)))
    return;
  int32_t *Count = (int32_t *)pointerAt(Slot);
  checkNotFreed(Count);
  if (*Count == 1)
    push(Dying, (struct Visit){.Type = Type, .Slot = pointerAt(Slot)});
  else if (*Count > 1)
    --*Count;
}

static void releaseFields(struct Worklist *Dying,
                          const struct FloeyConstructor *Owner,
                          const char *Base) {
  for (uint32_t I = Owner->NumFields; I-- > 0;)
    releaseSlot(Dying, Owner->Fields[I].Type, Base + Owner->Fields[I].Offset);
}

void floeyDestroy(const struct FloeyType *Type, void *First,
                  void (*Free)(void *, size_t)) {
  struct Worklist Dying;
  startWorklist(&Dying);
  push(&Dying, (struct Visit){.Type = Type, .Slot = First});
  while (Dying.Size > 0) {
    struct Visit Cell = pop(&Dying);
    const struct FloeyConstructor *Owner = constructorAt(Cell.Type, Cell.Slot);
    releaseFields(&Dying, Owner, Cell.Slot);
    Free((void *)Cell.Slot, Owner->CellSize);
  }
  endWorklist(&Dying);
}
