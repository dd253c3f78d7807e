// What the C library remembers for one program.

#ifndef FLOEY_LIB_RUNTIME_LIBCSTATE_H
#define FLOEY_LIB_RUNTIME_LIBCSTATE_H

#include "Libc.h"

#include <stdlib.h>

/// An object of the host, which the program knows only by a number.
struct Handle {
  /// Its place in its table plus 1, and above that a serial number, so that a
  /// closed handle does not name the next one there. 0 if the place is free.
  int64_t Number;
  void *Object;
  int (*Close)(struct Handle *);
  /// A block from `malloc` that is freed after the object is closed.
  void *Extra;
  /// Tells the program what has been written to a stream in memory.
  void (*Publish)(struct FloeyMemory *, const char *Where, struct Handle *);
  /// The entry that `readdir` gives.
  int64_t Result;
};

enum HandleKind {
  StreamHandle,
  DirectoryHandle,
  RegexHandle,
  LocaleHandle,
  NumHandleKinds
};
enum { HandlePlaceBits = 20, NumKeptBuckets = 256, NumSignals = 65 };

struct FloeyLibc {
  struct HandleTable {
    struct Handle *Entries;
    size_t Size;
  } Handles[NumHandleKinds];
  uint16_t NumOpened;

  char *Scratch, *Line;
  size_t ScratchSize, LineSize;
  struct KeptString *Kept[NumKeptBuckets];

  /// Objects in checked memory, made when first needed.
  int64_t Argv, Envp, Time, TimeText, TemporaryName, Conventions, User, Group,
      Members, Pending;

  /// Where strtok goes on.
  int64_t NextToken;
  struct random_data Random;
  int32_t RandomState[32];
  struct drand48_data Random48;
  /// Numbers may be written otherwise than in the "C" locale.
  bool HasNumericLocale;
  /// What uselocale has chosen, or 0.
  int64_t Locale;

  /// The words that getopt may still point into, and their lengths.
  struct ScannedWord {
    int64_t Text;
    size_t Length;
  } Scanned[2];
  bool HasScanned;

  /// The functions that the program has named, or 0.
  struct SignalHandler {
    int64_t Function;
    int Flags;
  } SignalHandlers[NumSignals];
  void (*ReleaseSignals)(struct FloeyLibc *);
};

struct FloeyLibc *floeyStartLibc(struct FloeyMemory *Memory, const char *Where);
#define STATE (Memory->Libc ? Memory->Libc : floeyStartLibc(Memory, Where))

/// At least \p Size bytes, which last until an entry returns. Growing keeps the
/// contents, but may move them.
char *floeyScratch(struct FloeyMemory *Memory, const char *Where, size_t Size);

/// Where a call may write \p Size bytes that are meant for \p Buffer, before
/// `deliver`. If the buffer is smaller, that is the scratch space, and \p Size
/// may shrink to a number that still overruns it.
static inline char *landingFor(struct FloeyMemory *Memory, const char *Where,
                               int64_t Buffer, size_t *Size) {
  const size_t Room = floeyRoomAt(Memory, Buffer);
  if (*Size <= Room)
    return floeyAddressOf(Memory, Buffer);
  *Size = smaller(*Size, Room + FILENAME_MAX);
  return floeyScratch(Memory, Where, *Size);
}

/// A lasting copy of a string of the host, made once for each text. Null gives
/// 0.
int64_t floeyKeepString(struct FloeyMemory *Memory, const char *Where,
                        const char *Text);
#define KEEP(Text) floeyKeepString(Memory, Where, Text)

/// The object that \p Slot names, which is made on the first call.
static inline int64_t staticObject(struct FloeyMemory *Memory,
                                   const char *Where, int64_t *Slot,
                                   size_t Size) {
  if (!*Slot)
    *Slot = floeyAllocateStatic(Memory, Where, (int64_t)Size);
  return *Slot;
}

/// Gives the number of \p New, or 0 if it has no object.
int64_t floeyOpenHandle(struct FloeyMemory *Memory, const char *Where,
                        enum HandleKind Kind, struct Handle New);
/// Gives the result of its Close.
int floeyCloseHandle(struct Handle *Open);
/// A run-time error unless \p Number is open.
struct Handle *floeyHandleOf(struct FloeyMemory *Memory, const char *Where,
                             enum HandleKind Kind, int64_t Number);

/// Null unless \p Number is open and the library has been started.
static inline struct Handle *findHandle(struct FloeyMemory *Memory,
                                        enum HandleKind Kind, int64_t Number) {
  if (!Memory->Libc)
    return NULL;
  const struct HandleTable *Table = &Memory->Libc->Handles[Kind];
  const size_t Place = (Number & ((1 << HandlePlaceBits) - 1)) - 1;
  return Place < Table->Size && Table->Entries[Place].Number == Number
             ? &Table->Entries[Place]
             : NULL;
}

#endif
