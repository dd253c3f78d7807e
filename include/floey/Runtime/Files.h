// `readFile` and `writeFile`, for compiled programs and the interpreter alike.
// Each returns 0, or the `errno` that says why it failed. A path has no
// terminator, and one that holds a NUL fails.

#ifndef FLOEY_RUNTIME_FILES_H
#define FLOEY_RUNTIME_FILES_H

#include "floey/Runtime/Text.h"

FLOEY_BEGIN_DECLS

/// Appends all of a file, a pipe or a device. ENOMEM means that memory is
/// exhausted.
int floeyReadWholeFile(const char *Path, size_t PathSize,
                       struct FloeyBuffer *Out);

/// Writes a new file and renames it, so a failure leaves the old one as it was.
/// The mode stays, and so do symbolic links; other hard links keep the old
/// text. What cannot be replaced, such as a device, a pipe or standard output,
/// is written directly, so flush standard output first.
int floeyWriteWholeFile(const char *Path, size_t PathSize, const char *Text,
                        size_t Size);

FLOEY_END_DECLS

#endif
