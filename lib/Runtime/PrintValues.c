// Writes a value of any type and depth as a constant, by its descriptor.

#include "Spelling.h"
#include "Walking.h"

static void put(struct FloeySink Out, const char *Text, size_t Size) {
  Out.Write(Out.Context, Text, Size);
}

static void repeat(struct FloeySink Out, char Byte, size_t Times) {
  for (; Times > 0; --Times)
    put(Out, &Byte, 1);
}

static size_t formatScalar(char *Text, uint32_t Kind, uint32_t Width,
                           const char *Slot) {
  switch (Width) {
  case FloeyWidthInt8:
    return floeyFormatInt(Text, *(const int8_t *)Slot);
  case FloeyWidthUInt8:
    return floeyFormatInt(Text, *(const uint8_t *)Slot);
  case FloeyWidthInt16:
    return floeyFormatInt(Text, *(const int16_t *)Slot);
  case FloeyWidthUInt16:
    return floeyFormatInt(Text, *(const uint16_t *)Slot);
  case FloeyWidthInt32:
    return floeyFormatInt(Text, *(const int32_t *)Slot);
  case FloeyWidthUInt32:
    return floeyFormatInt(Text, *(const uint32_t *)Slot);
  case FloeyWidthReal32:
    return floeyFormatReal(Text, *(const float *)Slot);
  default:
    if (Kind == FloeyKindInt)
      return floeyFormatInt(Text, *(const int64_t *)Slot);
    if (Kind == FloeyKindReal)
      return floeyFormatReal(Text, *(const double *)Slot);
    return floeyFormatQuotedChar(Text, *(const uint32_t *)Slot);
  }
}

static void writeScalar(struct FloeySink Out, uint32_t Kind, uint32_t Width,
                        const char *Slot) {
  char Text[FloeyScalarTextSize];
  put(Out, Text, formatScalar(Text, Kind, Width, Slot));
}

/// Writes up to the first field, and says whether there is one.
static bool writeConstructor(struct FloeySink Out, struct Worklist *Work,
                             struct Visit Item) {
  const struct FloeyConstructor *Found = openData(Item.Type, &Item.Slot);
  put(Out, Found->Name, stemSize(Found->Name, strlen(Found->Name)));
  if (Found->NumFields == 0)
    return false;
  put(Out, "(", 1);
  size_t Closing = Item.Closing + 1;
  for (uint32_t I = Found->NumFields; I-- > 0; Closing = 0)
    push(Work, (struct Visit){.Type = Found->Fields[I].Type,
                              .Slot = Item.Slot + Found->Fields[I].Offset,
                              .Closing = Closing});
  return true;
}

/// How many of the first \p Depth dimensions end with \p Done elements.
static size_t countEnded(const struct FloeySequence *Array, size_t Rank,
                         size_t Depth, uint64_t Done) {
  size_t Ended = 0;
  for (; Ended < Depth; ++Ended) {
    const uint64_t Dimension = dimensionOf(Array, Rank, Depth - 1 - Ended);
    if (Done % Dimension != 0)
      break;
    Done /= Dimension;
  }
  return Ended;
}

/// Goes on to the array's end, or to an element that it leaves in \p Work. Says
/// whether there is one.
static bool writeArray(struct FloeySink Out, struct Worklist *Work,
                       struct Visit Item) {
  const struct FloeyType *Type = Item.Type;
  const struct FloeySequence *Array = sequenceAt(Item.Slot);
  // Past a dimension of 0 there is nothing, and `[]` stands for an element.
  size_t Depth = 0;
  while (Depth < Type->Rank && dimensionOf(Array, Type->Rank, Depth) != 0)
    ++Depth;
  for (;; ++Item.Done) {
    size_t Opening = Depth;
    if (Item.Done != 0) {
      Opening = countEnded(Array, Type->Rank, Depth, Item.Done);
      repeat(Out, ']', Opening);
      if (Opening == Depth)
        return false;
      put(Out, ", ", 2);
    }
    repeat(Out, '[', Opening);
    if (Depth < Type->Rank) {
      put(Out, "[]", 2);
      continue;
    }
    const char *Element = Array->Elements + Item.Done * Type->ElementSize;
    if (isScalar(Type->Element)) {
      writeScalar(Out, Type->Element->Kind, Type->ElementWidth, Element);
      continue;
    }
    ++Item.Done;
    push(Work, Item);
    push(Work, (struct Visit){.Type = Type->Element, .Slot = Element});
    return true;
  }
}

/// Says whether it has left parts in \p Work.
static bool writeHead(struct FloeySink Out, struct Worklist *Work,
                      struct Visit Item) {
  if (isData(Item.Type))
    return writeConstructor(Out, Work, Item);
  if (Item.Type->Kind == FloeyKindArray)
    return writeArray(Out, Work, Item);
  if (Item.Type->Kind == FloeyKindString) {
    const struct FloeySequence *Text = sequenceAt(Item.Slot);
    floeyFormatQuotedString(Out, Text->Elements, Text->Length);
  } else {
    writeScalar(Out, Item.Type->Kind, FloeyWidthFull, Item.Slot);
  }
  return false;
}

/// Whether the array \p Item is one of those that it lies within.
static bool holdsItself(const struct Worklist *Work, struct Visit Item) {
  const struct FloeySequence *Inner = sequenceAt(Item.Slot);
  for (size_t I = 0; I < Work->Size; ++I) {
    const struct Visit *Open = &Work->Items[I];
    if (Open->Done == 0 || Open->Type != Item.Type)
      continue;
    const struct FloeySequence *Outer = sequenceAt(Open->Slot);
    if (Outer->Elements == Inner->Elements && Outer->Length == Inner->Length)
      return true;
  }
  return false;
}

void floeyWriteValue(const char *Where, struct FloeySink Out,
                     const struct FloeyType *Type, const void *Slot) {
  struct Worklist Work;
  startWorklist(&Work);
  push(&Work, (struct Visit){.Type = Type, .Slot = Slot});
  // A cycle is looked for each time that the nesting of arrays has doubled.
  size_t OpenArrays = 0, NextSearch = 1;
  while (Work.Size > 0) {
    struct Visit Item = pop(&Work);
    const bool IsArray = Item.Type->Kind == FloeyKindArray;
    if (IsArray && Item.Done == 0 && ++OpenArrays == NextSearch) {
      NextSearch *= 2;
      if (holdsItself(&Work, Item)) {
        endWorklist(&Work);
        floeyFailWith(Where, FLOEY_ERROR_CYCLE);
      }
    }
    if (writeHead(Out, &Work, Item))
      continue;
    OpenArrays -= IsArray;
    repeat(Out, ')', Item.Closing);
    // An array that has been started writes its own commas.
    if (Work.Size > 0 && Work.Items[Work.Size - 1].Done == 0)
      put(Out, ", ", 2);
  }
  endWorklist(&Work);
}

static void writeOutput(void *Context, const char *Text, size_t Size) {
  (void)Context;
  if (Size == 1)
    floeyPrintByte((unsigned char)*Text);
  else
    floeyPrintText(Text, Size);
}

void floeyPrintValue(const char *Where, const struct FloeyType *Type,
                     const void *Slot) {
  floeyWriteValue(Where, (struct FloeySink){writeOutput, NULL}, Type, Slot);
}
