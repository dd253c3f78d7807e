// The definition of `hash`, which is the same in every run and on every target.
//
// The state starts as FLOEY_HASH_SEED, takes in the parts of the value in
// preorder, and is then the result:
//   an Int or a Char   one step, with the number or the code point
//   a Real             one step, with floeyHashWordOfReal
//   a String           floeyHashBytes
//   an array           one step for each dimension, and none for the elements
//   data               one step with the constructor's number, unless its type
//                      has only one; then the fields, from left to right
// Nothing follows a last field, so a list needs no stack.

#ifndef FLOEY_RUNTIME_HASH_H
#define FLOEY_RUNTIME_HASH_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

/// The fractions of pi and of the golden ratio.
#define FLOEY_HASH_SEED UINT64_C(0x243f6a8885a308d3)
#define FLOEY_HASH_MULTIPLIER UINT64_C(0x9e3779b97f4a7c15)

/// One to one in \p Word. After two rounds each of its bits has reached both
/// ends of the result, so a table may use either.
static inline uint64_t floeyHashStep(uint64_t State, uint64_t Word) {
  State = (State ^ Word) * FLOEY_HASH_MULTIPLIER;
  State = (State ^ State >> 32) * FLOEY_HASH_MULTIPLIER;
  return State ^ State >> 32;
}

/// Its bits; but 0 for both zeros, which are equal, and for a NaN, whose bits
/// depend on the target.
static inline uint64_t floeyHashWordOfReal(double Value) {
  uint64_t Bits;
  memcpy(&Bits, &Value, sizeof Bits);
  return Value < 0 || Value > 0 ? Bits : 0;
}

/// Both targets are little-endian.
static inline uint64_t floeyHashBytes(uint64_t State, const char *Bytes,
                                      size_t Size) {
  State += Size * FLOEY_HASH_MULTIPLIER;
  uint64_t Word = 0;
  for (; Size > sizeof Word; Bytes += sizeof Word, Size -= sizeof Word) {
    memcpy(&Word, Bytes, sizeof Word);
    State = floeyHashStep(State, Word);
  }
  // Reads that may overlap cover the last one to eight bytes.
  if (Size >= 4) {
    uint32_t Low, High;
    memcpy(&Low, Bytes, 4);
    memcpy(&High, Bytes + Size - 4, 4);
    Word = Low | (uint64_t)High << 32;
  } else if (Size > 0) {
    Word = (uint8_t)Bytes[0] | (uint8_t)Bytes[Size / 2] << 8 |
           (uint8_t)Bytes[Size - 1] << 16;
  }
  return floeyHashStep(State, Word);
}

#endif
