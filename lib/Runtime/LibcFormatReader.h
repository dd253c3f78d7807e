// What the formats of printf and scanf have in common.

#ifndef FLOEY_LIB_RUNTIME_LIBCFORMATREADER_H
#define FLOEY_LIB_RUNTIME_LIBCFORMATREADER_H

#include "Libc.h"

#include <limits.h>

struct FormatReader {
  struct FloeyMemory *Memory;
  const char *Where;
  /// What is left of the format. A conversion might overwrite its last zero.
  const char *At, *End;
  struct Arguments Given;
  size_t NumTaken;
};

static inline struct FormatReader readFormat(struct FloeyMemory *Memory,
                                             const char *Where, int64_t Format,
                                             struct Arguments Given) {
  const char *Start = floeyAddressOf(Memory, Format);
  return (struct FormatReader){
      Memory, Where, Start, Start + floeyStringLength(Memory, Where, Format),
      Given,  0};
}

/// \p Position counts from 1, and is 0 for the next argument.
static inline int64_t takeArgument(struct FormatReader *R, size_t Position) {
  return argumentAt(R->Memory, R->Where, R->Given,
                    Position ? Position - 1 : R->NumTaken++);
}

static inline char peek(const struct FormatReader *R) {
  return R->At < R->End ? *R->At : 0;
}

static inline bool accept(struct FormatReader *R, char Byte) {
  const bool Found = peek(R) == Byte;
  R->At += Found;
  return Found;
}

/// Stops growing above INT_MAX.
static inline int64_t parseNumber(struct FormatReader *R) {
  int64_t Number = 0;
  for (; peek(R) >= '0' && peek(R) <= '9'; ++R->At)
    Number = Number > INT_MAX ? Number : Number * 10 + (*R->At - '0');
  return Number;
}

/// Reads `3$`, if that is next.
static inline size_t parsePosition(struct FormatReader *R) {
  const char *Start = R->At;
  const int64_t Position = parseNumber(R);
  if (Position && accept(R, '$'))
    return Position;
  R->At = Start;
  return 0;
}

/// Gives the size of an integer of that length.
static inline unsigned parseLength(struct FormatReader *R, bool *IsLongDouble) {
  switch (peek(R)) {
  case 'h':
    ++R->At;
    return accept(R, 'h') ? 1 : 2;
  case 'l':
    ++R->At;
    *IsLongDouble = accept(R, 'l');
    return 8;
  case 'L':
  case 'q':
    *IsLongDouble = true;
    __attribute__((fallthrough));
  case 'j':
  case 'z':
  case 'Z':
  case 't':
    ++R->At;
    return 8;
  default:
    return 4;
  }
}

#endif
