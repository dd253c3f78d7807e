// Checked memory (docs/checked-memory.md). These functions keep all their state
// in it, so the interpreter links them too (lib/Runtime/Memory*.c).
//
// One mapping holds it all. A `struct FloeyMemory *` is the host's address of
// address 0, where no object lies, and the table of sizes ends there.

#ifndef FLOEY_RUNTIME_MEMORY_H
#define FLOEY_RUNTIME_MEMORY_H

#include "floey/Runtime/Descriptors.h"
#include "floey/Runtime/Pointers.h"

#include <stdio.h>

FLOEY_BEGIN_DECLS

enum { FloeySizeTableBytes = 1 << 30, FloeyNumKinds = 1 << 15 };

/// What differs between an executable and the interpreter.
struct FloeyHost {
  /// Reports a run-time error, and does not return.
  void (*Fail)(const struct FloeyHost *Host, const char *Where,
               const char *Message);
  /// Standard input, output and error. The interpreter's have no descriptors.
  FILE *Streams[3];
  /// The command line, with the program's name first. A library has none.
  int Argc;
  const char *const *Argv;
  void *Context;
};

struct FloeyMemory {
  struct FloeyHost Host;
  /// The state of the functions of Libc.def, which starts as null. If there is
  /// a ReleaseLibc, it is called when the memory is given back.
  struct FloeyLibc *Libc;
  void (*ReleaseLibc)(struct FloeyMemory *Memory);
};

/// Gives null for want of address space.
struct FloeyMemory *floeyNewMemory(const struct FloeyHost *Host);
void floeyDeleteMemory(struct FloeyMemory *Memory);

//===--- Checks -----------------------------------------------------------===//

/// A run-time error.
FLOEY_NORETURN __attribute__((format(printf, 3, 4))) void
floeyFailInMemory(struct FloeyMemory *Memory, const char *Where,
                  const char *Format, ...);
/// Says why \p Count bytes at \p Offset from \p Pointer cannot be reached.
FLOEY_NORETURN void floeyFailAccess(struct FloeyMemory *Memory,
                                    const char *Where, int64_t Pointer,
                                    int64_t Offset, uint64_t Count);

/// The entry for the object at \p Start: its size, or 0 if there is none.
static inline uint32_t *floeySizeAt(struct FloeyMemory *Memory,
                                    uint32_t Start) {
  return (uint32_t *)((char *)Memory - FloeySizeTableBytes) +
         Start / FloeyGranule;
}

/// The host's address for \p Pointer, with no check.
static inline char *floeyAddressOf(struct FloeyMemory *Memory,
                                   int64_t Pointer) {
  return (char *)Memory + (uint32_t)Pointer;
}

/// The bytes from \p Pointer to its object's end; 0 if it is in no object.
static inline size_t floeyRoomAt(struct FloeyMemory *Memory, int64_t Pointer) {
  const uint64_t Size = *floeySizeAt(Memory, floeyStartOf(Pointer));
  const uint64_t At = floeyOffsetOf(Pointer);
  return At < Size ? Size - At : 0;
}

/// The host's address of \p Count checked bytes. A count of 0 checks nothing.
static inline char *floeySpanAt(struct FloeyMemory *Memory, const char *Where,
                                int64_t Pointer, uint64_t Count) {
  if (Count > floeyRoomAt(Memory, Pointer))
    floeyFailAccess(Memory, Where, Pointer, 0, Count);
  return floeyAddressOf(Memory, Pointer);
}

/// The length of a C string, which must end within its object.
size_t floeyStringLength(struct FloeyMemory *Memory, const char *Where,
                         int64_t Pointer);

/// The host's address of a C string, which must end within its object.
static inline char *floeyStringAt(struct FloeyMemory *Memory, const char *Where,
                                  int64_t Pointer) {
  const size_t Room = floeyRoomAt(Memory, Pointer);
  char *Text = floeyAddressOf(Memory, Pointer);
  // Most objects that hold a string end with a zero, which saves the search.
  if (Room == 0 || Text[Room - 1] != 0)
    floeyStringLength(Memory, Where, Pointer);
  return Text;
}

/// The pointer for the host's address \p Inside, which lies in or just past the
/// object of \p Pointer. Null gives 0.
static inline int64_t floeyPointerAt(struct FloeyMemory *Memory,
                                     int64_t Pointer, const void *Inside) {
  return Inside ? Pointer +
                      ((const char *)Inside - floeyAddressOf(Memory, Pointer))
                : 0;
}

/// The program's `errno`, which is apart from the host's.
static inline int32_t *floeyErrno(struct FloeyMemory *Memory) {
  return (int32_t *)floeyAddressOf(Memory, FloeyErrnoAddress);
}

//===--- The built-ins ----------------------------------------------------===//

/// The kind of what the C library allocates for the program to free.
enum { FloeyLibcKind = 0 };

int64_t floeyAllocateObject(struct FloeyMemory *Memory, const char *Where,
                            int64_t Size, int64_t Kind);
int64_t floeyAllocateZeroed(struct FloeyMemory *Memory, const char *Where,
                            int64_t Size, int64_t Kind);
int64_t floeyReallocate(struct FloeyMemory *Memory, const char *Where,
                        int64_t Pointer, int64_t Size, int64_t Kind);
void floeyDeallocate(struct FloeyMemory *Memory, const char *Where,
                     int64_t Pointer);
int64_t floeyAllocateLocal(struct FloeyMemory *Memory, const char *Where,
                           int64_t Size, int64_t Kind);
void floeyDeallocateLocal(struct FloeyMemory *Memory, const char *Where,
                          int64_t Pointer);
void floeyPlaceObject(struct FloeyMemory *Memory, const char *Where,
                      int64_t Pointer, int64_t Size, const char *Bytes,
                      int64_t NumBytes);
void floeyCopyBytes(struct FloeyMemory *Memory, const char *Where, int64_t To,
                    int64_t From, int64_t Count);
void floeyFillBytes(struct FloeyMemory *Memory, const char *Where, int64_t To,
                    int64_t Byte, int64_t Count);

/// C's memalign, of FloeyLibcKind.
int64_t floeyAllocateAligned(struct FloeyMemory *Memory, const char *Where,
                             int64_t Size, uint64_t Alignment);

/// A zeroed object that can never be freed, for what the C library keeps in
/// static storage. Never 0.
int64_t floeyAllocateStatic(struct FloeyMemory *Memory, const char *Where,
                            int64_t Size);

//===--- Only for generated code ------------------------------------------===//

/// The memory of one object file, which lasts until that is unloaded.
struct FloeyMemory *floeyStartMemory(int Argc, const char *const *Argv);

/// Stands in a table of bytes, unaligned, before its position as a C string.
struct FloeyAccess {
  int32_t Offset;
  uint32_t Count : 31, IsLast : 1;
};

/// Reports the first that fails of some accesses that were checked together.
FLOEY_NORETURN void floeyFailAccesses(struct FloeyMemory *Memory,
                                      const char *Accesses, int64_t Pointer,
                                      int64_t Offset);

FLOEY_END_DECLS

#endif
