// The command line: which argument is whose, and what is said of a wrong one.

#include "Spelling.h"

#include <string.h>

static void writeText(struct FloeySink Out, const char *Text) {
  Out.Write(Out.Context, Text, strlen(Text));
}

static void writeCount(struct FloeySink Out, size_t Count) {
  char Text[FloeyScalarTextSize];
  Out.Write(Out.Context, Text, floeyFormatInt(Text, (int64_t)Count));
}

static bool endsWithStrings(const struct FloeyParameter *Parameters,
                            size_t Count) {
  const struct FloeyType *Last = Count > 0 ? Parameters[Count - 1].Type : NULL;
  return Last && Last->Kind == FloeyKindArray && Last->Rank == 1 &&
         Last->Element->Kind == FloeyKindString;
}

static void writeUsage(struct FloeySink Out, const char *Program,
                       const struct FloeyParameter *Parameters, size_t Count) {
  writeText(Out, "usage: ");
  writeText(Out, Program);
  for (size_t I = 0; I < Count; ++I) {
    bool TakesRest = I + 1 == Count && endsWithStrings(Parameters, Count);
    writeText(Out, TakesRest ? " [<" : " <");
    writeText(Out, Parameters[I].Name);
    writeText(Out, ": ");
    writeText(Out, TakesRest ? "String>...]" : Parameters[I].Type->Name);
    writeText(Out, TakesRest ? "" : ">");
  }
  writeText(Out, "\nerror: ");
}

static void writeMalformed(struct FloeySink Out,
                           struct FloeyParameter Parameter, const char *Word) {
  writeText(Out, Parameter.Name);
  writeText(Out, " must be a constant of type ");
  writeText(Out, Parameter.Type->Name);
  writeText(Out, ", not \"");
  writeText(Out, Word);
  writeText(Out, "\"");
  char Note[FloeyInvisibleNoteSize];
  floeyNoteInvisible(Note, Word, strlen(Word));
  writeText(Out, Note);
  writeText(Out, "\n");
}

bool floeyParseArguments(const struct FloeyParameter *Parameters, size_t Count,
                         const char *const *Words, size_t NumWords,
                         struct FloeyBuffer *Values, struct FloeySink Errors) {
  const char *Program = NumWords > 0 ? Words[0] : "program";
  size_t Given = NumWords > 0 ? NumWords - 1 : 0;
  bool TakesRest = endsWithStrings(Parameters, Count);
  size_t Fixed = Count - TakesRest;
  if (TakesRest ? Given < Fixed : Given != Fixed) {
    writeUsage(Errors, Program, Parameters, Count);
    writeText(Errors, TakesRest ? "expected at least " : "expected ");
    writeCount(Errors, Fixed);
    writeText(Errors, Fixed == 1 ? " argument, got " : " arguments, got ");
    writeCount(Errors, Given);
    writeText(Errors, "\n");
    return false;
  }
  bool HasRoom = true;
  for (size_t I = 0; I < Fixed; ++I) {
    const char *Word = Words[I + 1];
    if (Parameters[I].Type->Kind == FloeyKindString) {
      HasRoom &= floeyAppendString(Values, Word, strlen(Word));
    } else if (!floeyParseConstant(Parameters[I].Type, Word, strlen(Word),
                                   Values)) {
      writeUsage(Errors, Program, Parameters, Count);
      writeMalformed(Errors, Parameters[I], Word);
      return false;
    }
  }
  if (TakesRest)
    HasRoom &= floeyAppendValue(Values, (int64_t)(Given - Fixed));
  for (size_t I = Fixed + 1; I < NumWords; ++I)
    HasRoom &= floeyAppendString(Values, Words[I], strlen(Words[I]));
  if (!HasRoom)
    writeText(Errors, FLOEY_ERROR_PREFIX FLOEY_ERROR_MEMORY "\n");
  return HasRoom;
}
