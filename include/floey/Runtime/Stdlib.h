// What the standard library and translations of C declare `extern`. The
// interpreter links it too. A String or an array is a pointer and a size, and
// no text ends in a NUL.

#ifndef FLOEY_RUNTIME_STDLIB_H
#define FLOEY_RUNTIME_STDLIB_H

#include "floey/Runtime/Descriptors.h"

FLOEY_BEGIN_DECLS

// NOLINTBEGIN(readability-identifier-naming): Floey may not name a floeyX.

/// These four give an error number, negated, if they fail. \p Mode is 0 to
/// read, 1 to replace and 2 to append.
int64_t floey_open(const char *Path, int64_t Size, int64_t Mode);
int64_t floey_read(int64_t Descriptor, char *Into, int64_t Room);
/// Writes all the bytes, and gives 0.
int64_t floey_write(int64_t Descriptor, const char *Bytes, int64_t Size);
int64_t floey_close(int64_t Descriptor);

/// Gives the number of bytes that it has stored.
int64_t floey_error_text(int64_t Error, char *Into, int64_t Room);

/// Stores as much of the value as fits, and gives its whole size, or -1.
int64_t floey_environment(const char *Name, int64_t Size, char *Into,
                          int64_t Room);

/// Seconds on Linux's clock number \p Which.
double floey_clock(int64_t Which);

/// The first position of \p Byte, or -1.
int64_t floey_find_byte(const char *Text, int64_t Size, int64_t Byte);
int64_t floey_count_byte(const char *Text, int64_t Size, int64_t Byte);

double floey_parse_real(const char *Text, int64_t Size, double Otherwise);
/// Gives the number of bytes that it has stored.
int64_t floey_format_real(double Value, int64_t Decimals, char *Into,
                          int64_t Room);

/// Where the elements lie. An extern function has one type, so each type of
/// sequence has a name of its own for this.
// clang-format off
#define FLOEY_ADDRESS_FUNCTIONS(X)                                             \
  X(floey_address_Int8) X(floey_address_UInt8) X(floey_address_Int16)          \
  X(floey_address_UInt16) X(floey_address_Int32) X(floey_address_UInt32)       \
  X(floey_address_Int) X(floey_address_Real32) X(floey_address_Real)           \
  X(floey_address_String)
// clang-format on
#define FLOEY_DECLARE(Name) int64_t Name(const void *Elements, int64_t Size);
FLOEY_ADDRESS_FUNCTIONS(FLOEY_DECLARE)
#undef FLOEY_DECLARE

// NOLINTEND(readability-identifier-naming)

FLOEY_END_DECLS

// clang-format off
#define FLOEY_STDLIB_FUNCTIONS(X)                                              \
  X(floey_open) X(floey_read) X(floey_write) X(floey_close)                    \
  X(floey_error_text) X(floey_environment) X(floey_clock)                      \
  X(floey_find_byte) X(floey_count_byte)                                       \
  X(floey_parse_real) X(floey_format_real) FLOEY_ADDRESS_FUNCTIONS(X)
// clang-format on

#endif
