// The spellings that command-line arguments and standard input share.

#ifndef FLOEY_LIB_RUNTIME_SPELLING_H
#define FLOEY_LIB_RUNTIME_SPELLING_H

#include "floey/Runtime/Text.h"

FLOEY_BEGIN_DECLS

static inline bool isSpace(int Byte) {
  return Byte == ' ' || (Byte >= '\t' && Byte <= '\r');
}

static inline bool isDigit(int Byte) { return Byte >= '0' && Byte <= '9'; }

/// The value of a hexadecimal digit, or -1.
static inline int hexDigit(int Byte) {
  if (isDigit(Byte))
    return Byte - '0';
  int Lower = Byte | 0x20;
  return Lower >= 'a' && Lower <= 'f' ? Lower - 'a' + 10 : -1;
}

static inline bool isScalarValue(uint32_t CodePoint) {
  return CodePoint <= 0x10ffff && (CodePoint < 0xd800 || CodePoint > 0xdfff);
}

/// How many bytes the UTF-8 sequence that starts with \p Lead has.
static inline size_t sequenceSize(unsigned char Lead) {
  return Lead < 0xc0 ? 1 : Lead < 0xe0 ? 2 : Lead < 0xf0 ? 3 : 4;
}

/// The size of a constructor's name without its trailing primes.
static inline size_t stemSize(const char *Name, size_t Size) {
  while (Size > 0 && Name[Size - 1] == '\'')
    --Size;
  return Size;
}

/// Each reads one item from the start of the text, and returns how many bytes
/// it took, or 0 if it is malformed or out of range.
size_t floeyParseInt(const char *Text, size_t Size, int64_t *Bits);
size_t floeyParseReal(const char *Text, size_t Size, int64_t *Bits);
size_t floeyParseChar(const char *Text, size_t Size, int64_t *Bits);
size_t floeyParseQuotedChar(const char *Text, size_t Size, int64_t *Bits);
/// \p Bytes has room for \p Size.
size_t floeyParseQuotedString(const char *Text, size_t Size, char *Bytes,
                              size_t *NumBytes);

/// These append to parsed constants, and fail for want of memory.
bool floeyAppendValue(struct FloeyBuffer *Values, int64_t Value);
bool floeyAppendString(struct FloeyBuffer *Values, const char *Bytes,
                       size_t Size);

/// Writes what to add to a message that quotes \p Text, if it holds a character
/// that looks like white space or like nothing; else an empty string.
enum { FloeyInvisibleNoteSize = 64 };
void floeyNoteInvisible(char *Out, const char *Text, size_t Size);

FLOEY_END_DECLS

#endif
