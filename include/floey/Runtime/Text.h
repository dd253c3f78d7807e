// Values to text and back. These functions keep no state and do no input or
// output of their own, so the interpreter links them too (lib/Runtime/Text*.c)
// and behaves as compiled programs do.

#ifndef FLOEY_RUNTIME_TEXT_H
#define FLOEY_RUNTIME_TEXT_H

#include "floey/Runtime/Descriptors.h"

#include <inttypes.h>

FLOEY_BEGIN_DECLS

enum { FloeyUsageStatus = 2, FloeyErrorStatus = 70 };

// An error reads "Where: runtime error: message\n", or starts at "runtime"
// when no position is known. The messages are formats for printf.
#define FLOEY_ERROR_PREFIX "runtime error: "
#define FLOEY_ERROR_DIVISION "division by zero"
#define FLOEY_ERROR_INDEX                                                      \
  "index %" PRId64 " is out of range for a dimension of %" PRId64
#define FLOEY_ERROR_CHR "chr(%" PRId64 ") is not a Unicode scalar value"
#define FLOEY_ERROR_FOREIGN_CHAR                                               \
  "the Char %" PRId64 " from C is not a Unicode scalar value"
#define FLOEY_ERROR_DIMENSION "array dimension %" PRId64 " is negative"
#define FLOEY_ERROR_STACK "stack exhausted"
#define FLOEY_ERROR_MEMORY "memory exhausted"
#define FLOEY_ERROR_WRITE "cannot write the output: %s"
#define FLOEY_ERROR_READ "cannot read the input: %s"

/// Where text goes.
struct FloeySink {
  void (*Write)(void *Context, const char *Text, size_t Size);
  void *Context;
};

//===--- Formatting -------------------------------------------------------===//

/// Each of the next four writes at most this many bytes, with no terminator,
/// and returns how many.
enum { FloeyScalarTextSize = 32 };

size_t floeyFormatInt(char *Out, int64_t Value);
size_t floeyFormatReal(char *Out, double Value);
/// Bare, as UTF-8.
size_t floeyFormatChar(char *Out, uint32_t CodePoint);
/// As a constant: in quotes, and escaped where it must be.
size_t floeyFormatQuotedChar(char *Out, uint32_t CodePoint);

union FloeyArgument {
  int64_t Int;
  double Real;
  const char *Text;
};

/// The built-in `printf`, for a format that Sema has checked. Returns the
/// number of bytes, or -1 where the C library would.
int64_t floeyFormat(struct FloeySink Out, const char *Format,
                    const union FloeyArgument *Arguments);

//===--- Constants --------------------------------------------------------===//

/// Parses a command-line argument. \p Values, with room for \p Size values,
/// receives the constant in preorder: an Int, a Real's bits, a code point, or a
/// constructor's number and then its fields. Returns how many values that is,
/// or 0 if the text is no constant of \p Type.
size_t floeyParseConstant(const struct FloeyType *Type, const char *Text,
                          size_t Size, int64_t *Values);

struct FloeyParameter {
  const char *Name;
  const struct FloeyType *Type;
};

/// Says what is wrong with the command line and prints the usage line.
/// \p Malformed is the text given for parameter \p Index, or null when \p Index
/// arguments were given in place of \p Count.
void floeyFormatUsage(struct FloeySink Out, const char *Program,
                      const struct FloeyParameter *Parameters, size_t Count,
                      size_t Index, const char *Malformed);

//===--- Standard input ---------------------------------------------------===//

/// Starts zeroed, but for its first two members.
struct FloeyScanner {
  /// The next byte, or -1 at the end.
  int (*Next)(void *Context);
  void *Context;
  /// Bytes that were read ahead; the last is the next.
  unsigned char Ahead[4];
  unsigned NumAhead;
  bool Started;
  /// The message of the run-time error, after FloeyScanError.
  char Error[192];
};

enum FloeyScanResult { FloeyScanOk, FloeyScanEnd, FloeyScanError };

/// `readInt`, `readReal` and `readChar`. \p Bits is as in floeyParseConstant.
enum FloeyScanResult floeyScanInt(struct FloeyScanner *In, int64_t *Bits);
enum FloeyScanResult floeyScanReal(struct FloeyScanner *In, int64_t *Bits);
enum FloeyScanResult floeyScanChar(struct FloeyScanner *In, int64_t *Bits);
/// `readByte`.
int floeyScanByte(struct FloeyScanner *In);

FLOEY_END_DECLS

#endif
