// Standard input. It shares C's buffer, which keeps the two in order.

#include "Storage.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int checkRead(int Byte) {
  if (Byte == EOF && ferror(stdin))
    floeyFailWith(NULL, FLOEY_ERROR_READ, strerror(errno));
  return Byte;
}

static int nextByte(void *Context) {
  (void)Context;
  int Byte = getc_unlocked(stdin);
  // A host may survive the error, and other threads then need the stream.
  if (Byte == EOF && ferror(stdin))
    funlockfile(stdin);
  return checkRead(Byte);
}

/// The lock of stdin guards it.
static struct FloeyScanner Scanner = {.Next = nextByte};

/// Unlocks stdin, and gives the branch.
static int64_t endScan(const char *Where, enum FloeyScanResult Result) {
  // C code may be the next to read.
  for (unsigned I = 0; I < Scanner.NumAhead; ++I)
    ungetc(Scanner.Ahead[I], stdin);
  Scanner.NumAhead = 0;
  if (Result == FloeyScanError) {
    char Error[sizeof Scanner.Error];
    memcpy(Error, Scanner.Error, sizeof Error);
    funlockfile(stdin);
    floeyFailWith(Where, "%s", Error);
  }
  funlockfile(stdin);
  return Result == FloeyScanEnd;
}

__attribute__((noinline)) static struct FloeyRead
scan(const char *Where,
     enum FloeyScanResult (*Scan)(struct FloeyScanner *, int64_t *)) {
  flockfile(stdin);
  int64_t Bits = 0;
  const int64_t Branch = endScan(Where, Scan(&Scanner, &Bits));
  return (struct FloeyRead){Bits, Branch};
}

struct FloeyRead floeyReadInt(const char *Where) {
  return scan(Where, floeyScanInt);
}

struct FloeyRead floeyReadReal(const char *Where) {
  return scan(Where, floeyScanReal);
}

/// The next byte, if it may be taken as glibc's getc_unlocked would take it.
static const unsigned char *bufferedByte(void) {
  FILE *In = stdin;
  if (needsLock() || !Scanner.Started || In->_IO_read_ptr >= In->_IO_read_end)
    return NULL;
  return (const unsigned char *)In->_IO_read_ptr;
}

struct FloeyRead floeyReadChar(const char *Where) {
  const unsigned char *Byte = bufferedByte();
  if (!Byte || *Byte >= 0x80)
    return scan(Where, floeyScanChar);
  ++stdin->_IO_read_ptr;
  return (struct FloeyRead){*Byte, false};
}

__attribute__((noinline)) static struct FloeyOutcome
scanLine(const char *Where, enum FloeyAllocator From) {
  struct FloeyBuffer Line = bufferForString(Where);
  flockfile(stdin);
  if (!endScan(Where, floeyScanLine(&Scanner, &Line)))
    return (struct FloeyOutcome){floeyBufferToString(Where, &Line, From), 0};
  free(Line.Bytes);
  return (struct FloeyOutcome){NULL, 1};
}

struct FloeyOutcome floeyDoReadLine(const char *Where,
                                    enum FloeyAllocator From) {
  const char *Start = (const char *)bufferedByte();
  char *End = Start ? memchr(Start, '\n', stdin->_IO_read_end - Start) : NULL;
  if (!End)
    return scanLine(Where, From);
  stdin->_IO_read_ptr = End + 1;
  End -= End != Start && End[-1] == '\r';
  return (struct FloeyOutcome){floeyNewString(Where, Start, End - Start, From),
                               0};
}

int64_t floeyReadByte(void) {
  Scanner.Started = true;
  return checkRead(needsLock() ? getc(stdin) : getc_unlocked(stdin));
}
