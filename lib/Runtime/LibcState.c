// The C library's state, and the program's command line and environment.

#include "LibcStreams.h"

#include "floey/Runtime/Text.h"

extern char **environ; // NOLINT(readability-identifier-naming)

struct KeptString {
  struct KeptString *Next;
  int64_t Text;
  size_t Size;
};

static void *resize(struct FloeyMemory *Memory, const char *Where, void *Block,
                    size_t Size) {
  void *Resized = realloc(Block, Size);
  if (!Resized)
    FAIL(FLOEY_ERROR_MEMORY);
  return Resized;
}

/// The host goes on using the standard streams.
static void release(struct FloeyMemory *Memory) {
  struct FloeyLibc *State = Memory->Libc;
  if (State->ReleaseSignals)
    State->ReleaseSignals(State);
  for (int Kind = 0; Kind < NumHandleKinds; ++Kind) {
    const struct HandleTable Table = State->Handles[Kind];
    for (size_t I = 0; I < Table.Size; ++I)
      if (Table.Entries[I].Number && Table.Entries[I].Close)
        floeyCloseHandle(&Table.Entries[I]);
    free(Table.Entries);
  }
  for (int I = 0; I < NumKeptBuckets; ++I)
    for (struct KeptString *Kept = State->Kept[I], *Next; Kept; Kept = Next) {
      Next = Kept->Next;
      free(Kept);
    }
  free(State->Scratch);
  free(State->Line);
  free(State);
  Memory->Libc = NULL;
}

struct FloeyLibc *floeyStartLibc(struct FloeyMemory *Memory,
                                 const char *Where) {
  struct FloeyLibc *State = resize(Memory, Where, NULL, sizeof *State);
  *State = (struct FloeyLibc){0};
  Memory->Libc = State;
  Memory->ReleaseLibc = release;
  for (int I = 0; I < NumStandardStreams; ++I) {
    State->NumOpened = 0;
    floeyOpenHandle(Memory, Where, StreamHandle,
                    (struct Handle){.Object = Memory->Host.Streams[I]});
  }
  return State;
}

char *floeyScratch(struct FloeyMemory *Memory, const char *Where, size_t Size) {
  struct FloeyLibc *State = STATE;
  if (Size >= State->ScratchSize) {
    const size_t Grown = Size + Size / 2 + BUFSIZ;
    State->Scratch = resize(Memory, Where, State->Scratch, Grown);
    State->ScratchSize = Grown;
  }
  return State->Scratch;
}

static int64_t staticCopy(struct FloeyMemory *Memory, const char *Where,
                          const char *Text) {
  const size_t Size = strlen(Text) + 1;
  return deliver(Memory, Where,
                 floeyAllocateStatic(Memory, Where, (int64_t)Size), Text, Size);
}

int64_t floeyKeepString(struct FloeyMemory *Memory, const char *Where,
                        const char *Text) {
  if (!Text)
    return 0;
  size_t Size = 0, Hash = 0;
  do
    Hash = Hash * 31 + Text[Size];
  while (Text[Size++]);
  struct KeptString **Bucket = &STATE->Kept[Hash % NumKeptBuckets];
  for (const struct KeptString *Kept = *Bucket; Kept; Kept = Kept->Next)
    if (Kept->Size == Size &&
        memcmp(floeyAddressOf(Memory, Kept->Text), Text, Size) == 0)
      return Kept->Text;
  const struct KeptString New = {*Bucket, staticCopy(Memory, Where, Text),
                                 Size};
  *Bucket = memcpy(resize(Memory, Where, NULL, sizeof New), &New, sizeof New);
  return New.Text;
}

//===--- Handles ----------------------------------------------------------===//

int64_t floeyOpenHandle(struct FloeyMemory *Memory, const char *Where,
                        enum HandleKind Kind, struct Handle New) {
  if (!New.Object) {
    free(New.Extra);
    return 0;
  }
  struct FloeyLibc *State = STATE;
  struct HandleTable *Table = &State->Handles[Kind];
  size_t Place = 0;
  while (Place < Table->Size && Table->Entries[Place].Number)
    ++Place;
  if (Place + 1 == 1 << HandlePlaceBits) {
    floeyCloseHandle(&New);
    return refuse(Memory, EMFILE, 0);
  }
  if (Place == Table->Size) {
    Table->Entries =
        resize(Memory, Where, Table->Entries, (Place + 1) * sizeof New);
    ++Table->Size;
  }
  New.Number = (int64_t)State->NumOpened << HandlePlaceBits | (Place + 1);
  // Only the standard streams have the serial number 0.
  State->NumOpened = State->NumOpened % UINT16_MAX + 1;
  Table->Entries[Place] = New;
  return New.Number;
}

int floeyCloseHandle(struct Handle *Open) {
  const int Result = Open->Close(Open);
  free(Open->Extra);
  Open->Number = 0;
  return Result;
}

struct Handle *floeyHandleOf(struct FloeyMemory *Memory, const char *Where,
                             enum HandleKind Kind, int64_t Number) {
  static const char *const Names[] = {"stream", "directory",
                                      "regular expression", "locale"};
  const struct FloeyLibc *State = STATE;
  struct Handle *Found = findHandle(Memory, Kind, Number);
  if (Found)
    return Found;
  if (Number == 0)
    FAIL("the %s is a null pointer", Names[Kind]);
  const size_t Place = (Number & ((1 << HandlePlaceBits) - 1)) - 1;
  if (Place < State->Handles[Kind].Size && Number >> FloeyObjectShift == 0)
    FAIL("the %s has been closed", Names[Kind]);
  FAIL("the value is not a %s", Names[Kind]);
}

//===--- What a program starts with ---------------------------------------===//

int64_t LIBC(__errno_location) { return floeyPointerTo(FloeyErrnoAddress); }

/// Copies \p Count strings to an array that ends with a null pointer.
static int64_t copyWords(struct FloeyMemory *Memory, const char *Where,
                         const char *const *Words, int64_t Count) {
  const int64_t Array = floeyAllocateStatic(Memory, Where, (Count + 1) * 8);
  for (int64_t I = 0; I < Count; ++I)
    storeWord(Memory, Where, Array + I * 8,
              staticCopy(Memory, Where, Words[I]));
  return Array;
}

int64_t LIBC(argc) { return Memory->Host.Argc; }

int64_t LIBC(argv) {
  struct FloeyLibc *State = STATE;
  if (!State->Argv)
    State->Argv =
        copyWords(Memory, Where, Memory->Host.Argv, Memory->Host.Argc);
  return State->Argv;
}

int64_t LIBC(envp) {
  struct FloeyLibc *State = STATE;
  if (!State->Envp) {
    int64_t Count = 0;
    while (environ && environ[Count])
      ++Count;
    State->Envp = copyWords(Memory, Where, (const char *const *)environ, Count);
  }
  return State->Envp;
}
