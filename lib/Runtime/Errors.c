// The ways in which a program stops early.

#include "Internal.h"
#include "Signals.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/// Returns unless C is waiting to hear of it.
static void offerToHost(int Status, const char *Prefix, const char *Where,
                        const char *Format, ...) {
  va_list Arguments;
  va_start(Arguments, Format);
  if (floeyRecover)
    floeyRecover(Status, Prefix, Where, Format, Arguments);
  va_end(Arguments);
}

static void beginError(const char *Where) {
  fflush(stdout);
  fprintf(stderr, "%s%s" FLOEY_ERROR_PREFIX, Where ? Where : "",
          Where ? ": " : "");
}

/// C's exit handlers do not run: they might call into the code that failed.
FLOEY_NORETURN static void endError(const char *Where) {
  fputc('\n', stderr);
  fflush(NULL);
  if (floeyStopDebugger)
    floeyStopDebugger(Where);
  _exit(FloeyErrorStatus);
}

void floeyFailWith(const char *Where, const char *Format, ...) {
  va_list Arguments;
  va_start(Arguments, Format);
  if (floeyRecover)
    floeyRecover(FloeyErrorStatus, FLOEY_ERROR_PREFIX, Where, Format,
                 Arguments);
  beginError(Where);
  vfprintf(stderr, Format, Arguments);
  va_end(Arguments);
  endError(Where);
}

void floeyFail(const char *Where, const char *Text, size_t Size) {
  offerToHost(FloeyErrorStatus, FLOEY_ERROR_PREFIX, Where, "%.*s",
              Size < INT32_MAX ? (int)Size : INT32_MAX, Text);
  beginError(Where);
  fwrite(Text, 1, Size, stderr);
  endError(Where);
}

void floeyFailDivision(const char *Where) {
  floeyFailWith(Where, FLOEY_ERROR_DIVISION);
}

void floeyFailIndex(const char *Where, int64_t Index, int64_t Dimension) {
  floeyFailWith(Where, FLOEY_ERROR_INDEX, Index, Dimension);
}

void floeyFailSlice(const char *Where, int64_t From, int64_t To,
                    int64_t Length) {
  floeyFailWith(Where, FLOEY_ERROR_SLICE, From, To, Length);
}

void floeyFailCopy(const char *Where, int64_t Source, int64_t Target) {
  floeyFailWith(Where, FLOEY_ERROR_COPY, Source, Target);
}

void floeyFailForeignLength(const char *Where, int64_t Length) {
  floeyFailWith(Where, "the length %" PRId64 " from C is %s", Length,
                Length < 0 ? "negative" : "too large");
}

void floeyFailChr(const char *Where, int64_t Value) {
  floeyFailWith(Where, FLOEY_ERROR_CHR, Value);
}

void floeyFailForeignChar(const char *Where, int64_t Value) {
  floeyFailWith(Where, FLOEY_ERROR_FOREIGN_CHAR, Value);
}

void floeyFailDimension(const char *Where, int64_t Dimension) {
  floeyFailWith(Where, FLOEY_ERROR_DIMENSION, Dimension);
}

void floeyFailMemory(const char *Where) {
  floeyFailWith(Where, FLOEY_ERROR_MEMORY);
}

void floeyFailWrite(void) {
  floeyFailWith(NULL, FLOEY_ERROR_WRITE, strerror(errno));
}

void floeyFailCheck(const char *Format, ...) {
  fflush(stdout);
  fputs("allocation check: ", stderr);
  va_list Arguments;
  va_start(Arguments, Format);
  vfprintf(stderr, Format, Arguments);
  va_end(Arguments);
  fputc('\n', stderr);
  floeyAbort();
}

void floeyFlush(void) {
  if (fflush(stdout) != 0)
    floeyFailWrite();
  // C code in the program may have met the error and ignored it.
  if (ferror(stdout))
    floeyFailWith(NULL, FLOEY_ERROR_WRITE, "an earlier write failed");
}

void floeyQuit(int64_t Status) {
  int Byte = (int)(Status & 0xff);
  // To the host, 0 means that there is a result.
  offerToHost(Byte ? Byte : 256, "", NULL, "quit with status %d", Byte);
  floeyFlush();
  exit(Byte);
}

/// As C's `abort`, a name that a program may export.
void floeyAbort(void) {
  fflush(stdout);
  raiseSignal(SIGABRT);
  dieOfSignal(SIGABRT);
}

static void writeError(void *Context, const char *Text, size_t Size) {
  (void)Context;
  fwrite(Text, 1, Size, stderr);
}

struct FloeySink floeyErrorSink(void) {
  return (struct FloeySink){writeError, NULL};
}
