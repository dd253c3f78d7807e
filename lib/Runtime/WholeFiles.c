// `readFile` and `writeFile` on strings.

#include "Storage.h"

#include "floey/Runtime/Files.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

static struct FloeyOutcome failed(const char *Where, enum FloeyAllocator From,
                                  int Error) {
  const char *Why = strerror(Error);
  return (struct FloeyOutcome){floeyNewString(Where, Why, strlen(Why), From),
                               1};
}

struct FloeyOutcome floeyDoReadFile(const char *Where, enum FloeyAllocator From,
                                    const char *Path, size_t PathSize) {
  struct FloeyBuffer Text = bufferForString(Where);
  const int Error = floeyReadWholeFile(Path, PathSize, &Text);
  if (!Error)
    return (struct FloeyOutcome){floeyBufferToString(Where, &Text, From), 0};
  free(Text.Bytes);
  if (Error == ENOMEM)
    floeyFailMemory(Where);
  return failed(Where, From, Error);
}

struct FloeyOutcome floeyDoWriteFile(const char *Where,
                                     enum FloeyAllocator From, const char *Path,
                                     size_t PathSize, const char *Text,
                                     size_t Size) {
  floeyFlush();
  const int Error = floeyWriteWholeFile(Path, PathSize, Text, Size);
  return Error ? failed(Where, From, Error) : (struct FloeyOutcome){NULL, 0};
}
