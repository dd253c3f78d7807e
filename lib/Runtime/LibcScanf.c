// The scanf family. glibc gets one conversion at a time, and stores it where it
// can do no harm; only then is it known how many bytes the program gets.

#include "LibcFormatReader.h"
#include "LibcStreams.h"

struct Scanner {
  struct FormatReader R;
  /// The input is a string if there is no stream.
  FILE *In;
  int64_t Text;
  int64_t NumRead;
};

struct Directive {
  /// Counts from 1; 0 for the next argument.
  size_t Position;
  bool IsSkipped, Allocates;
  /// 0 if the format ends first, or is malformed.
  char Letter;
  /// Of a number.
  size_t Bytes;
  bool IsText;
};

static bool isOneOf(char Byte, const char *Set) {
  for (; *Set; ++Set)
    if (Byte == *Set)
      return true;
  return false;
}

static char *append(char *To, const char *From, const char *End) {
  while (From != End)
    *To++ = *From++;
  return To;
}

/// Reads what follows the `[` of a set, and tells whether the set ends.
static bool skipSet(struct FormatReader *R) {
  accept(R, '^');
  accept(R, ']');
  while (peek(R) && peek(R) != ']')
    ++R->At;
  return accept(R, ']');
}

/// Reads what follows a `%`. Writes at \p To what glibc is to do for it, and
/// gives the end of that. A text comes from `malloc`, after a `%n`.
static char *translate(struct FormatReader *R, struct Directive *D, char *To) {
  D->Position = parsePosition(R);
  bool IsGrouped = false, IsLongDouble = false;
  for (; isOneOf(peek(R), "*'I"); ++R->At) {
    D->IsSkipped |= *R->At == '*';
    IsGrouped |= *R->At == '\'';
  }
  const char *Width = R->At;
  parseNumber(R);
  const char *WidthEnd = R->At;
  D->Allocates = accept(R, 'm');
  const char *Rest = R->At;
  D->Bytes = parseLength(R, &IsLongDouble);
  const char *LetterAt = R->At;
  const char Letter = peek(R);
  if (!isOneOf(Letter, "diuoxXpnfFeEgGaAsc[SC%"))
    return To;
  ++R->At;
  if (Letter == '[' && !skipSet(R))
    return To;
  D->Letter = Letter;
  if (Letter == 'n')
    return To;

  const bool IsText = D->IsText = isOneOf(Letter, "sc[");
  if (Letter == 'S' || Letter == 'C' || (IsText && D->Bytes == 8))
    floeyFailInMemory(R->Memory, R->Where,
                      "scanning wide characters is not supported");
  if (Letter == 'p')
    D->Bytes = 8;
  else if (isOneOf(Letter, "fFeEgGaA"))
    D->Bytes = IsLongDouble ? sizeof(long double) : D->Bytes == 8 ? 8 : 4;
  D->IsSkipped |= Letter == '%';

  // The count before a text must not include the spaces that `%s` skips.
  if (Letter == 's')
    *To++ = ' ';
  if (IsText && !D->IsSkipped)
    *To++ = '%', *To++ = 'n';
  *To++ = '%';
  if (D->IsSkipped)
    *To++ = '*';
  if (IsGrouped)
    *To++ = '\'';
  To = append(To, Width, WidthEnd);
  if (IsText && !D->IsSkipped)
    *To++ = 'm';
  return append(To, IsText ? LetterAt : Rest, R->At);
}

/// Takes over \p Text, and tells whether there was memory for the program's
/// copy.
static bool storeText(struct Scanner *S, const struct Directive *D, char *Text,
                      size_t Length) {
  struct FloeyMemory *Memory = S->R.Memory;
  const char *Where = S->R.Where;
  // The state owns it in case of an error.
  struct FloeyLibc *State = Memory->Libc;
  free(State->Line);
  State->Line = Text;
  State->LineSize = Length;
  const int64_t Target = takeArgument(&S->R, D->Position);
  if (!D->Allocates) {
    deliver(Memory, Where, Target, Text, Length + (D->Letter != 'c'));
    return true;
  }
  const int64_t Copy = newString(Memory, Where, Text, Length);
  storeWord(Memory, Where, Target, Copy);
  return Copy != 0;
}

static bool isSpace(char Byte) {
  return Byte == ' ' || (Byte >= '\t' && Byte <= '\r');
}

/// The commonest case, without glibc: spaces and `%d` in the format, and an
/// integer that ends within the input at hand. Changes nothing if it fails.
static bool scanInteger(struct Scanner *S) {
  struct FormatReader R = S->R;
  while (isSpace(peek(&R)))
    ++R.At;
  if (!accept(&R, '%'))
    return false;
  const size_t Bytes = parseLength(&R, &(bool){false});
  if (!accept(&R, 'd'))
    return false;

  const int64_t Text = S->Text + S->NumRead;
  const char *Start =
      S->In ? S->In->_IO_read_ptr : floeyAddressOf(R.Memory, Text);
  const size_t Size = S->In ? readyToRead(S->In) : floeyRoomAt(R.Memory, Text);
  size_t At = 0;
  while (At < Size && isSpace(Start[At]))
    ++At;
  const bool IsNegative = At < Size && Start[At] == '-';
  const size_t First = At += IsNegative;
  uint64_t Value = 0;
  for (; At < Size && Start[At] >= '0' && Start[At] <= '9'; ++At)
    Value = Value * 10 + (Start[At] - '0');
  if (At == First || At == Size || At - First > 18)
    return false;

  if (S->In)
    S->In->_IO_read_ptr += At;
  S->NumRead += (int64_t)At;
  deliver(R.Memory, R.Where, takeArgument(&R, 0),
          &(uint64_t){IsNegative ? -Value : Value}, Bytes);
  S->R = R;
  return true;
}

enum Outcome { Assigned, Matched, Mismatched, Ended };

/// Scans for the ordinary bytes of the format up to a conversion, and for that.
static enum Outcome scanNext(struct Scanner *S) {
  struct FloeyMemory *Memory = S->R.Memory;
  const char *Where = S->R.Where;
  char *Format =
      floeyScratch(Memory, Where, S->R.End - S->R.At + sizeof " %nm%n");
  char *To = Format;
  while (peek(&S->R) && peek(&S->R) != '%')
    *To++ = *S->R.At++;
  struct Directive D = {0};
  if (accept(&S->R, '%'))
    To = translate(&S->R, &D, To);
  memcpy(To, "%n", sizeof "%n");

  union {
    long double Number;
    char *Text;
  } Value = {0};
  int Before = 0, After = -1;
  const bool Stores = D.Letter && D.Letter != 'n' && !D.IsSkipped;
  void *Targets[] = {&Before, &Value, &After, NULL, NULL};
  void **First = Targets + (!Stores ? 2 : D.IsText ? 0 : 1);
  const int Result = S->In ? fscanf(S->In, Format, First[0], First[1], First[2])
                           : sscanf(STRING(S->Text + S->NumRead), Format,
                                    First[0], First[1], First[2]);
  if (After < 0)
    return Result == EOF ? Ended : Mismatched;
  S->NumRead += After;

  if (D.Letter == 'n' && !D.IsSkipped)
    deliver(Memory, Where, takeArgument(&S->R, D.Position), &S->NumRead,
            D.Bytes);
  if (!Stores)
    return D.Letter ? Matched : Mismatched;
  if (D.IsText)
    return storeText(S, &D, Value.Text, After - Before) ? Assigned : Ended;
  deliver(Memory, Where, takeArgument(&S->R, D.Position), &Value, D.Bytes);
  return Assigned;
}

static int64_t scan(struct FloeyMemory *Memory, const char *Where, FILE *In,
                    int64_t Text, int64_t Format, struct Arguments Given) {
  WITH_ERRNO;
  struct Scanner S = {readFormat(Memory, Where, Format, Given), In, Text, 0};
  int64_t NumAssigned = 0;
  while (peek(&S.R)) {
    const enum Outcome Next = scanInteger(&S) ? Assigned : scanNext(&S);
    if (Next == Ended && NumAssigned == 0)
      return EOF;
    if (Next == Ended || Next == Mismatched)
      break;
    NumAssigned += Next == Assigned;
  }
  return NumAssigned;
}

int64_t LIBC(scanf, int64_t Format, VARIADIC) {
  return scan(Memory, Where, STREAM(StandardInput), 0, Format, REST);
}
int64_t LIBC(vscanf, int64_t Format, int64_t List) {
  return scan(Memory, Where, STREAM(StandardInput), 0, Format, VA_LIST(List));
}
int64_t LIBC(fscanf, int64_t Stream, int64_t Format, VARIADIC) {
  return scan(Memory, Where, STREAM(Stream), 0, Format, REST);
}
int64_t LIBC(vfscanf, int64_t Stream, int64_t Format, int64_t List) {
  return scan(Memory, Where, STREAM(Stream), 0, Format, VA_LIST(List));
}
int64_t LIBC(sscanf, int64_t Text, int64_t Format, VARIADIC) {
  return scan(Memory, Where, NULL, Text, Format, REST);
}
int64_t LIBC(vsscanf, int64_t Text, int64_t Format, int64_t List) {
  return scan(Memory, Where, NULL, Text, Format, VA_LIST(List));
}
