// The form of a pointer into checked memory (docs/checked-memory.md). Bits 0-31
// are an address, bits 32-35 are 0, and bits 36-63 are its object's first
// address over 16.

#ifndef FLOEY_RUNTIME_POINTERS_H
#define FLOEY_RUNTIME_POINTERS_H

#include <stdint.h>

enum {
  /// Every object starts at a multiple of this.
  FloeyGranule = 16,
  FloeyObjectShift = 36,
  /// Where the program's objects start.
  FloeyFirstAddress = 1 << 28,
  /// The C library's `errno` lies just before them.
  FloeyErrnoAddress = FloeyFirstAddress - FloeyGranule,
};

/// No object reaches this far, so a small offset from one never wraps.
#define FLOEY_LAST_ADDRESS ((UINT64_C(1) << 32) - (1 << 26))

/// To the start of the object at \p Address.
static inline int64_t floeyPointerTo(uint32_t Address) {
  return (int64_t)((uint64_t)Address << 32 | Address);
}

/// The first address of the object that \p Pointer names.
static inline uint32_t floeyStartOf(int64_t Pointer) {
  return (uint32_t)((uint64_t)Pointer >> FloeyObjectShift) * FloeyGranule;
}

/// From the start of its object.
static inline int64_t floeyOffsetOf(int64_t Pointer) {
  return (int64_t)(uint32_t)Pointer - floeyStartOf(Pointer);
}

/// What moving a pointer too far gives. No object starts at its address.
#define FLOEY_STRAY_POINTER (INT64_C(1) << FloeyObjectShift)

/// Whether \p Value is a small number, whose form names no object.
static inline int floeyIsSmall(int64_t Value) {
  return (uint64_t)((Value >> FloeyObjectShift) + 1) <= 1;
}

static inline int64_t floeyMovePointer(int64_t Pointer, int64_t Offset) {
  const int64_t Moved = (int64_t)((uint64_t)Pointer + (uint64_t)Offset);
  return (Moved ^ Pointer) >> 32 == 0 ||
                 (floeyIsSmall(Pointer) && floeyIsSmall(Moved))
             ? Moved
             : FLOEY_STRAY_POINTER;
}

#endif
