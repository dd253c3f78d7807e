// Numbers to text.

#include "Spelling.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static size_t formatUnsigned(char *Out, uint64_t Value) {
  static const char Pairs[] =
      "00010203040506070809101112131415161718192021222324"
      "25262728293031323334353637383940414243444546474849"
      "50515253545556575859606162636465666768697071727374"
      "75767778798081828384858687888990919293949596979899";
  size_t Size = 1;
  for (uint64_t Bound = 10; Size < 20 && Value >= Bound; Bound *= 10)
    ++Size;
  // Two digits at a time, which halves the chain of divisions.
  for (char *End = Out + Size; Value >= 10; Value /= 100, End -= 2)
    memcpy(End - 2, Pairs + 2 * (Value % 100), 2);
  if (Size % 2 != 0)
    Out[0] = (char)('0' + Value);
  return Size;
}

size_t floeyFormatInt(char *Out, int64_t Value) {
  if (Value >= 0)
    return formatUnsigned(Out, Value);
  Out[0] = '-';
  return 1 + formatUnsigned(Out + 1, -(uint64_t)Value);
}

/// Digits times ten to the power Exponent.
struct Decimal {
  uint64_t Digits;
  int Exponent;
};

/// Finds the shortest decimal for a value from 1e-10 to 1e15, where 128 bits
/// hold the ends of its rounding interval exactly (Steele and White, 1990).
static struct Decimal shortestByIntegers(double Value) {
  uint64_t Bits;
  memcpy(&Bits, &Value, sizeof Bits);
  const uint64_t Hidden = 1ULL << 52;
  uint64_t Mantissa = (Bits & (Hidden - 1)) | Hidden;
  int Magnitude = (int)(Bits >> 52) - 1023;

  // Scale by a power of ten that leaves 17 or 18 digits before the point.
  int Scale = 16 - ((Magnitude * 1233) >> 12);
  unsigned __int128 Fives = 1;
  for (int I = 0; I < Scale; ++I)
    Fives = (uint64_t)Fives * 5;
  int Shift = 54 - Magnitude - Scale;
  unsigned __int128 Exact = Fives * (Mantissa * 4);

  // The integers that read back as the value. The ends of the interval have
  // too many digits to be among them.
  uint64_t Least =
      ((Exact - Fives * (Mantissa == Hidden ? 1 : 2)) >> Shift) + 1;
  uint64_t Most = (Exact + Fives * 2) >> Shift;
  uint64_t Step = 1;
  for (; (Least + 9) / 10 <= Most / 10; Step *= 10, --Scale) {
    Least = (Least + 9) / 10;
    Most /= 10;
  }

  uint64_t Digits = (uint64_t)(Exact >> Shift) / Step;
  unsigned __int128 Half = (unsigned __int128)((2 * Digits + 1) * Step)
                           << (Shift - 1);
  Digits += Digits < Least || Exact > Half || (Exact == Half && Digits % 2);
  return (struct Decimal){Digits > Most ? Most : Digits, -Scale};
}

/// There is no point in the text, so the locale has no say.
static bool readsBackAs(struct Decimal Number, double Value) {
  char Text[2 * FloeyScalarTextSize];
  snprintf(Text, sizeof Text, "%" PRIu64 "e%d", Number.Digits, Number.Exponent);
  return strtod(Text, NULL) == Value;
}

static struct Decimal roundToDigits(double Value, int NumDigits) {
  char Text[2 * FloeyScalarTextSize];
  snprintf(Text, sizeof Text, "%.*e", NumDigits - 1, Value);
  struct Decimal Number = {0, 0};
  const char *At = Text;
  for (; *At != 'e'; ++At)
    if (isDigit(*At))
      Number.Digits = Number.Digits * 10 + (*At - '0');
  Number.Exponent = (int)strtol(At + 1, NULL, 10) - (NumDigits - 1);
  return Number;
}

/// Leaves the far ends of the range to the C library's exact arithmetic.
static struct Decimal shortestByTrial(double Value) {
  // A normal value that has a shorter form gives it at 15 digits, with zeros.
  for (int NumDigits = isnormal(Value) ? 15 : 1; NumDigits < 17; ++NumDigits) {
    struct Decimal Number = roundToDigits(Value, NumDigits);
    if (readsBackAs(Number, Value))
      return Number;
    // The interval reaches twice as far above a power of two as below it.
    ++Number.Digits;
    if (readsBackAs(Number, Value))
      return Number;
  }
  return roundToDigits(Value, 17);
}

static char *append(char *Out, const char *Text, size_t Size) {
  return (char *)memcpy(Out, Text, Size) + Size;
}

static char *appendScientific(char *Out, const char *Digits, int Size,
                              int Exponent) {
  *Out++ = Digits[0];
  if (Size > 1)
    Out = append(append(Out, ".", 1), Digits + 1, Size - 1);
  Out = append(Out, Exponent < 0 ? "e-0" : "e+0", abs(Exponent) < 10 ? 3 : 2);
  return Out + formatUnsigned(Out, abs(Exponent));
}

static char *appendPositive(char *Out, double Value) {
  struct Decimal Number = Value >= 1e-10 && Value < 1e15
                              ? shortestByIntegers(Value)
                              : shortestByTrial(Value);
  for (; Number.Digits % 10 == 0; Number.Digits /= 10)
    ++Number.Exponent;
  char Digits[FloeyScalarTextSize];
  int Size = (int)formatUnsigned(Digits, Number.Digits);
  int Whole = Size + Number.Exponent;

  if (Whole < -3 || Whole > 16)
    return appendScientific(Out, Digits, Size, Whole - 1);
  if (Whole <= 0)
    return append(append(Out, "0.000", 2 - Whole), Digits, Size);
  for (; Size <= Whole; ++Size)
    Digits[Size] = '0';
  Out = append(append(Out, Digits, Whole), ".", 1);
  return append(Out, Digits + Whole, Size - Whole);
}

size_t floeyFormatReal(char *Out, double Value) {
  if (isnan(Value))
    return append(Out, "nan", 3) - Out;
  char *At = signbit(Value) ? append(Out, "-", 1) : Out;
  if (isinf(Value) || Value == 0)
    return append(At, Value == 0 ? "0.0" : "inf", 3) - Out;
  return appendPositive(At, fabs(Value)) - Out;
}
