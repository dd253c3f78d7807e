// Command-line arguments: their parser, and what is said of a wrong one.

#include "Spelling.h"

#include <stdlib.h>
#include <string.h>

/// A constructor whose closing parenthesis is still to come.
struct OpenConstructor {
  const struct FloeyField *Next, *End;
};

struct Parser {
  const char *At, *End;
  int64_t *Out;
  struct OpenConstructor *Open;
  size_t Depth;
};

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
  if (!Found)
    return false;
  *P->Out++ = Found - Type->Constructors;
  if (!take(P, '('))
    return Found->NumFields == 0;
  if (Found->NumFields == 0)
    return take(P, ')');
  P->Open[P->Depth++] =
      (struct OpenConstructor){Found->Fields, Found->Fields + Found->NumFields};
  return true;
}

static bool parseHead(struct Parser *P, const struct FloeyType *Type) {
  skipSpace(P);
  if (P->At == P->End)
    return false;
  if (Type->Kind == FloeyKindUnboxed || Type->Kind == FloeyKindBoxed)
    return parseConstructor(P, Type);
  size_t Left = P->End - P->At;
  size_t Taken = Type->Kind == FloeyKindInt ? floeyParseInt(P->At, Left, P->Out)
                 : Type->Kind == FloeyKindReal
                     ? floeyParseReal(P->At, Left, P->Out)
                     : floeyParseQuotedChar(P->At, Left, P->Out);
  ++P->Out;
  P->At += Taken;
  return Taken != 0;
}

static bool parseWhole(struct Parser *P, const struct FloeyType *Type) {
  for (;;) {
    size_t DepthBefore = P->Depth;
    if (!parseHead(P, Type))
      return false;
    if (P->Depth == DepthBefore) {
      for (; P->Depth > 0; --P->Depth) {
        struct OpenConstructor *Inner = &P->Open[P->Depth - 1];
        bool IsComplete = ++Inner->Next == Inner->End;
        if (!take(P, IsComplete ? ')' : ','))
          return false;
        if (!IsComplete)
          break;
      }
    }
    if (P->Depth == 0) {
      skipSpace(P);
      return P->At == P->End;
    }
    Type = P->Open[P->Depth - 1].Next->Type;
  }
}

size_t floeyParseConstant(const struct FloeyType *Type, const char *Text,
                          size_t Size, int64_t *Values) {
  if (Size == 0)
    return 0;
  if (Type->Kind == FloeyKindChar && floeyParseChar(Text, Size, Values) == Size)
    return 1;
  // Each open constructor has taken a letter and a parenthesis.
  struct Parser P = {Text, Text + Size, Values,
                     malloc((Size / 2 + 1) * sizeof *P.Open), 0};
  bool Parsed = P.Open && parseWhole(&P, Type);
  free(P.Open);
  return Parsed ? P.Out - Values : 0;
}

static void writeText(struct FloeySink Out, const char *Text) {
  Out.Write(Out.Context, Text, strlen(Text));
}

static void writeCount(struct FloeySink Out, size_t Count) {
  char Text[FloeyScalarTextSize];
  Out.Write(Out.Context, Text, floeyFormatInt(Text, (int64_t)Count));
}

void floeyFormatUsage(struct FloeySink Out, const char *Program,
                      const struct FloeyParameter *Parameters, size_t Count,
                      size_t Index, const char *Malformed) {
  writeText(Out, "usage: ");
  writeText(Out, Program);
  for (size_t I = 0; I < Count; ++I) {
    writeText(Out, " <");
    writeText(Out, Parameters[I].Name);
    writeText(Out, ": ");
    writeText(Out, Parameters[I].Type->Name);
    writeText(Out, ">");
  }
  if (Malformed) {
    writeText(Out, "\nerror: ");
    writeText(Out, Parameters[Index].Name);
    writeText(Out, " must be a constant of type ");
    writeText(Out, Parameters[Index].Type->Name);
    writeText(Out, ", not \"");
    writeText(Out, Malformed);
    writeText(Out, "\"");
    char Note[FloeyInvisibleNoteSize];
    floeyNoteInvisible(Note, Malformed, strlen(Malformed));
    writeText(Out, Note);
    writeText(Out, "\n");
    return;
  }
  writeText(Out, "\nerror: expected ");
  writeCount(Out, Count);
  writeText(Out, Count == 1 ? " argument, got " : " arguments, got ");
  writeCount(Out, Index);
  writeText(Out, "\n");
}
