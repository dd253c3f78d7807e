// The program's streams, and the short cuts through glibc's buffers.

#ifndef FLOEY_LIB_RUNTIME_LIBCSTREAMS_H
#define FLOEY_LIB_RUNTIME_LIBCSTREAMS_H

#include "LibcState.h"

#if __has_include(<sys/single_threaded.h>)
#include <sys/single_threaded.h>
#define IS_ONLY_THREAD __libc_single_threaded
#else
#define IS_ONLY_THREAD false
#endif

enum {
  StandardInput = 1,
  StandardOutput,
  StandardError,
  NumStandardStreams = 3
};

static inline FILE *streamOf(struct FloeyMemory *Memory, const char *Where,
                             int64_t Stream) {
  const struct Handle *Found = findHandle(Memory, StreamHandle, Stream);
  return (Found ? Found : floeyHandleOf(Memory, Where, StreamHandle, Stream))
      ->Object;
}
#define STREAM(Stream) streamOf(Memory, Where, Stream)

/// The bytes that can be taken at _IO_read_ptr, as getc_unlocked takes them.
static inline size_t readyToRead(const FILE *In) {
  return IS_ONLY_THREAD && In->_IO_read_ptr < In->_IO_read_end
             ? In->_IO_read_end - In->_IO_read_ptr
             : 0;
}

/// The bytes that can be put at _IO_write_ptr, as putc_unlocked puts them.
static inline size_t readyToWrite(const FILE *Out) {
  return IS_ONLY_THREAD && Out->_IO_write_ptr < Out->_IO_write_end
             ? Out->_IO_write_end - Out->_IO_write_ptr
             : 0;
}

size_t floeyWriteSlowly(struct FloeyMemory *Memory, FILE *Out,
                        const char *Bytes, size_t Count);

/// Gives the number written.
static inline size_t writeBytes(struct FloeyMemory *Memory, FILE *Out,
                                const char *Bytes, size_t Count) {
  if (Count - 1 >= readyToWrite(Out))
    return floeyWriteSlowly(Memory, Out, Bytes, Count);
  char *To = Out->_IO_write_ptr;
  Out->_IO_write_ptr += Count;
  memcpy(To, Bytes, Count);
  return Count;
}

/// As vfprintf. With no stream, the text is left in the scratch space, with a
/// zero after it.
int64_t floeyFormatChecked(struct FloeyMemory *Memory, const char *Where,
                           FILE *Out, int64_t Format, struct Arguments Given);

#endif
