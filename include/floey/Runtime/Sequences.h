// The storage of arrays and strings, as generated code sees it.
//
// Storage is a header and then the elements. It is counted and freed as a cell
// is, and its size is a multiple of FloeyStorageAlignment.

#ifndef FLOEY_RUNTIME_SEQUENCES_H
#define FLOEY_RUNTIME_SEQUENCES_H

#include "floey/Runtime/Heap.h"
#include "floey/Runtime/Text.h"

FLOEY_BEGIN_DECLS

enum { FloeyStorageAlignment = 16 };

/// An array's dimensions after the first follow it, from the last one back, so
/// that a row finds its own in the same places. Only they and the count are set
/// in a static header.
struct FloeyHeader {
  int32_t Count;
  union {
    /// Of an array: from here to the elements, in bytes.
    uint32_t Size;
    /// Of a string: how many bytes fit, and FloeyRoomFlags.
    uint32_t Room;
  };
  /// Of an array, all its elements. Of a string, the bytes in use.
  int64_t Length;
};

enum FloeyRoomFlags {
  /// The string comes from `+`, so more may be appended.
  FloeyRoomIsGrown = 1,
  /// The room is counted in megabytes.
  FloeyRoomIsScaled = 2,
  FloeyRoomFlagMask = FloeyStorageAlignment - 1,
};

/// An array or a string as a value.
struct FloeySequence {
  char *Elements;
  /// The first dimension.
  int64_t Length;
  struct FloeyHeader *Header;
};

/// Each function that makes storage gives it with one reference.
/// A count that overflowed can be passed as UINT64_MAX.
struct FloeyHeader *floeyNewStorage(const char *Where, uint64_t Count,
                                    uint64_t ElementSize, uint64_t HeaderSize,
                                    uint64_t IsZeroed,
                                    enum FloeyAllocator From);

/// For storage whose last reference has gone, and that holds no others.
void floeyDeleteStorage(struct FloeyHeader *Header, uint64_t ElementSize,
                        void (*Free)(void *, size_t));

/// `==` on arrays of several dimensions, but for the first, which is \p Length
/// in the left one. The headers may both be null.
bool floeyEqualBlocks(const void *Left, const struct FloeyHeader *LeftHeader,
                      const void *Right, const struct FloeyHeader *RightHeader,
                      int64_t Length, uint64_t Rank);

//===--- Strings ----------------------------------------------------------===//

struct FloeyHeader *floeyNewString(const char *Where, const char *Bytes,
                                   size_t Size, enum FloeyAllocator From);
void floeyDeleteString(struct FloeyHeader *Header,
                       void (*Free)(void *, size_t));

/// Comes back in two registers.
struct FloeyJoined {
  char *Bytes;
  struct FloeyHeader *Header;
};

/// `+`. Generated code does the usual append in place itself.
struct FloeyJoined floeyConcat(char *Left, size_t LeftSize,
                               struct FloeyHeader *Header, const char *Right,
                               size_t RightSize, const char *Where,
                               enum FloeyAllocator From);

/// The character that \p Bytes start with, and above bit 32 its size.
uint64_t floeyFirstChar(const char *Bytes, size_t Size);
/// floeyHashBytes.
uint64_t floeyHashString(uint64_t State, const char *Bytes, size_t Size);

//===--- toString, eprint and fail ----------------------------------------===//

/// Collects what `print` would write. It is started, added to, and then given
/// to one of the last three functions.
struct FloeyShown {
  struct FloeyBuffer Text;
  const char *Where;
  char Inline[224];
};

void floeyStartShown(struct FloeyShown *To, const char *Where);
void floeyShowText(struct FloeyShown *To, const char *Text, size_t Size);
void floeyShowInt(struct FloeyShown *To, int64_t Value);
void floeyShowReal(struct FloeyShown *To, double Value);
void floeyShowChar(struct FloeyShown *To, uint32_t CodePoint);
void floeyShowValue(struct FloeyShown *To, const struct FloeyType *Type,
                    const void *Slot);

struct FloeyHeader *floeyShownToString(struct FloeyShown *Shown,
                                       enum FloeyAllocator From);
void floeyEPrintShown(struct FloeyShown *Shown);
FLOEY_NORETURN void floeyFailShown(struct FloeyShown *Shown);

//===--- Lines and files --------------------------------------------------===//

/// A control operation's branch, and the new string that it binds, if any.
/// Comes back in two registers.
struct FloeyOutcome {
  struct FloeyHeader *Text;
  int64_t Branch;
};

struct FloeyOutcome floeyDoReadLine(const char *Where,
                                    enum FloeyAllocator From);
struct FloeyOutcome floeyDoReadFile(const char *Where, enum FloeyAllocator From,
                                    const char *Path, size_t PathSize);
struct FloeyOutcome floeyDoWriteFile(const char *Where,
                                     enum FloeyAllocator From, const char *Path,
                                     size_t PathSize, const char *Text,
                                     size_t Size);

FLOEY_END_DECLS

#endif
