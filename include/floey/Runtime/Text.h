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
/// From, to, and the length.
#define FLOEY_ERROR_SLICE                                                      \
  "slice %" PRId64 "..%" PRId64 " is out of range for a length of %" PRId64
/// The first dimension that differs: the source's, then the target's.
#define FLOEY_ERROR_COPY                                                       \
  "cannot copy a dimension of %" PRId64 " to one of %" PRId64
#define FLOEY_ERROR_CHR "chr(%" PRId64 ") is not a Unicode scalar value"
#define FLOEY_ERROR_FOREIGN_CHAR                                               \
  "the Char %" PRId64 " from C is not a Unicode scalar value"
#define FLOEY_ERROR_DIMENSION "array dimension %" PRId64 " is negative"
#define FLOEY_ERROR_STACK "stack exhausted"
#define FLOEY_ERROR_MEMORY "memory exhausted"
#define FLOEY_ERROR_CYCLE "this value holds itself, so its text has no end"
#define FLOEY_ERROR_WRITE "cannot write the output: %s"
#define FLOEY_ERROR_READ "cannot read the input: %s"

/// Where text goes.
struct FloeySink {
  void (*Write)(void *Context, const char *Text, size_t Size);
  void *Context;
};

/// Starts zeroed, or with a block from `malloc`. Its owner frees Bytes, after a
/// failure too.
struct FloeyBuffer {
  char *Bytes;
  size_t Size, Capacity;
  /// The size beyond which it need not grow; 0 for none.
  size_t Limit;
};

/// Makes room for \p More bytes after the last. Fails for want of memory.
bool floeyReserve(struct FloeyBuffer *Buffer, size_t More);

struct FloeyDecoded {
  uint32_t CodePoint, Size;
};

/// The character that starts a text that is not empty. A byte that starts no
/// valid UTF-8 gives U+FFFD, and a size of 1.
struct FloeyDecoded floeyDecodeChar(const char *Text, size_t Size);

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

/// As a literal, which reads back as the same bytes.
void floeyFormatQuotedString(struct FloeySink Out, const char *Text,
                             size_t Size);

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

/// Parses a constant, written as it prints inside another value; a lone Char
/// may be bare. Appends it to \p Values in preorder, as `int64_t`s:
///   - an Int, a Real's bits, or a code point;
///   - a constructor's number, and then its fields;
///   - a string's size, and then its bytes in (size + 7) / 8 values;
///   - an array's dimensions, and then its elements row by row, a value each
///     however they are sized. A Real32 is not rounded yet.
/// Fails if the text is no constant of \p Type, or for want of memory.
bool floeyParseConstant(const struct FloeyType *Type, const char *Text,
                        size_t Size, struct FloeyBuffer *Values);

struct FloeyParameter {
  const char *Name;
  const struct FloeyType *Type;
};

/// Appends a constant for each of \p Count parameters. A String is its argument
/// as it is, and a last `String[]` all that remain. \p Words starts with the
/// program's name. Fails once it has written the usage line, and what is wrong,
/// to \p Errors.
bool floeyParseArguments(const struct FloeyParameter *Parameters, size_t Count,
                         const char *const *Words, size_t NumWords,
                         struct FloeyBuffer *Values, struct FloeySink Errors);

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

/// `readInt`, `readReal` and `readChar`. \p Bits is an Int, a Real's bits or
/// a code point.
enum FloeyScanResult floeyScanInt(struct FloeyScanner *In, int64_t *Bits);
enum FloeyScanResult floeyScanReal(struct FloeyScanner *In, int64_t *Bits);
enum FloeyScanResult floeyScanChar(struct FloeyScanner *In, int64_t *Bits);
/// `readLine`. Appends the line, without its LF or CRLF; the last need have
/// neither. The only error is that memory is exhausted.
enum FloeyScanResult floeyScanLine(struct FloeyScanner *In,
                                   struct FloeyBuffer *Line);
/// `readByte`.
int floeyScanByte(struct FloeyScanner *In);

FLOEY_END_DECLS

#endif
