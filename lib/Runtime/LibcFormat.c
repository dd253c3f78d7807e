// The formats of the printf family. glibc must never see the program's format
// or arguments, so it gets one conversion at a time. The commonest are done
// here, which is faster than a call for each.

#include "LibcDigits.h"
#include "LibcFormatReader.h"
#include "LibcStreams.h"

#include <stdarg.h>
#include <wchar.h>

/// The flags, in the order of FlagLetters.
enum {
  Left = 1,
  Plus = 2,
  Space = 4,
  Zero = 8,
  Alternate = 16,
  Local = 32 | 64
};
static const char FlagLetters[] = "-+ 0#'I";

struct Conversion {
  unsigned Flags;
  /// The precision is negative if there is none.
  int64_t Width, Precision;
  /// Of an integer argument.
  unsigned Bytes;
  bool IsLongDouble;
  char Letter;
  /// Counts from 1; 0 for the next argument.
  size_t Position;
};

struct Formatter {
  struct FormatReader R;
  /// The text gathers in the scratch space.
  char *Text;
  size_t Size, Capacity;
  FILE *Out;
  size_t NumWritten;
  bool Failed;
};

//===--- Output -----------------------------------------------------------===//

static void writeOut(struct Formatter *F, const char *Text, size_t Size) {
  F->Failed |= writeBytes(F->R.Memory, F->Out, Text, Size) != Size;
  F->NumWritten += Size;
}

static void flush(struct Formatter *F) {
  writeOut(F, F->Text, F->Size);
  F->Size = 0;
}

NOINLINE static void grow(struct Formatter *F, size_t More) {
  if (F->Out && F->Size)
    flush(F);
  F->Text = floeyScratch(F->R.Memory, F->R.Where, F->Size + More);
  F->Capacity = F->R.Memory->Libc->ScratchSize;
}

/// Gives room for \p More bytes and a zero.
static char *reserve(struct Formatter *F, size_t More) {
  if (More >= F->Capacity - F->Size)
    grow(F, More);
  return F->Text + F->Size;
}

static void put(struct Formatter *F, const char *Text, size_t Size) {
  if (F->Out && Size > BUFSIZ) {
    flush(F);
    writeOut(F, Text, Size);
    return;
  }
  memcpy(reserve(F, Size), Text, Size);
  F->Size += Size;
}

static void putByte(struct Formatter *F, char Byte) {
  *reserve(F, 1) = Byte;
  ++F->Size;
}

static void pad(struct Formatter *F, char Byte, int64_t Count) {
  if (Count <= 0)
    return;
  memset(reserve(F, Count), Byte, Count);
  F->Size += Count;
}

/// \p Sign may be 0. \p Zeros come before the text, whatever the width.
static void putField(struct Formatter *F, const struct Conversion *C, char Sign,
                     int64_t Zeros, const char *Text, size_t Size) {
  const int64_t Spare = C->Width - (Sign != 0) - Zeros - (int64_t)Size;
  if (!(C->Flags & (Left | Zero)))
    pad(F, ' ', Spare);
  if (Sign)
    putByte(F, Sign);
  pad(F, '0',
      Zeros + ((C->Flags & (Left | Zero)) == Zero && Spare > 0 ? Spare : 0));
  put(F, Text, Size);
  if (C->Flags & Left)
    pad(F, ' ', Spare);
}

static void fail(struct Formatter *F, int Error) {
  F->Failed = true;
  *floeyErrno(F->R.Memory) = Error;
}

/// The arguments are the width, the precision and the value.
static void putByLibc(struct Formatter *F, const struct Conversion *C,
                      const char *Length, ...) {
  struct FloeyMemory *Memory = F->R.Memory;
  char Format[sizeof "%-+ 0#'I*.*lld"] = "%", *To = Format + 1;
  for (unsigned I = 0; FlagLetters[I]; ++I)
    if (C->Flags >> I & 1)
      *To++ = FlagLetters[I];
  *To++ = '*', *To++ = '.', *To++ = '*';
  while (*Length)
    *To++ = *Length++;
  *To = C->Letter;

  for (size_t Wanted = 64;;) {
    char *Text = reserve(F, Wanted);
    WITH_ERRNO;
    va_list Values;
    va_start(Values, Length);
    const int Size = vsnprintf(Text, F->Capacity - F->Size, Format, Values);
    va_end(Values);
    if (Size < 0) {
      F->Failed = true;
      return;
    }
    if ((size_t)Size < F->Capacity - F->Size) {
      F->Size += Size;
      return;
    }
    Wanted = Size;
  }
}
#define PUT_BY_LIBC(Length, Value)                                             \
  putByLibc(F, C, Length, (int)C->Width, (int)C->Precision, Value)

//===--- Conversions ------------------------------------------------------===//

static char signOf(const struct Conversion *C, bool IsNegative) {
  return IsNegative ? '-' : C->Flags & Plus ? '+' : C->Flags & Space ? ' ' : 0;
}

static void putInteger(struct Formatter *F, struct Conversion *C) {
  const bool IsSigned = C->Letter == 'd' || C->Letter == 'i';
  const bool IsHex = C->Letter == 'x' || C->Letter == 'X';
  const unsigned Unused = 64 - 8 * C->Bytes;
  uint64_t Value = (uint64_t)takeArgument(&F->R, C->Position) << Unused;
  const bool IsNegative = IsSigned && (int64_t)Value < 0;
  Value = IsSigned ? (uint64_t)((int64_t)Value >> Unused) : Value >> Unused;
  if ((C->Flags & (Alternate | Local)) ||
      !(IsSigned || IsHex || C->Letter == 'u')) {
    PUT_BY_LIBC("ll", Value);
    return;
  }
  char Digits[20], *End = Digits + sizeof Digits, *First = End;
  if (IsHex) {
    const char *Alphabet =
        C->Letter == 'x' ? "0123456789abcdef" : "0123456789ABCDEF";
    for (; Value; Value >>= 4)
      *--First = Alphabet[Value & 15];
  } else {
    First = spellDecimal(End, IsNegative ? -Value : Value);
  }
  if (C->Precision >= 0)
    C->Flags &= ~Zero;
  const int64_t Zeros = (C->Precision < 0 ? 1 : C->Precision) - (End - First);
  putField(F, C, IsSigned ? signOf(C, IsNegative) : 0, Zeros > 0 ? Zeros : 0,
           First, End - First);
}

/// `%f` and `%g`, where their digits are quick to find.
static bool putDecimal(struct Formatter *F, const struct Conversion *C,
                       double Value) {
  if ((C->Flags & (Alternate | Local)) || F->R.Memory->Libc->HasNumericLocale)
    return false;
  char Digits[MostDecimalDigits], *End = Digits + sizeof Digits;
  const int64_t Precision = C->Precision < 0 ? 6 : C->Precision;
  const char *First = C->Letter == 'f'   ? spellFixed(End, Value, Precision)
                      : C->Letter == 'g' ? spellGeneral(&End, Value, Precision)
                                         : NULL;
  if (First)
    putField(F, C, signOf(C, __builtin_signbit(Value)), 0, First, End - First);
  return First != NULL;
}

static void putReal(struct Formatter *F, const struct Conversion *C) {
  if (C->IsLongDouble)
    floeyFailInMemory(F->R.Memory, F->R.Where,
                      "the format needs a long double, which is not supported");
  const int64_t Bits = takeArgument(&F->R, C->Position);
  double Value;
  memcpy(&Value, &Bits, sizeof Value);
  if (!putDecimal(F, C, Value))
    PUT_BY_LIBC("", Value);
}

static void putString(struct Formatter *F, struct Conversion *C) {
  const int64_t Text = takeArgument(&F->R, C->Position);
  const size_t Limit = C->Precision < 0 ? SIZE_MAX : (size_t)C->Precision;
  const char *Start = floeyAddressOf(F->R.Memory, Text);
  C->Flags &= ~Zero;
  if (!Text) {
    putField(F, C, 0, 0, "(null)", Limit < 6 ? 0 : 6);
  } else if (C->Bytes <= sizeof(int)) {
    putField(F, C, 0, 0, Start,
             boundedLength(F->R.Memory, F->R.Where, Text, Limit));
  } else {
    PUT_BY_LIBC("l", wideStringAt(F->R.Memory, F->R.Where, Text, Limit));
  }
}

static void convert(struct Formatter *F, struct Conversion *C) {
  switch (C->Letter) {
  case 'd':
  case 'i':
  case 'u':
  case 'o':
  case 'x':
  case 'X':
  case 'b':
  case 'B':
    putInteger(F, C);
    break;
  case 'f':
  case 'F':
  case 'e':
  case 'E':
  case 'g':
  case 'G':
  case 'a':
  case 'A':
    putReal(F, C);
    break;
  case 's':
    putString(F, C);
    break;
  case 'c': {
    const int64_t Value = takeArgument(&F->R, C->Position);
    C->Flags &= ~Zero;
    if (C->Bytes > sizeof(int))
      PUT_BY_LIBC("l", (wint_t)Value);
    else if (C->Width <= 1)
      putByte(F, (char)Value);
    else
      putField(F, C, 0, 0, &(char){(char)Value}, 1);
    break;
  }
  case 'p':
    PUT_BY_LIBC("", (void *)takeArgument(&F->R, C->Position));
    break;
  case 'n':
    deliver(F->R.Memory, F->R.Where, takeArgument(&F->R, C->Position),
            &(size_t){F->NumWritten + F->Size}, C->Bytes);
    break;
  case '%':
    putByte(F, '%');
    break;
  case 0:
    fail(F, EINVAL);
    break;
  default:
    // `%m` takes no argument, and glibc prints back what it does not know. A
    // letter that it would read on from must not get there.
    if (strchr("*.$hlLqjzZtwH123456789", C->Letter) ||
        strchr(FlagLetters, C->Letter))
      floeyFailInMemory(F->R.Memory, F->R.Where,
                        "the format has a misplaced '%c'", C->Letter);
    PUT_BY_LIBC("", 0);
  }
}

//===--- Reading the format -----------------------------------------------===//

static int64_t parseAmount(struct FormatReader *R) {
  return accept(R, '*') ? (int)takeArgument(R, parsePosition(R))
                        : parseNumber(R);
}

static unsigned flagOf(char Letter) {
  for (unsigned I = 0; FlagLetters[I]; ++I)
    if (Letter == FlagLetters[I])
      return 1U << I;
  return 0;
}

static void parseField(struct FormatReader *R, struct Conversion *C) {
  C->Position = parsePosition(R);
  for (unsigned Flag; (Flag = flagOf(peek(R))); ++R->At)
    C->Flags |= Flag;
  C->Width = parseAmount(R);
  if (C->Width < 0) {
    C->Width = -C->Width;
    C->Flags |= Left;
  }
  if (accept(R, '.'))
    C->Precision = parseAmount(R);
}

/// Reads what follows a `%`, and takes the arguments of its stars.
static struct Conversion parseConversion(struct FormatReader *R) {
  struct Conversion C = {.Precision = -1};
  if (peek(R) < 'a')
    parseField(R, &C);
  C.Bytes = parseLength(R, &C.IsLongDouble);
  C.Letter = peek(R);
  R->At += C.Letter != 0;
  if (C.Letter == 'S' || C.Letter == 'C') {
    C.Letter += 'a' - 'A';
    C.Bytes = 8;
  }
  return C;
}

int64_t floeyFormatChecked(struct FloeyMemory *Memory, const char *Where,
                           FILE *Out, int64_t Format, struct Arguments Given) {
  const struct FloeyLibc *State = STATE;
  struct Formatter Whole = {.R = readFormat(Memory, Where, Format, Given),
                            .Text = State->Scratch,
                            .Capacity = State->ScratchSize,
                            .Out = Out};
  struct Formatter *F = &Whole;
  while (!F->Failed) {
    const char *From = F->R.At;
    char *To = reserve(F, F->R.End - From);
    for (const char *End = F->R.End; From != End && *From != '%';)
      *To++ = *From++;
    F->Size = To - F->Text;
    if (From == F->R.End)
      break;
    F->R.At = From + 1;
    struct Conversion C = parseConversion(&F->R);
    if (C.Width > INT_MAX || C.Precision > INT_MAX)
      fail(F, EOVERFLOW);
    else
      convert(F, &C);
    if (F->NumWritten + F->Size > INT_MAX)
      fail(F, EOVERFLOW);
  }
  if (Out)
    flush(F);
  else
    F->Text[F->Size] = 0;
  return F->Failed ? -1 : (int64_t)(F->NumWritten + F->Size);
}
