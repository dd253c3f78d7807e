// Characters and strings to text and back.

#include "Spelling.h"

#include <stdio.h>

/// Each escape's letter, and the character that it stands for.
static const char Escapes[][2] = {{'n', '\n'}, {'t', '\t'},  {'r', '\r'},
                                  {'0', '\0'}, {'\\', '\\'}, {'\'', '\''}};
enum { NumEscapes = sizeof Escapes / sizeof *Escapes };

size_t floeyFormatChar(char *Out, uint32_t CodePoint) {
  static const unsigned char Leads[] = {0, 0, 0xc0, 0xe0, 0xf0};
  size_t Size =
      1 + (CodePoint > 0x7f) + (CodePoint > 0x7ff) + (CodePoint > 0xffff);
  for (size_t I = Size - 1; I > 0; --I, CodePoint >>= 6)
    Out[I] = (char)(0x80 | (CodePoint & 0x3f));
  Out[0] = (char)(Leads[Size] | CodePoint);
  return Size;
}

static size_t formatHexEscape(char *Out, unsigned char Byte) {
  Out[0] = '\\';
  Out[1] = 'x';
  Out[2] = "0123456789abcdef"[Byte >> 4];
  Out[3] = "0123456789abcdef"[Byte & 0xf];
  return 4;
}

static size_t formatEscaped(char *Out, uint32_t CodePoint) {
  Out[0] = '\\';
  for (int I = 0; I < NumEscapes; ++I) {
    if (CodePoint == (uint32_t)Escapes[I][1]) {
      Out[1] = Escapes[I][0];
      return 2;
    }
  }
  if (CodePoint >= 0x20 && CodePoint != 0x7f)
    return floeyFormatChar(Out, CodePoint);
  return formatHexEscape(Out, CodePoint);
}

size_t floeyFormatQuotedChar(char *Out, uint32_t CodePoint) {
  size_t Size = formatEscaped(Out + 1, CodePoint);
  Out[0] = Out[Size + 1] = '\'';
  return Size + 2;
}

struct FloeyDecoded floeyDecodeChar(const char *Text, size_t Size) {
  static const uint32_t Least[] = {0, 0, 0x80, 0x800, 0x10000};
  const struct FloeyDecoded Invalid = {0xfffd, 1};
  unsigned char Lead = Text[0];
  if (Lead < 0x80)
    return (struct FloeyDecoded){Lead, 1};
  uint32_t Taken = sequenceSize(Lead);
  if (Taken == 1 || Taken > Size || Lead > 0xf4)
    return Invalid;
  uint32_t CodePoint = Lead & 0x7f >> Taken;
  for (uint32_t I = 1; I < Taken; ++I) {
    if ((Text[I] & 0xc0) != 0x80)
      return Invalid;
    CodePoint = CodePoint << 6 | (Text[I] & 0x3f);
  }
  if (CodePoint < Least[Taken] || !isScalarValue(CodePoint))
    return Invalid;
  return (struct FloeyDecoded){CodePoint, Taken};
}

size_t floeyParseChar(const char *Text, size_t Size, int64_t *Bits) {
  if (Size == 0)
    return 0;
  struct FloeyDecoded First = floeyDecodeChar(Text, Size);
  if (First.Size == 1 && First.CodePoint >= 0x80)
    return 0;
  *Bits = First.CodePoint;
  return First.Size;
}

void floeyFormatQuotedString(struct FloeySink Out, const char *Text,
                             size_t Size) {
  Out.Write(Out.Context, "\"", 1);
  for (size_t At = 0, Taken; At < Size; At += Taken ? Taken : 1) {
    char Spelt[FloeyScalarTextSize];
    int64_t CodePoint;
    Taken = floeyParseChar(Text + At, Size - At, &CodePoint);
    if (Taken == 0)
      Out.Write(Out.Context, Spelt, formatHexEscape(Spelt, Text[At]));
    else if (CodePoint == '"')
      Out.Write(Out.Context, "\\\"", 2);
    else if (CodePoint == '\'')
      Out.Write(Out.Context, "'", 1);
    else
      Out.Write(Out.Context, Spelt, formatEscaped(Spelt, CodePoint));
  }
  Out.Write(Out.Context, "\"", 1);
}

/// Reads what follows `\u`.
static size_t parseBracedCodePoint(const char *Text, size_t Size,
                                   int64_t *Bits) {
  if (Size == 0 || Text[0] != '{')
    return 0;
  uint32_t CodePoint = 0;
  size_t At = 1;
  for (; At < Size && hexDigit(Text[At]) >= 0 && CodePoint <= 0x10ffff; ++At)
    CodePoint = CodePoint * 16 + hexDigit(Text[At]);
  if (At == 1 || At == Size || Text[At] != '}' || !isScalarValue(CodePoint))
    return 0;
  *Bits = CodePoint;
  return At + 1;
}

/// Reads an escape, from its backslash on.
static size_t parseEscape(const char *Text, size_t Size, int64_t *Bits) {
  if (Size < 2)
    return 0;
  if (Text[1] == 'u') {
    size_t Taken = parseBracedCodePoint(Text + 2, Size - 2, Bits);
    return Taken ? Taken + 2 : 0;
  }
  if (Text[1] == 'x') {
    if (Size < 4 || hexDigit(Text[2]) < 0 || hexDigit(Text[3]) < 0)
      return 0;
    *Bits = hexDigit(Text[2]) * 16 + hexDigit(Text[3]);
    return 4;
  }
  for (int I = 0; I < NumEscapes; ++I) {
    if (Text[1] == Escapes[I][0]) {
      *Bits = (unsigned char)Escapes[I][1];
      return 2;
    }
  }
  *Bits = '"';
  return Text[1] == '"' ? 2 : 0;
}

size_t floeyParseQuotedChar(const char *Text, size_t Size, int64_t *Bits) {
  if (Size < 3 || Text[0] != '\'' || Text[1] == '\'')
    return 0;
  size_t Taken = Text[1] == '\\' ? parseEscape(Text + 1, Size - 2, Bits)
                                 : floeyParseChar(Text + 1, Size - 2, Bits);
  return Taken && Text[Taken + 1] == '\'' ? Taken + 2 : 0;
}

size_t floeyParseQuotedString(const char *Text, size_t Size, char *Bytes,
                              size_t *NumBytes) {
  if (Size == 0 || Text[0] != '"')
    return 0;
  char *Out = Bytes;
  size_t At = 1;
  while (At < Size && Text[At] != '"') {
    if (Text[At] != '\\') {
      *Out++ = Text[At++];
      continue;
    }
    int64_t Bits;
    size_t Taken = parseEscape(Text + At, Size - At, &Bits);
    if (Taken == 0)
      return 0;
    if (Text[At + 1] == 'x')
      *Out++ = (char)Bits;
    else
      Out += floeyFormatChar(Out, Bits);
    At += Taken;
  }
  *NumBytes = Out - Bytes;
  return At < Size ? At + 1 : 0;
}

static const char *nameInvisible(int64_t CodePoint) {
  static const struct {
    uint16_t First, Last;
  } Others[] = {{0x80, 0x9f},     {0xad, 0xad},     {0x1680, 0x1680},
                {0x2000, 0x200f}, {0x2028, 0x202e}, {0x205f, 0x206f},
                {0x3000, 0x3000}, {0xfeff, 0xfeff}};
  if (CodePoint == 0xa0 || CodePoint == 0x2007 || CodePoint == 0x202f)
    return "a no-break space";
  for (size_t I = 0; I < sizeof Others / sizeof *Others; ++I)
    if (CodePoint >= Others[I].First && CodePoint <= Others[I].Last)
      return "an invisible character";
  return NULL;
}

void floeyNoteInvisible(char *Out, const char *Text, size_t Size) {
  *Out = '\0';
  for (size_t At = 0, Taken; At < Size && !*Out; At += Taken ? Taken : 1) {
    // A byte that is not UTF-8 is likely to be Latin-1.
    int64_t CodePoint = (unsigned char)Text[At];
    Taken = floeyParseChar(Text + At, Size - At, &CodePoint);
    const char *Name = nameInvisible(CodePoint);
    if (Name && (Taken || CodePoint == 0xa0))
      snprintf(Out, FloeyInvisibleNoteSize, ", which holds %s (U+%04X)", Name,
               (unsigned)CodePoint);
  }
}
