// The standard library's way to the system. It goes through `syscall`, which
// leaves names such as `open` and `read` free for exported functions.

#include "floey/Runtime/Stdlib.h"

#include "Spelling.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <string.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

extern char **__environ;

/// Tries again when a signal interrupts the call.
static int64_t callSystem(long Number, long A, long B, long C, long D) {
  long Result;
  do
    Result = syscall(Number, A, B, C, D);
  while (Result < 0 && errno == EINTR);
  return Result < 0 ? -errno : Result;
}

int64_t floey_open(const char *Path, int64_t Size, int64_t Mode) {
  char Terminated[PATH_MAX];
  if (Size >= PATH_MAX)
    return -ENAMETOOLONG;
  if (Size == 0 || memchr(Path, '\0', Size))
    return -ENOENT;
  memcpy(Terminated, Path, Size);
  Terminated[Size] = '\0';
  int Flags = Mode == 0 ? O_RDONLY
                        : O_WRONLY | O_CREAT | (Mode == 1 ? O_TRUNC : O_APPEND);
  return callSystem(SYS_openat, AT_FDCWD, (long)Terminated, Flags | O_CLOEXEC,
                    0666);
}

int64_t floey_read(int64_t Descriptor, char *Into, int64_t Room) {
  return callSystem(SYS_read, Descriptor, (long)Into, Room, 0);
}

int64_t floey_write(int64_t Descriptor, const char *Bytes, int64_t Size) {
  for (int64_t Done = 0; Done < Size;) {
    int64_t Written =
        callSystem(SYS_write, Descriptor, (long)(Bytes + Done), Size - Done, 0);
    if (Written <= 0)
      return Written < 0 ? Written : -EIO;
    Done += Written;
  }
  return 0;
}

/// The descriptor is gone even after an interruption, so there is no retry.
int64_t floey_close(int64_t Descriptor) {
  return syscall(SYS_close, Descriptor) < 0 && errno != EINTR ? -errno : 0;
}

struct Buffer {
  char *Bytes;
  size_t Room, Used;
};

/// Drops what does not fit.
static void append(void *Context, const char *Text, size_t Size) {
  struct Buffer *Out = Context;
  if (Size > Out->Room - Out->Used)
    Size = Out->Room - Out->Used;
  if (Size > 0)
    memcpy(Out->Bytes + Out->Used, Text, Size);
  Out->Used += Size;
}

static int64_t store(const char *Text, char *Into, int64_t Room) {
  struct Buffer Out = {Into, Room, 0};
  append(&Out, Text, strlen(Text));
  return (int64_t)Out.Used;
}

int64_t floey_error_text(int64_t Error, char *Into, int64_t Room) {
  return store(strerror((int)Error), Into, Room);
}

int64_t floey_environment(const char *Name, int64_t Size, char *Into,
                          int64_t Room) {
  for (char **Entry = __environ; Size > 0 && Entry && *Entry; ++Entry) {
    const char *Equals = strchr(*Entry, '=');
    if (Equals && Equals - *Entry == Size && memcmp(*Entry, Name, Size) == 0) {
      store(Equals + 1, Into, Room);
      return (int64_t)strlen(Equals + 1);
    }
  }
  return -1;
}

double floey_clock(int64_t Which) {
  struct timespec Time = {0};
  syscall(SYS_clock_gettime, Which, &Time);
  return (double)Time.tv_sec + (double)Time.tv_nsec / 1e9;
}

int64_t floey_find_byte(const char *Text, int64_t Size, int64_t Byte) {
  const char *Found = Size > 0 ? memchr(Text, (int)Byte, Size) : NULL;
  return Found ? Found - Text : -1;
}

/// 1 in the lowest bit of each byte of \p Word that is zero.
static uint64_t zeroBytes(uint64_t Word) {
  const uint64_t Low = 0x7f7f7f7f7f7f7f7f;
  return ~(((Word & Low) + Low) | Word | Low) >> 7;
}

int64_t floey_count_byte(const char *Text, int64_t Size, int64_t Byte) {
  const uint64_t Ones = 0x0101010101010101, Wanted = Ones * (uint8_t)Byte;
  uint64_t Count = 0, Word;
  int64_t At = 0;
  if (Size < 8) {
    for (; At < Size; ++At)
      Count += Text[At] == (char)Byte;
    return (int64_t)Count;
  }
  // The product adds up a word's bytes in the highest one.
  for (; At + 8 < Size; At += 8) {
    memcpy(&Word, Text + At, 8);
    Count += zeroBytes(Word ^ Wanted) * Ones >> 56;
  }
  // The last word overlaps those before it, whose bytes are shifted out.
  memcpy(&Word, Text + Size - 8, 8);
  Count += (zeroBytes(Word ^ Wanted) >> 8 * (At + 8 - Size)) * Ones >> 56;
  return (int64_t)Count;
}

double floey_parse_real(const char *Text, int64_t Size, double Otherwise) {
  int64_t Bits;
  if (Size == 0 || floeyParseReal(Text, Size, &Bits) != (size_t)Size)
    return Otherwise;
  double Value;
  memcpy(&Value, &Bits, sizeof Value);
  return Value;
}

int64_t floey_format_real(double Value, int64_t Decimals, char *Into,
                          int64_t Room) {
  struct Buffer Out = {Into, Room, 0};
  const union FloeyArgument Arguments[] = {{.Int = Decimals}, {.Real = Value}};
  floeyFormat((struct FloeySink){append, &Out}, "%.*f", Arguments);
  return (int64_t)Out.Used;
}

#define DEFINE_ADDRESS(Name)                                                   \
  int64_t Name(const void *Elements, int64_t Size) {                           \
    (void)Size;                                                                \
    return (int64_t)Elements;                                                  \
  }
FLOEY_ADDRESS_FUNCTIONS(DEFINE_ADDRESS)
