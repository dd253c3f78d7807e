// Starts a program, and turns its command line into values.

#include "Signals.h"
#include "Storage.h"
#include "Worklist.h"

#include <stdio.h>
#include <stdio_ext.h>
#include <unistd.h>

static int NumWords;
static char **Words;

static void runBody(void *Body) { (*(void (**)(void))Body)(); }

void floeyEnlargeOutputBuffer(void) {
  static char Buffer[1 << 16];
  // `stdbuf` or a constructor may have chosen already.
  if (__fbufsize(stdout) == 0 && !__flbf(stdout) && !isatty(STDOUT_FILENO))
    setvbuf(stdout, Buffer, _IOFBF, sizeof Buffer);
}

int floeyMain(int Argc, char **Argv, void (*Body)(void)) {
  NumWords = Argc;
  Words = Argv;
  // Passing `ulimit -f` is then a failed write, as a full disk is.
  setDisposition(SIGXFSZ, SIG_IGN);
  floeyOnLargeStack(runBody, (void *)&Body);
  floeyFlush();
  return 0;
}

/// Writes a constructor, and leaves the slots of its fields in \p Work.
static void buildData(struct Worklist *Work, struct Visit Item, uint32_t Tag,
                      void *(*Allocate)(size_t)) {
  const struct FloeyConstructor *Chosen = &Item.Type->Constructors[Tag];
  char *Base = (char *)Item.Slot;
  if (Item.Type->Kind == FloeyKindBoxed) {
    if (Chosen->CellSize == 0) {
      *(uintptr_t *)Base = Chosen->Immediate;
      return;
    }
    Base = *(char **)Base =
        memset(Allocate(Chosen->CellSize), 0, Chosen->CellSize);
    *(int32_t *)Base = 1;
  }
  memcpy(Base + Item.Type->TagOffset, &Tag, Item.Type->TagSize);
  for (uint32_t I = Chosen->NumFields; I-- > 0;)
    push(Work, (struct Visit){.Type = Chosen->Fields[I].Type,
                              .Slot = Base + Chosen->Fields[I].Offset});
}

static const int64_t *buildString(struct FloeySequence *Text,
                                  const int64_t *Values,
                                  void *(*Allocate)(size_t)) {
  const int64_t Size = *Values++;
  const struct FloeyHeader Start = {1, {.Room = roomFor(Size)}, Size};
  struct FloeyHeader *Header = Allocate(stringSize(Start.Room));
  *Header = Start;
  *Text =
      (struct FloeySequence){memcpy(Header + 1, Values, Size), Size, Header};
  return Values + (Size + 7) / 8;
}

/// Writes sized elements, and leaves the slots of others in \p Work.
static const int64_t *buildArray(struct Worklist *Work, struct Visit Item,
                                 const int64_t *Values,
                                 void *(*Allocate)(size_t)) {
  const struct FloeyType *Type = Item.Type;
  struct FloeyHeader Start = {1, {.Size = headerSize(Type->Rank)}, 1};
  for (size_t I = 0; I < Type->Rank; ++I)
    Start.Length *= Values[I];
  const size_t Size = storageSize(&Start, Type->ElementSize);
  struct FloeyHeader *Header = memset(Allocate(Size), 0, Size);
  *Header = Start;
  for (size_t I = 1; I < Type->Rank; ++I)
    *dimensionIn(Header, Type->Rank, I) = Values[I];
  char *Elements = (char *)Header + Start.Size;
  *(struct FloeySequence *)Item.Slot =
      (struct FloeySequence){Elements, Values[0], Header};
  Values += Type->Rank;

  for (int64_t I = Start.Length; I-- > 0;) {
    char *Slot = Elements + I * Type->ElementSize;
    if (Type->ElementWidth == FloeyWidthFull) {
      push(Work, (struct Visit){.Type = Type->Element, .Slot = Slot});
    } else if (Type->ElementWidth == FloeyWidthReal32) {
      double Value;
      memcpy(&Value, &Values[I], sizeof Value);
      *(float *)Slot = (float)Value;
    } else {
      memcpy(Slot, &Values[I], Type->ElementSize);
    }
  }
  return Type->ElementWidth == FloeyWidthFull ? Values : Values + Start.Length;
}

/// Stores a parsed constant in a zeroed slot, and returns where the next
/// starts. Both targets are little-endian.
static const int64_t *buildValue(const struct FloeyType *Type,
                                 const int64_t *Values, void *Slot,
                                 void *(*Allocate)(size_t)) {
  struct Worklist Work;
  startWorklist(&Work);
  push(&Work, (struct Visit){.Type = Type, .Slot = Slot});
  while (Work.Size > 0) {
    struct Visit Item = pop(&Work);
    uint32_t Kind = Item.Type->Kind;
    if (Kind == FloeyKindUnboxed || Kind == FloeyKindBoxed)
      buildData(&Work, Item, *Values++, Allocate);
    else if (Kind == FloeyKindString)
      Values = buildString((struct FloeySequence *)Item.Slot, Values, Allocate);
    else if (Kind == FloeyKindArray)
      Values = buildArray(&Work, Item, Values, Allocate);
    else
      memcpy((char *)Item.Slot, Values++, Kind == FloeyKindChar ? 4 : 8);
  }
  endWorklist(&Work);
  return Values;
}

void floeyReadArguments(const struct FloeyParameter *Parameters, size_t Count,
                        void *const *Slots, void *(*Allocate)(size_t)) {
  struct FloeyBuffer Parsed = {0};
  if (!floeyParseArguments(Parameters, Count, (const char *const *)Words,
                           NumWords, &Parsed, floeyErrorSink())) {
    free(Parsed.Bytes);
    exit(FloeyUsageStatus);
  }
  const int64_t *Values = (const int64_t *)Parsed.Bytes;
  for (size_t I = 0; I < Count; ++I)
    Values = buildValue(Parameters[I].Type, Values, Slots[I], Allocate);
  free(Parsed.Bytes);
}
