// Decimal digits for printf. Each function writes backwards from End, ignores
// the sign, and gives the first digit.

#ifndef FLOEY_LIB_RUNTIME_LIBCDIGITS_H
#define FLOEY_LIB_RUNTIME_LIBCDIGITS_H

#include <stdint.h>
#include <string.h>

enum { MostPlaces = 19, MostDecimalDigits = 24 };

/// 0 has no digits.
static inline char *spellDecimal(char *End, uint64_t Value) {
  for (; Value; Value /= 10)
    *--End = (char)('0' + Value % 10);
  return End;
}

/// `%f`, or null unless the digits fit in 64 bits. The product is exact, and is
/// rounded once, to even.
static inline char *spellFixed(char *End, double Value, int64_t Places) {
  uint64_t Bits;
  memcpy(&Bits, &Value, sizeof Bits);
  const int Shift = Value != 0 ? 1075 - (int)(Bits >> 52 & 0x7ff) : 1;
  if (Places > MostPlaces || Shift < 1 || Shift > 127)
    return NULL;
  uint64_t Scale = 1;
  for (int64_t I = 0; I < Places; ++I)
    Scale *= 10;
  const uint64_t Significand = Value != 0 ? Bits << 12 >> 12 | 1ULL << 52 : 0;
  const __uint128_t Scaled = (__uint128_t)Significand * Scale;
  const __uint128_t BelowHalf = ((__uint128_t)1 << (Shift - 1)) - 1;
  const __uint128_t Rounded =
      (Scaled + BelowHalf + (Scaled >> Shift & 1)) >> Shift;
  if (Rounded >> 64)
    return NULL;

  uint64_t Digits = (uint64_t)Rounded;
  for (int64_t I = 0; I < Places; ++I, Digits /= 10)
    *--End = (char)('0' + Digits % 10);
  if (Places)
    *--End = '.';
  if (Digits == 0)
    *--End = '0';
  return spellDecimal(End, Digits);
}

/// `%g`, or null if that may need an exponent. Moves \p End before any last
/// zeros.
static inline char *spellGeneral(char **End, double Value, int64_t Precision) {
  // Each is the least double that is not below its power of ten.
  static const double Powers[] = {1e-4, 1e-3, 1e-2, 1e-1, 1e0,  1e1, 1e2,
                                  1e3,  1e4,  1e5,  1e6,  1e7,  1e8, 1e9,
                                  1e10, 1e11, 1e12, 1e13, 1e14, 1e15};
  const double Size = Value == 0 ? 1 : __builtin_fabs(Value);
  if (!(Size >= 1e-4 && Size < 1e15))
    return NULL;
  int Exponent = -4;
  while (Size >= Powers[Exponent + 5])
    ++Exponent;
  const int64_t Places = Precision ? Precision - 1 - Exponent : -1;
  char *First = Places < 0 ? NULL : spellFixed(*End, Value, Places);
  if (!First || Places == 0)
    return First && *End - First == Precision ? First : NULL;
  while ((*End)[-1] == '0')
    --*End;
  *End -= (*End)[-1] == '.';
  return First;
}

#endif
