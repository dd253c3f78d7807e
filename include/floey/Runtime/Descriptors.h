// How the runtime is told about a type. The compiler emits these as constants.
// Parsing needs only the kinds, names, field and element types, ranks and
// widths; the rest says where things lie in memory.

#ifndef FLOEY_RUNTIME_DESCRIPTORS_H
#define FLOEY_RUNTIME_DESCRIPTORS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
#define FLOEY_BEGIN_DECLS extern "C" {
#define FLOEY_END_DECLS }
#else
#define FLOEY_BEGIN_DECLS _Pragma("GCC visibility push(hidden)")
#define FLOEY_END_DECLS _Pragma("GCC visibility pop")
#endif

#define FLOEY_NORETURN __attribute__((noreturn, cold))

enum FloeyKind {
  FloeyKindInt,
  FloeyKindReal,
  FloeyKindChar,
  /// Data whose tag and fields lie in the value itself.
  FloeyKindUnboxed,
  /// Data that is a pointer to a cell, or a small number: an immediate.
  FloeyKindBoxed,
  FloeyKindString,
  FloeyKindArray,
};

/// Of sized elements. The numbers are those of the compiler's `Width`.
enum FloeyWidth {
  FloeyWidthFull,
  FloeyWidthInt8,
  FloeyWidthUInt8,
  FloeyWidthInt16,
  FloeyWidthUInt16,
  FloeyWidthInt32,
  FloeyWidthUInt32,
  FloeyWidthReal32,
};

struct FloeyType;

struct FloeyField {
  const struct FloeyType *Type;
  /// From the start of the cell, or of the unboxed value.
  uint32_t Offset;
};

struct FloeyConstructor {
  /// As in the source, primes included.
  const char *Name;
  const struct FloeyField *Fields;
  uint32_t NumFields;
  /// 0 for an immediate, and in an unboxed type.
  uint32_t CellSize;
  /// The immediate, if it is one.
  uint32_t Immediate;
};

struct FloeyType {
  /// As the usage line shows it: `List Int`.
  const char *Name;
  const struct FloeyConstructor *Constructors;
  uint32_t NumConstructors;
  /// A FloeyKind.
  uint32_t Kind;
  /// The tag is the constructor's number. Its size is 0 where only one
  /// constructor has cells, or there is only one.
  uint32_t TagOffset, TagSize;
  /// Whether a value can hold a Real, and so differ from itself.
  uint32_t HoldsReal;

  /// The rest is read only of an array. Sized elements are Ints or Reals.
  const struct FloeyType *Element;
  /// The number of dimensions, and the bytes from one element to the next.
  uint32_t Rank, ElementSize;
  /// A FloeyWidth.
  uint32_t ElementWidth;
};

#endif
