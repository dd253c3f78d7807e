// How a function of Libc.def is defined. The interpreter links these files too
// (Libc*.c), and may run many programs in one process. So they keep their state
// in Memory->Libc, reach the standard streams and the command line through
// Memory->Host, and use nothing of Internal.h.
//
// A run-time error does not return, and the program may survive it. So an entry
// checks its pointers before it takes a lock or memory from `malloc`.

#ifndef FLOEY_LIB_RUNTIME_LIBC_H
#define FLOEY_LIB_RUNTIME_LIBC_H

#include "floey/Runtime/Memory.h"

#include <errno.h>
#include <stdbool.h>
#include <stddef.h>
#include <string.h>

/// The head of an entry: `int64_t LIBC(strlen, int64_t Text) { ... }`. The body
/// also has `Memory`, and `Where` for errors. The letters `i`, `p` and `v` are
/// int64_t, `r` is double, `u` is void, and `*` is two parameters:
/// `const int64_t *Slots, int64_t NumSlots`. There may be 8 integers and 4
/// doubles.
#define LIBC(Name, ...)                                                        \
  floeyLibc_##Name(__attribute__((unused)) struct FloeyMemory *Memory,         \
                   __attribute__((unused)) const char *Where, ##__VA_ARGS__)

/// Another name for an entry of this file.
#define LIBC_ALIAS(Name, Original)                                             \
  extern __typeof__(floeyLibc_##Original) floeyLibc_##Name                     \
      __attribute__((alias("floeyLibc_" #Original)))

//===--- Arguments --------------------------------------------------------===//

// The host's address for a pointer of the program, after the check.
#define STRING(Pointer) floeyStringAt(Memory, Where, Pointer)
#define SPAN(Pointer, Count) floeySpanAt(Memory, Where, Pointer, Count)
#define OBJECT(Type, Pointer) ((Type *)SPAN(Pointer, sizeof(Type)))
#define STRING_OR_NULL(Pointer) ((Pointer) ? STRING(Pointer) : NULL)
#define OBJECT_OR_NULL(Type, Pointer) ((Pointer) ? OBJECT(Type, Pointer) : NULL)

#define FAIL(...) floeyFailInMemory(Memory, Where, __VA_ARGS__)

/// For a rare case, so that the usual one needs no stack frame.
#define NOINLINE __attribute__((noinline))

/// Whether \p Pointer is within an object, and has \p Count bytes there.
static inline bool holds(struct FloeyMemory *Memory, int64_t Pointer,
                         size_t Count) {
  const uint32_t Start = floeyStartOf(Pointer),
                 Size = *floeySizeAt(Memory, Start);
  const uint32_t At = (uint32_t)Pointer - Start;
  return At < Size && Count <= Size - At;
}

static inline size_t smaller(size_t A, size_t B) { return A < B ? A : B; }

/// A product that overflows is more than any object holds.
static inline size_t bytesOf(size_t Count, size_t Size) {
  size_t Bytes;
  return __builtin_mul_overflow(Count, Size, &Bytes) ? SIZE_MAX : Bytes;
}

/// For a call that would have gone on past the end of an object.
FLOEY_NORETURN static inline void
failPastEnd(struct FloeyMemory *Memory, const char *Where, int64_t Pointer) {
  floeyFailAccess(Memory, Where, Pointer, 0, floeyRoomAt(Memory, Pointer) + 1);
}

/// As strnlen: the text needs no end if it has \p Limit bytes.
static inline size_t boundedLength(struct FloeyMemory *Memory,
                                   const char *Where, int64_t Text,
                                   size_t Limit) {
  const size_t Room = floeyRoomAt(Memory, Text);
  const char *Start = floeyAddressOf(Memory, Text);
  const char *End = memchr(Start, 0, smaller(Room, Limit));
  if (!End && Limit > Room)
    failPastEnd(Memory, Where, Text);
  return End ? (size_t)(End - Start) : Limit;
}

/// The host's address of a wide string, which needs no end if it has \p Limit
/// characters. glibc's vector code would miss the end of one that is not
/// aligned.
static inline const wchar_t *wideStringAt(struct FloeyMemory *Memory,
                                          const char *Where, int64_t Text,
                                          size_t Limit) {
  const size_t Room = floeyRoomAt(Memory, Text) / sizeof(wchar_t);
  if (Room != 0 && Text % sizeof(wchar_t) != 0)
    FAIL("the wide string is not aligned");
  const wchar_t *Start = (const wchar_t *)floeyAddressOf(Memory, Text);
  size_t Length = 0;
  while (Length < smaller(Room, Limit) && Start[Length])
    ++Length;
  if (Length == Room && Limit > Room)
    floeyFailAccess(Memory, Where, Text, 0, (Room + 1) * sizeof(wchar_t));
  return Start;
}

/// A pointer, a long or a size_t of the program.
static inline int64_t loadWord(struct FloeyMemory *Memory, const char *Where,
                               int64_t Pointer) {
  int64_t Word;
  memcpy(&Word, SPAN(Pointer, sizeof Word), sizeof Word);
  return Word;
}

static inline void storeWord(struct FloeyMemory *Memory, const char *Where,
                             int64_t Pointer, int64_t Word) {
  memcpy(SPAN(Pointer, sizeof Word), &Word, sizeof Word);
}

/// Copies a result from the host to the program, and gives \p To.
static inline int64_t deliver(struct FloeyMemory *Memory, const char *Where,
                              int64_t To, const void *From, size_t Count) {
  char *Target = SPAN(To, Count);
  if (Target != From)
    memmove(Target, From, Count);
  return To;
}

/// A string for the program to free, or 0 for want of memory.
static inline int64_t newString(struct FloeyMemory *Memory, const char *Where,
                                const char *Text, size_t Length) {
  const int64_t Copy =
      floeyAllocateObject(Memory, Where, (int64_t)Length + 1, FloeyLibcKind);
  if (Copy)
    ((char *)memcpy(floeyAddressOf(Memory, Copy), Text, Length))[Length] = 0;
  return Copy;
}

/// The arguments for a format: those of a `*`, or of a va_list.
struct Arguments {
  const void *Slots;
  size_t Count;
};

#define VARIADIC const int64_t *Slots, int64_t NumSlots
#define REST ((struct Arguments){Slots, (size_t)NumSlots})
#define VA_LIST(List)                                                          \
  ((struct Arguments){floeyAddressOf(Memory, List),                            \
                      floeyRoomAt(Memory, List) / sizeof(int64_t)})

static inline int64_t argumentAt(struct FloeyMemory *Memory, const char *Where,
                                 struct Arguments Given, size_t Index) {
  if (Index >= Given.Count)
    FAIL("the call needs %zu further argument%s, but has %zu", Index + 1,
         Index ? "s" : "", Given.Count);
  int64_t Slot;
  memcpy(&Slot, (const char *)Given.Slots + Index * sizeof Slot, sizeof Slot);
  return Slot;
}

//===--- errno ------------------------------------------------------------===//

struct ErrnoLoan {
  int *Host;
  int32_t *Program;
  int Before;
};

static inline struct ErrnoLoan lendErrno(struct FloeyMemory *Memory) {
  int32_t *Program = floeyErrno(Memory);
  return (struct ErrnoLoan){&errno, Program, errno = *Program};
}

static inline void returnErrno(const struct ErrnoLoan *Loan) {
  if (*Loan->Host != Loan->Before)
    *Loan->Program = *Loan->Host;
}

/// To the end of the block, the host's errno stands for the program's.
#define WITH_ERRNO                                                             \
  __attribute__((cleanup(returnErrno), unused)) const struct ErrnoLoan Loan =  \
      lendErrno(Memory)

/// Sets the program's errno, and gives \p Result.
static inline int64_t refuse(struct FloeyMemory *Memory, int Error,
                             int64_t Result) {
  *floeyErrno(Memory) = Error;
  return Result;
}

/// An entry that is one call, which may set errno.
#define FORWARD(Name, Call, ...)                                               \
  int64_t LIBC(Name, ##__VA_ARGS__) {                                          \
    WITH_ERRNO;                                                                \
    return (int64_t)(Call);                                                    \
  }

#endif
