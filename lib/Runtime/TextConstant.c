// The parser of the constants that command-line arguments are.

#include "Spelling.h"

#include <stdlib.h>
#include <string.h>

/// A constructor or a row whose closing bracket is still to come.
struct Open {
  /// Of a constructor.
  const struct FloeyField *Fields;
  uint32_t NumFields;
  /// Of a row: which dimension of which array it is, and where among the values
  /// that array's dimensions stand. One that no row has given yet is -1.
  uint32_t Level;
  const struct FloeyType *Array;
  size_t Dimensions;
  /// How many fields or elements are complete.
  int64_t Done;
};

struct Parser {
  const char *At, *End;
  struct FloeyBuffer *Values;
  struct Open *Open;
  size_t Depth;
  /// Room for the bytes of any string.
  char *Bytes;
};

static bool append(struct FloeyBuffer *Values, const void *Bytes, size_t Size) {
  size_t Padded = (Size + 7) / 8 * 8;
  if (!floeyReserve(Values, Padded))
    return false;
  memset(Values->Bytes + Values->Size, 0, Padded);
  memcpy(Values->Bytes + Values->Size, Bytes, Size);
  Values->Size += Padded;
  return true;
}

bool floeyAppendValue(struct FloeyBuffer *Values, int64_t Value) {
  return append(Values, &Value, sizeof Value);
}

bool floeyAppendString(struct FloeyBuffer *Values, const char *Bytes,
                       size_t Size) {
  return floeyAppendValue(Values, (int64_t)Size) && append(Values, Bytes, Size);
}

static void skipSpace(struct Parser *P) {
  while (P->At < P->End && isSpace(*P->At))
    ++P->At;
}

static bool take(struct Parser *P, char Expected) {
  skipSpace(P);
  if (P->At == P->End || *P->At != Expected)
    return false;
  ++P->At;
  return true;
}

static bool isNameByte(int Byte) {
  int Lower = Byte | 0x20;
  return (Lower >= 'a' && Lower <= 'z') || isDigit(Byte) || Byte == '_' ||
         Byte == '\'';
}

/// Primes matter only between constructors that differ in nothing else.
static const struct FloeyConstructor *
findConstructor(const struct FloeyType *Type, const char *Name, size_t Size) {
  const struct FloeyConstructor *Found = NULL;
  size_t Stem = stemSize(Name, Size);
  for (uint32_t Tag = 0; Tag < Type->NumConstructors; ++Tag) {
    const struct FloeyConstructor *Candidate = &Type->Constructors[Tag];
    size_t Whole = strlen(Candidate->Name);
    if (stemSize(Candidate->Name, Whole) == Stem &&
        memcmp(Candidate->Name, Name, Stem) == 0 && (!Found || Whole == Size))
      Found = Candidate;
  }
  return Found;
}

/// Reads a constructor up to its first field.
static bool parseConstructor(struct Parser *P, const struct FloeyType *Type) {
  const char *Name = P->At;
  while (P->At < P->End && isNameByte(*P->At))
    ++P->At;
  const struct FloeyConstructor *Found =
      findConstructor(Type, Name, P->At - Name);
  if (!Found || !floeyAppendValue(P->Values, Found - Type->Constructors))
    return false;
  if (!take(P, '('))
    return Found->NumFields == 0;
  if (Found->NumFields == 0)
    return take(P, ')');
  P->Open[P->Depth++] =
      (struct Open){.Fields = Found->Fields, .NumFields = Found->NumFields};
  return true;
}

/// All rows of one level must be of one length.
static bool closeRow(struct Parser *P, const struct Open *Row) {
  int64_t *Dimensions = (int64_t *)(P->Values->Bytes + Row->Dimensions);
  if (Dimensions[Row->Level] >= 0)
    return Dimensions[Row->Level] == Row->Done;
  Dimensions[Row->Level] = Row->Done;
  for (uint32_t I = Row->Level; Row->Done == 0 && I < Row->Array->Rank; ++I)
    Dimensions[I] = 0;
  return true;
}

/// Reads a row up to its first element.
static bool parseRow(struct Parser *P, struct Open Row) {
  if (!take(P, '['))
    return false;
  if (take(P, ']'))
    return closeRow(P, &Row);
  P->Open[P->Depth++] = Row;
  return true;
}

static bool parseArray(struct Parser *P, const struct FloeyType *Type) {
  struct Open Row = {.Array = Type, .Dimensions = P->Values->Size};
  for (uint32_t I = 0; I < Type->Rank; ++I)
    if (!floeyAppendValue(P->Values, -1))
      return false;
  return parseRow(P, Row);
}

static bool fitsWidth(int64_t Value, uint32_t Width) {
  switch (Width) {
  case FloeyWidthInt8:
    return Value >= INT8_MIN && Value <= INT8_MAX;
  case FloeyWidthUInt8:
    return Value == (uint8_t)Value;
  case FloeyWidthInt16:
    return Value == (int16_t)Value;
  case FloeyWidthUInt16:
    return Value == (uint16_t)Value;
  case FloeyWidthInt32:
    return Value == (int32_t)Value;
  case FloeyWidthUInt32:
    return Value == (uint32_t)Value;
  default:
    return true;
  }
}

static bool parseHead(struct Parser *P, const struct FloeyType *Type,
                      uint32_t Width) {
  skipSpace(P);
  size_t Left = P->End - P->At;
  if (Left == 0)
    return false;
  if (Type->Kind == FloeyKindUnboxed || Type->Kind == FloeyKindBoxed)
    return parseConstructor(P, Type);
  if (Type->Kind == FloeyKindArray)
    return parseArray(P, Type);
  if (Type->Kind == FloeyKindString) {
    size_t Size;
    size_t Taken = floeyParseQuotedString(P->At, Left, P->Bytes, &Size);
    P->At += Taken;
    return Taken != 0 && floeyAppendString(P->Values, P->Bytes, Size);
  }
  int64_t Bits;
  size_t Taken = Type->Kind == FloeyKindInt ? floeyParseInt(P->At, Left, &Bits)
                 : Type->Kind == FloeyKindReal
                     ? floeyParseReal(P->At, Left, &Bits)
                     : floeyParseQuotedChar(P->At, Left, &Bits);
  P->At += Taken;
  return Taken != 0 && fitsWidth(Bits, Width) &&
         floeyAppendValue(P->Values, Bits);
}

/// Starts on the next field, row or element of \p Outer.
static bool parseNext(struct Parser *P, const struct Open *Outer) {
  const struct FloeyType *Array = Outer->Array;
  if (!Array)
    return parseHead(P, Outer->Fields[Outer->Done].Type, FloeyWidthFull);
  if (Outer->Level + 1 == Array->Rank)
    return parseHead(P, Array->Element, Array->ElementWidth);
  return parseRow(P, (struct Open){.Level = Outer->Level + 1,
                                   .Array = Array,
                                   .Dimensions = Outer->Dimensions});
}

/// Reads what follows a complete value: closing brackets, up to a comma.
static bool parseClosings(struct Parser *P) {
  for (; P->Depth > 0; --P->Depth) {
    struct Open *Inner = &P->Open[P->Depth - 1];
    ++Inner->Done;
    if (Inner->Array ? !take(P, ']') : Inner->Done < Inner->NumFields)
      return take(P, ',');
    if (Inner->Array ? !closeRow(P, Inner) : !take(P, ')'))
      return false;
  }
  return true;
}

static bool parseWhole(struct Parser *P, const struct FloeyType *Type) {
  if (!parseHead(P, Type, FloeyWidthFull))
    return false;
  while (P->Depth > 0) {
    size_t DepthBefore = P->Depth;
    if (!parseNext(P, &P->Open[P->Depth - 1]) ||
        (P->Depth == DepthBefore && !parseClosings(P)))
      return false;
  }
  skipSpace(P);
  return P->At == P->End;
}

bool floeyParseConstant(const struct FloeyType *Type, const char *Text,
                        size_t Size, struct FloeyBuffer *Values) {
  if (Size == 0)
    return false;
  int64_t Bare;
  if (Type->Kind == FloeyKindChar && floeyParseChar(Text, Size, &Bare) == Size)
    return floeyAppendValue(Values, Bare);
  // Whatever is open has taken a bracket.
  struct Parser P = {.At = Text,
                     .End = Text + Size,
                     .Values = Values,
                     .Open = malloc(Size * sizeof *P.Open),
                     .Bytes = malloc(Size)};
  bool Parsed = P.Open && P.Bytes && parseWhole(&P, Type);
  free(P.Open);
  free(P.Bytes);
  return Parsed;
}
