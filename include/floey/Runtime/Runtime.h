// What generated code calls, apart from the heap of cells (Heap.h).
//
// `Where` is "file:line:column", or null when no position is known. Every
// symbol is hidden, so each executable or shared library has one private copy
// of the runtime. Nothing needs to be set up before a call.

#ifndef FLOEY_RUNTIME_RUNTIME_H
#define FLOEY_RUNTIME_RUNTIME_H

#include "floey/Runtime/Text.h"

FLOEY_BEGIN_DECLS

//===--- Starting and stopping --------------------------------------------===//

/// All that the C `main` does: runs \p Body on the large stack, flushes the
/// output and returns the exit status.
int floeyMain(int Argc, char **Argv, void (*Body)(void));
/// Comes before any output.
void floeyEnlargeOutputBuffer(void);

/// Runs \p Body on the calling thread's large stack, at the cost of about 20
/// instructions. For exported functions that may recurse.
void floeyOnLargeStack(void (*Body)(void *), void *Context);
bool floeyIsOnLargeStack(void);

/// Parses the command line into zeroed \p Slots, one a parameter, or prints the
/// usage line and exits. \p Allocate makes the cells and the storage.
void floeyReadArguments(const struct FloeyParameter *Parameters, size_t Count,
                        void *const *Slots, void *(*Allocate)(size_t));

FLOEY_NORETURN void floeyQuit(int64_t Status);
FLOEY_NORETURN void floeyAbort(void);

//===--- Run-time errors --------------------------------------------------===//

/// The built-in `fail`.
FLOEY_NORETURN void floeyFail(const char *Where, const char *Text, size_t Size);
FLOEY_NORETURN void floeyFailDivision(const char *Where);
FLOEY_NORETURN void floeyFailIndex(const char *Where, int64_t Index,
                                   int64_t Dimension);
FLOEY_NORETURN void floeyFailSlice(const char *Where, int64_t From, int64_t To,
                                   int64_t Length);
FLOEY_NORETURN void floeyFailCopy(const char *Where, int64_t Source,
                                  int64_t Target);
FLOEY_NORETURN void floeyFailForeignLength(const char *Where, int64_t Length);
FLOEY_NORETURN void floeyFailChr(const char *Where, int64_t Value);
FLOEY_NORETURN void floeyFailForeignChar(const char *Where, int64_t Value);
FLOEY_NORETURN void floeyFailDimension(const char *Where, int64_t Dimension);
FLOEY_NORETURN void floeyFailMemory(const char *Where);

/// With -g, a call that may fail at \p Where first passes this to floeySetJump.
/// The error comes back there once it is reported. A call that never returns
/// gives null.
struct FloeyJump *floeyNoteStop(const char *Where);
FLOEY_NORETURN void floeyExitWithError(void);

//===--- Output -----------------------------------------------------------===//

void floeyPrintText(const char *Text, size_t Size);
void floeyPrintByte(uint32_t Byte);
void floeyPrintInt(int64_t Value);
void floeyPrintReal(double Value);
/// Bare, as UTF-8.
void floeyPrintChar(uint32_t CodePoint);
/// Prints as a constant the value that is stored at \p Slot.
void floeyPrintValue(const char *Where, const struct FloeyType *Type,
                     const void *Slot);
/// Flushes standard output; a failure is a run-time error.
void floeyFlush(void);

/// \p Format is as in the source. Each argument takes 8 bytes.
int64_t floeyPrintf(const char *Format, const union FloeyArgument *Arguments);
int64_t floeyEPrintf(const char *Format, const union FloeyArgument *Arguments);

//===--- Input ------------------------------------------------------------===//

/// Comes back in two registers on both targets: `{i64, i64}` to LLVM.
struct FloeyRead {
  /// An Int, a Real's bits or a code point.
  int64_t Bits;
  /// 0 for `ok`, 1 for `eof`.
  int64_t Branch;
};

struct FloeyRead floeyReadInt(const char *Where);
struct FloeyRead floeyReadReal(const char *Where);
struct FloeyRead floeyReadChar(const char *Where);
int64_t floeyReadByte(void);

//===--- Arrays -----------------------------------------------------------===//

/// Zeroed, aligned to 16 bytes and never null. A count that overflowed can be
/// passed as UINT64_MAX: memory is then exhausted.
void *floeyNewArray(const char *Where, uint64_t Count, uint64_t ElementSize);
/// Likewise, for an array that lasts until its library is unloaded.
void *floeyNewTopLevelArray(const char *Where, uint64_t Count,
                            uint64_t ElementSize);
void floeyDeleteArray(void *Elements);
/// Asks for huge pages under a large array.
void floeyAdviseArray(void *Elements, uint64_t Bytes);

FLOEY_END_DECLS

#endif
