// Descriptors, paths and the process: unistd.h, fcntl.h and sys/stat.h.

#include "LibcState.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/file.h>
#include <sys/resource.h>
#include <sys/select.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <sys/time.h>
#include <sys/utsname.h>
#include <unistd.h>
#include <utime.h>

//===--- Descriptors ------------------------------------------------------===//

/// The mode is often left out, also where it counts.
FORWARD(openat,
        openat(Folder, STRING(Path), Flags,
               NumSlots ? (mode_t)argumentAt(Memory, Where, REST, 0) : 0),
        int64_t Folder, int64_t Path, int64_t Flags, VARIADIC)

int64_t LIBC(open, int64_t Path, int64_t Flags, VARIADIC) {
  return floeyLibc_openat(Memory, Where, AT_FDCWD, Path, Flags, Slots,
                          NumSlots);
}
LIBC_ALIAS(open64, open);

FORWARD(creat, creat(STRING(Path), Mode), int64_t Path, int64_t Mode)
FORWARD(close, close(File), int64_t File)
FORWARD(dup, dup(File), int64_t File)
FORWARD(dup2, dup2(File, Copy), int64_t File, int64_t Copy)
FORWARD(pipe, pipe((int *)SPAN(Ends, 2 * sizeof(int))), int64_t Ends)
FORWARD(lseek, lseek(File, Offset, From), int64_t File, int64_t Offset,
        int64_t From)
FORWARD(ftruncate, ftruncate(File, Size), int64_t File, int64_t Size)
FORWARD(fsync, fsync(File), int64_t File)
FORWARD(fdatasync, fdatasync(File), int64_t File)
FORWARD(flock, flock(File, Operation), int64_t File, int64_t Operation)
FORWARD(isatty, isatty(File), int64_t File)
FORWARD(posix_fadvise, posix_fadvise(File, Offset, Size, Advice), int64_t File,
        int64_t Offset, int64_t Size, int64_t Advice)
LIBC_ALIAS(lseek64, lseek);

/// The body of an entry whose \p Call writes up to Limit bytes at Landing, and
/// gives their number. The entry has Buffer and Size.
#define RECEIVE(Call)                                                          \
  WITH_ERRNO;                                                                  \
  size_t Limit = Size;                                                         \
  char *Landing = landingFor(Memory, Where, Buffer, &Limit);                   \
  const ssize_t Count = Call;                                                  \
  if (Count > 0)                                                               \
    deliver(Memory, Where, Buffer, Landing, Count);                            \
  return Count

int64_t LIBC(read, int64_t File, int64_t Buffer, int64_t Size) {
  RECEIVE(read(File, Landing, Limit));
}
int64_t LIBC(pread, int64_t File, int64_t Buffer, int64_t Size,
             int64_t Offset) {
  RECEIVE(pread(File, Landing, Limit, Offset));
}
FORWARD(write, write(File, SPAN(Buffer, Size), Size), int64_t File,
        int64_t Buffer, int64_t Size)
FORWARD(pwrite, pwrite(File, SPAN(Buffer, Size), Size, Offset), int64_t File,
        int64_t Buffer, int64_t Size, int64_t Offset)

int64_t LIBC(fcntl, int64_t File, int64_t Command, VARIADIC) {
  WITH_ERRNO;
  switch (Command) {
  case F_GETFD:
  case F_GETFL:
    return fcntl(File, Command);
  case F_DUPFD:
  case F_DUPFD_CLOEXEC:
  case F_SETFD:
  case F_SETFL:
    return fcntl(File, Command, (int)argumentAt(Memory, Where, REST, 0));
  case F_GETLK:
  case F_SETLK:
  case F_SETLKW:
    return fcntl(File, Command,
                 OBJECT(struct flock, argumentAt(Memory, Where, REST, 0)));
  default:
    FAIL("the command %d of fcntl is not supported", (int)Command);
  }
}

FORWARD(poll,
        poll((struct pollfd *)SPAN(Files,
                                   bytesOf(Count, sizeof(struct pollfd))),
             Count, Timeout),
        int64_t Files, int64_t Count, int64_t Timeout)

/// The kernel touches whole words of a set, as far as \p Count goes.
static fd_set *setAt(struct FloeyMemory *Memory, const char *Where, int64_t Set,
                     int Count) {
  return Set && Count > 0 ? (fd_set *)SPAN(Set, ((size_t)Count + 63) / 64 * 8)
                          : NULL;
}

FORWARD(select,
        select(Count, setAt(Memory, Where, Reading, Count),
               setAt(Memory, Where, Writing, Count),
               setAt(Memory, Where, Failing, Count),
               OBJECT_OR_NULL(struct timeval, Timeout)),
        int64_t Count, int64_t Reading, int64_t Writing, int64_t Failing,
        int64_t Timeout)

//===--- Paths ------------------------------------------------------------===//

FORWARD(stat, stat(STRING(Path), OBJECT(struct stat, Result)), int64_t Path,
        int64_t Result)
FORWARD(lstat, lstat(STRING(Path), OBJECT(struct stat, Result)), int64_t Path,
        int64_t Result)
FORWARD(fstat, fstat(File, OBJECT(struct stat, Result)), int64_t File,
        int64_t Result)
FORWARD(fstatat,
        fstatat(Folder, STRING(Path), OBJECT(struct stat, Result), Flags),
        int64_t Folder, int64_t Path, int64_t Result, int64_t Flags)
LIBC_ALIAS(stat64, stat);
LIBC_ALIAS(lstat64, lstat);
LIBC_ALIAS(fstat64, fstat);

FORWARD(statvfs, statvfs(STRING(Path), OBJECT(struct statvfs, Result)),
        int64_t Path, int64_t Result)
FORWARD(access, access(STRING(Path), Mode), int64_t Path, int64_t Mode)
FORWARD(unlink, unlink(STRING(Path)), int64_t Path)
FORWARD(link, link(STRING(From), STRING(To)), int64_t From, int64_t To)
FORWARD(symlink, symlink(STRING(From), STRING(To)), int64_t From, int64_t To)
FORWARD(truncate, truncate(STRING(Path), Size), int64_t Path, int64_t Size)
FORWARD(mkdir, mkdir(STRING(Path), Mode), int64_t Path, int64_t Mode)
FORWARD(mkfifo, mkfifo(STRING(Path), Mode), int64_t Path, int64_t Mode)
FORWARD(rmdir, rmdir(STRING(Path)), int64_t Path)
FORWARD(chdir, chdir(STRING(Path)), int64_t Path)
FORWARD(fchdir, fchdir(File), int64_t File)
FORWARD(umask, umask(Mask), int64_t Mask)
FORWARD(chmod, chmod(STRING(Path), Mode), int64_t Path, int64_t Mode)
FORWARD(fchmod, fchmod(File, Mode), int64_t File, int64_t Mode)
FORWARD(chown, chown(STRING(Path), User, Group), int64_t Path, int64_t User,
        int64_t Group)
FORWARD(lchown, lchown(STRING(Path), User, Group), int64_t Path, int64_t User,
        int64_t Group)
FORWARD(fchown, fchown(File, User, Group), int64_t File, int64_t User,
        int64_t Group)

/// The times of access and of change, or null for now.
#define TIMES(Type) (Times ? (Type *)SPAN(Times, 2 * sizeof(Type)) : NULL)

FORWARD(utime, utime(STRING(Path), OBJECT_OR_NULL(struct utimbuf, Times)),
        int64_t Path, int64_t Times)
FORWARD(utimes, utimes(STRING(Path), TIMES(struct timeval)), int64_t Path,
        int64_t Times)
FORWARD(futimens, futimens(File, TIMES(struct timespec)), int64_t File,
        int64_t Times)
FORWARD(utimensat,
        utimensat(Folder, STRING(Path), TIMES(struct timespec), Flags),
        int64_t Folder, int64_t Path, int64_t Times, int64_t Flags)

int64_t LIBC(readlink, int64_t Path, int64_t Buffer, int64_t Size) {
  RECEIVE(readlink(STRING(Path), Landing, Limit));
}

int64_t LIBC(getcwd, int64_t Buffer, int64_t Size) {
  WITH_ERRNO;
  size_t Limit = Buffer || Size ? Size : FILENAME_MAX;
  char *Path = landingFor(Memory, Where, Buffer, &Limit);
  if (!getcwd(Path, Limit))
    return 0;
  const size_t Bytes = strlen(Path) + 1;
  if (!Buffer)
    Buffer = floeyAllocateObject(Memory, Where, Size ? Size : (int64_t)Bytes,
                                 FloeyLibcKind);
  return Buffer ? deliver(Memory, Where, Buffer, Path, Bytes) : 0;
}

//===--- The process ------------------------------------------------------===//

int64_t LIBC(getpid) { return getpid(); }
int64_t LIBC(getppid) { return getppid(); }
int64_t LIBC(getuid) { return getuid(); }
int64_t LIBC(geteuid) { return geteuid(); }
int64_t LIBC(getgid) { return getgid(); }
int64_t LIBC(getegid) { return getegid(); }
int64_t LIBC(getpagesize) { return getpagesize(); }
int64_t LIBC(getdtablesize) { return getdtablesize(); }
FORWARD(getentropy, getentropy(SPAN(Buffer, Size), Size), int64_t Buffer,
        int64_t Size)
FORWARD(nice, nice(Change), int64_t Change)
FORWARD(sysconf, sysconf(Name), int64_t Name)
FORWARD(pathconf, pathconf(STRING(Path), Name), int64_t Path, int64_t Name)
FORWARD(uname, uname(OBJECT(struct utsname, Result)), int64_t Result)
FORWARD(gethostname, gethostname(SPAN(Buffer, Size), Size), int64_t Buffer,
        int64_t Size)
FORWARD(getrlimit, getrlimit(Resource, OBJECT(struct rlimit, Limit)),
        int64_t Resource, int64_t Limit)
FORWARD(setrlimit, setrlimit(Resource, OBJECT(struct rlimit, Limit)),
        int64_t Resource, int64_t Limit)
FORWARD(getpriority, getpriority(Which, Who), int64_t Which, int64_t Who)
FORWARD(setpriority, setpriority(Which, Who, Priority), int64_t Which,
        int64_t Who, int64_t Priority)

void LIBC(_exit, int64_t Status) { _exit(Status); }
LIBC_ALIAS(_Exit, _exit);
