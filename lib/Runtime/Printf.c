// `printf` and `eprintf`, apart so that only their users link them.

#include "Internal.h"

#include <stdio.h>
#include <string.h>

static void writeOutput(void *Context, const char *Text, size_t Size) {
  (void)Context;
  floeyPrintText(Text, Size);
}

int64_t floeyPrintf(const char *Format, const union FloeyArgument *Arguments) {
  return floeyFormat((struct FloeySink){writeOutput, NULL}, Format, Arguments);
}

/// Standard error has no buffer, so each call gathers its pieces first.
struct Gathered {
  size_t Size;
  bool Failed;
  char Text[1024];
};

static void writeError(struct Gathered *Line, const char *Text, size_t Size) {
  Line->Failed |= fwrite(Text, 1, Size, stderr) != Size;
}

static void gather(void *Context, const char *Text, size_t Size) {
  struct Gathered *Line = Context;
  if (Size <= sizeof Line->Text - Line->Size) {
    memcpy(Line->Text + Line->Size, Text, Size);
    Line->Size += Size;
    return;
  }
  writeError(Line, Line->Text, Line->Size);
  writeError(Line, Text, Size);
  Line->Size = 0;
}

int64_t floeyEPrintf(const char *Format, const union FloeyArgument *Arguments) {
  struct Gathered Line;
  Line.Size = 0;
  Line.Failed = false;
  int64_t Total =
      floeyFormat((struct FloeySink){gather, &Line}, Format, Arguments);
  writeError(&Line, Line.Text, Line.Size);
  return Line.Failed ? -1 : Total;
}
