// Text to numbers.

#include "Spelling.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static bool startsWith(const char *Text, size_t Size, const char *Prefix) {
  return Size >= strlen(Prefix) && memcmp(Text, Prefix, strlen(Prefix)) == 0;
}

/// A typeset minus or en dash counts as `-`, as it does in source.
static size_t parseSign(const char *Text, size_t Size, bool *Negative) {
  bool IsTypeset = startsWith(Text, Size, "\xe2\x88\x92") ||
                   startsWith(Text, Size, "\xe2\x80\x93");
  *Negative = IsTypeset || startsWith(Text, Size, "-");
  return IsTypeset ? 3 : *Negative || startsWith(Text, Size, "+");
}

static bool isHexadecimal(const char *Text, size_t Size) {
  return Size > 2 && Text[0] == '0' && (Text[1] | 0x20) == 'x';
}

static size_t skipDigits(const char *Text, size_t Size, size_t At) {
  while (At < Size && isDigit(Text[At]))
    ++At;
  return At;
}

size_t floeyParseInt(const char *Text, size_t Size, int64_t *Bits) {
  bool Negative;
  size_t At = parseSign(Text, Size, &Negative);
  int Base = isHexadecimal(Text + At, Size - At) ? 16 : 10;
  At += Base == 16 ? 2 : 0;

  size_t First = At;
  uint64_t Value = 0;
  for (; At < Size; ++At) {
    int Digit = hexDigit(Text[At]);
    if (Digit < 0 || Digit >= Base)
      break;
    if (__builtin_mul_overflow(Value, Base, &Value) ||
        __builtin_add_overflow(Value, Digit, &Value))
      return 0;
  }
  if (At == First || (Base == 10 && Value > (uint64_t)INT64_MAX + Negative))
    return 0;
  *Bits = (int64_t)(Negative ? -Value : Value);
  return At;
}

/// No double needs more digits than this to be rounded right, given one more
/// that says whether any of the rest is not zero.
enum { MostDigits = 800 };

/// Converts digits, perhaps with a point, times ten to the power \p Exponent.
/// The point is taken out, so the locale has no say.
static double convertDecimal(const char *Text, size_t Size, int64_t Exponent) {
  char Plain[MostDigits + FloeyScalarTextSize];
  size_t Kept = 0;
  bool InFraction = false;
  for (size_t At = 0; At < Size; ++At) {
    if (Text[At] == '.') {
      InFraction = true;
      continue;
    }
    Exponent -= InFraction;
    if (Kept == MostDigits) {
      ++Exponent;
      if (Text[At] != '0')
        Plain[Kept - 1] = '1';
    } else if (Kept > 0 || Text[At] != '0') {
      Plain[Kept++] = Text[At];
    }
  }
  if (Kept == 0)
    return 0;
  Plain[Kept++] = 'e';
  Plain[Kept + floeyFormatInt(Plain + Kept, Exponent)] = '\0';
  return strtod(Plain, NULL);
}

/// Reads an exponent from its `e` on. One that is far out of range saturates.
static size_t parseExponent(const char *Text, size_t Size, int64_t *Exponent) {
  if (Size == 0 || (Text[0] | 0x20) != 'e')
    return 0;
  bool Negative;
  size_t First = 1 + parseSign(Text + 1, Size - 1, &Negative);
  size_t End = skipDigits(Text, Size, First);
  for (size_t At = First; At < End && *Exponent < INT64_MAX / 100; ++At)
    *Exponent = *Exponent * 10 + (Text[At] - '0');
  if (Negative)
    *Exponent = -*Exponent;
  return End > First ? End : 0;
}

/// The size of \p Word, in lower case, if the text starts with it in any case.
static size_t parseWord(const char *Text, size_t Size, const char *Word) {
  size_t At = 0;
  for (; Word[At]; ++At)
    if (At == Size || (Text[At] | 0x20) != Word[At])
      return 0;
  return At;
}

static size_t parseUnsignedReal(const char *Text, size_t Size, double *Value) {
  static const char Words[][9] = {"infinity", "inf", "nan"};
  if (Size > 0 && Text[0] > '9') {
    *Value = (Text[0] | 0x20) == 'i' ? INFINITY : NAN;
    size_t Taken = 0;
    for (size_t I = 0; I < sizeof Words / sizeof *Words && !Taken; ++I)
      Taken = parseWord(Text, Size, Words[I]);
    return Taken;
  }
  if (isHexadecimal(Text, Size)) {
    int64_t Whole = 0;
    size_t Taken = floeyParseInt(Text, Size, &Whole);
    *Value = (double)Whole;
    return Taken;
  }
  size_t End = skipDigits(Text, Size, 0);
  bool HasPoint = End < Size && Text[End] == '.';
  if (HasPoint)
    End = skipDigits(Text, Size, End + 1);
  if (End == HasPoint)
    return 0;
  int64_t Exponent = 0;
  size_t Taken = End + parseExponent(Text + End, Size - End, &Exponent);
  *Value = convertDecimal(Text, End, Exponent);
  return isinf(*Value) ? 0 : Taken;
}

size_t floeyParseReal(const char *Text, size_t Size, int64_t *Bits) {
  bool Negative;
  size_t Sign = parseSign(Text, Size, &Negative);
  double Value = 0;
  size_t Taken = parseUnsignedReal(Text + Sign, Size - Sign, &Value);
  if (Negative)
    Value = -Value;
  memcpy(Bits, &Value, sizeof Value);
  return Taken ? Sign + Taken : 0;
}
