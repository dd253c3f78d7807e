// Reads words and characters from a stream of bytes.

#include "Spelling.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int floeyScanByte(struct FloeyScanner *In) {
  In->Started = true;
  return In->NumAhead ? In->Ahead[--In->NumAhead] : In->Next(In->Context);
}

static void putBack(struct FloeyScanner *In, int Byte) {
  if (Byte >= 0)
    In->Ahead[In->NumAhead++] = Byte;
}

/// Reads no further than it must, since someone may be typing.
static void skipByteOrderMark(struct FloeyScanner *In) {
  static const unsigned char Mark[] = {0xef, 0xbb, 0xbf};
  if (In->Started)
    return;
  for (size_t Matched = 0; Matched < sizeof Mark; ++Matched) {
    int Byte = floeyScanByte(In);
    if (Byte == Mark[Matched])
      continue;
    putBack(In, Byte);
    while (Matched > 0)
      putBack(In, Mark[--Matched]);
    return;
  }
}

struct Word {
  char *Text;
  size_t Size, Capacity;
  char Inline[64];
};

static bool grow(struct Word *W) {
  char *Larger = malloc(2 * W->Capacity);
  if (!Larger)
    return false;
  memcpy(Larger, W->Text, W->Size);
  if (W->Text != W->Inline)
    free(W->Text);
  W->Text = Larger;
  W->Capacity *= 2;
  return true;
}

/// Leaves the white space after the word unread. Fails for want of memory.
static bool readWord(struct FloeyScanner *In, struct Word *W) {
  skipByteOrderMark(In);
  int Byte = floeyScanByte(In);
  while (isSpace(Byte))
    Byte = floeyScanByte(In);
  for (; Byte >= 0 && !isSpace(Byte); Byte = floeyScanByte(In)) {
    if (W->Size == W->Capacity && !grow(W))
      return false;
    W->Text[W->Size++] = (char)Byte;
  }
  putBack(In, Byte);
  return true;
}

static void describeMalformed(struct FloeyScanner *In, struct Word *W,
                              const char *Expected) {
  if (W->Size >= 2 && (memcmp(W->Text, "\xff\xfe", 2) == 0 ||
                       memcmp(W->Text, "\xfe\xff", 2) == 0)) {
    snprintf(In->Error, sizeof In->Error,
             "standard input is UTF-16; save it as UTF-8");
    return;
  }
  char Note[FloeyInvisibleNoteSize];
  floeyNoteInvisible(Note, W->Text, W->Size);
  enum { MostShown = 40 };
  size_t Shown = W->Size < MostShown ? W->Size : MostShown;
  for (size_t At = 0, Taken; At < Shown; At += Taken) {
    int64_t CodePoint;
    Taken = floeyParseChar(W->Text + At, Shown - At, &CodePoint);
    if (Taken == 0 || CodePoint < ' ') {
      W->Text[At] = '?';
      Taken = 1;
    }
  }
  snprintf(In->Error, sizeof In->Error,
           "expected %s on standard input, not \"%.*s%s\"%s", Expected,
           (int)Shown, W->Text, Shown < W->Size ? "..." : "", Note);
}

static enum FloeyScanResult
scanNumber(struct FloeyScanner *In, int64_t *Bits, const char *Expected,
           size_t (*Parse)(const char *, size_t, int64_t *)) {
  struct Word W;
  W.Text = W.Inline;
  W.Size = 0;
  W.Capacity = sizeof W.Inline;

  enum FloeyScanResult Result = FloeyScanError;
  if (!readWord(In, &W))
    snprintf(In->Error, sizeof In->Error, FLOEY_ERROR_MEMORY);
  else if (W.Size == 0)
    Result = FloeyScanEnd;
  else if (Parse(W.Text, W.Size, Bits) == W.Size)
    Result = FloeyScanOk;
  else
    describeMalformed(In, &W, Expected);
  if (W.Text != W.Inline)
    free(W.Text);
  return Result;
}

enum FloeyScanResult floeyScanInt(struct FloeyScanner *In, int64_t *Bits) {
  return scanNumber(In, Bits, "an Int", floeyParseInt);
}

enum FloeyScanResult floeyScanReal(struct FloeyScanner *In, int64_t *Bits) {
  return scanNumber(In, Bits, "a Real", floeyParseReal);
}

enum FloeyScanResult floeyScanChar(struct FloeyScanner *In, int64_t *Bits) {
  skipByteOrderMark(In);
  int Byte = floeyScanByte(In);
  *Bits = Byte;
  if (Byte < 0x80)
    return Byte < 0 ? FloeyScanEnd : FloeyScanOk;

  char Sequence[4] = {(char)Byte};
  size_t Size = sequenceSize(Byte);
  for (size_t I = 1; I < Size && Byte >= 0x80; ++I) {
    Byte = floeyScanByte(In);
    Sequence[I] = (char)Byte;
  }
  if (floeyParseChar(Sequence, Size, Bits))
    return FloeyScanOk;
  snprintf(In->Error, sizeof In->Error, "invalid UTF-8 on standard input");
  return FloeyScanError;
}

enum FloeyScanResult floeyScanLine(struct FloeyScanner *In,
                                   struct FloeyBuffer *Line) {
  skipByteOrderMark(In);
  int Byte = floeyScanByte(In);
  if (Byte < 0)
    return FloeyScanEnd;
  int Previous = -1;
  for (; Byte >= 0 && Byte != '\n'; Previous = Byte, Byte = floeyScanByte(In)) {
    if (Line->Size == Line->Capacity && !floeyReserve(Line, 1)) {
      snprintf(In->Error, sizeof In->Error, FLOEY_ERROR_MEMORY);
      return FloeyScanError;
    }
    Line->Bytes[Line->Size++] = (char)Byte;
  }
  Line->Size -= Byte == '\n' && Previous == '\r';
  return FloeyScanOk;
}
