// Whole files, by system calls: a program may export `open`, `read` and their
// like.

#include "floey/Runtime/Files.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <linux/magic.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/statfs.h>
#include <sys/syscall.h>
#include <unistd.h>

static int terminatePath(char *Out, const char *Path, size_t Size) {
  if (Size == 0)
    return ENOENT;
  if (memchr(Path, 0, Size))
    return EINVAL;
  if (Size >= PATH_MAX)
    return ENAMETOOLONG;
  memcpy(Out, Path, Size);
  Out[Size] = '\0';
  return 0;
}

static long openFile(const char *Path, int Flags, int Mode) {
  for (;;) {
    long File =
        syscall(SYS_openat, AT_FDCWD, Path, Flags | O_CLOEXEC | O_NOCTTY, Mode);
    if (File >= 0 || errno != EINTR)
      return File;
  }
}

/// Gives the first of \p Error and its own.
static int closeFile(long File, int Error) {
  bool Failed = syscall(SYS_close, File) != 0 && errno != EINTR;
  return Error == 0 && Failed ? errno : Error;
}

static int readAll(long File, struct FloeyBuffer *Out) {
  // The size is only a hint: that of a pipe, or of a file in /proc, is 0.
  struct stat Status;
  bool HasSize =
      syscall(SYS_fstat, File, &Status) == 0 && S_ISREG(Status.st_mode);
  for (size_t Room = HasSize ? Status.st_size + 1 : 1;; Room = 1) {
    if (!floeyReserve(Out, Room))
      return ENOMEM;
    long Taken = syscall(SYS_read, File, Out->Bytes + Out->Size,
                         Out->Capacity - Out->Size);
    if (Taken == 0)
      return 0;
    if (Taken > 0)
      Out->Size += Taken;
    else if (errno != EINTR)
      return errno;
  }
}

int floeyReadWholeFile(const char *Path, size_t PathSize,
                       struct FloeyBuffer *Out) {
  char Name[PATH_MAX];
  int Error = terminatePath(Name, Path, PathSize);
  if (Error)
    return Error;
  long File = openFile(Name, O_RDONLY, 0);
  return File < 0 ? errno : closeFile(File, readAll(File, Out));
}

static int writeAll(long File, const char *Text, size_t Size) {
  for (size_t Done = 0; Done < Size;) {
    long Taken = syscall(SYS_write, File, Text + Done, Size - Done);
    if (Taken > 0)
      Done += Taken;
    else if (Taken == 0 || errno != EINTR)
      return Taken == 0 ? EIO : errno;
  }
  return 0;
}

/// Up to and with the last slash.
static size_t folderSize(const char *Name) {
  size_t Size = strlen(Name);
  while (Size > 0 && Name[Size - 1] != '/')
    --Size;
  return Size;
}

/// Turns \p Name into the one that its links end at, which need not exist.
static int followLinks(char *Name) {
  enum { MostLinks = 40 };
  for (int I = 0; I <= MostLinks; ++I) {
    char Target[PATH_MAX];
    long Size = syscall(SYS_readlinkat, AT_FDCWD, Name, Target, sizeof Target);
    if (Size <= 0)
      return 0;
    size_t Kept = Target[0] == '/' ? 0 : folderSize(Name);
    if (Kept + Size >= PATH_MAX)
      return ENAMETOOLONG;
    memcpy(Name + Kept, Target, Size);
    Name[Kept + Size] = '\0';
  }
  return ELOOP;
}

/// \p Old is null if there is no such file yet.
static int replaceFile(char *Name, const struct stat *Old, const char *Text,
                       size_t Size) {
  int Error = followLinks(Name);
  if (Error)
    return Error;
  char Temporary[PATH_MAX + 64];
  long File = -1;
  for (unsigned Try = 0; File < 0; ++Try) {
    snprintf(Temporary, sizeof Temporary, "%.*s.floey-%ld-%u",
             (int)folderSize(Name), Name, syscall(SYS_gettid), Try);
    File = openFile(Temporary, O_WRONLY | O_CREAT | O_EXCL, Old ? 0600 : 0666);
    if (File < 0 && errno != EEXIST)
      return errno;
  }
  Error = writeAll(File, Text, Size);
  if (Old) {
    // Not every user may give a file away, and not every disk has modes.
    bool SameOwner = syscall(SYS_fchown, File, Old->st_uid, Old->st_gid) == 0;
    if (!SameOwner)
      syscall(SYS_fchown, File, -1, Old->st_gid);
    syscall(SYS_fchmod, File, Old->st_mode & (SameOwner ? 07777 : 0777));
  }
  Error = closeFile(File, Error);
  if (!Error && syscall(SYS_renameat, AT_FDCWD, Temporary, AT_FDCWD, Name) != 0)
    Error = errno;
  if (Error)
    syscall(SYS_unlinkat, AT_FDCWD, Temporary, 0);
  return Error;
}

/// The descriptor to write through, or -1 if \p File is to be replaced.
static long directTarget(long File, const struct stat *Status) {
  struct statfs Disk;
  if (!S_ISREG(Status->st_mode) ||
      (syscall(SYS_fstatfs, File, &Disk) == 0 &&
       (Disk.f_type == PROC_SUPER_MAGIC || Disk.f_type == SYSFS_MAGIC)))
    return File;
  // /dev/stdout may lead to a plain file, in which the output has its place.
  for (long Stream = STDOUT_FILENO; Stream <= STDERR_FILENO; ++Stream) {
    struct stat Other;
    if (Stream != File && syscall(SYS_fstat, Stream, &Other) == 0 &&
        Other.st_dev == Status->st_dev && Other.st_ino == Status->st_ino)
      return Stream;
  }
  // Only a descriptor, as in /dev/fd/3, leads to a file that has no name.
  return Status->st_nlink == 0 && syscall(SYS_ftruncate, File, 0L) == 0 ? File
                                                                        : -1;
}

int floeyWriteWholeFile(const char *Path, size_t PathSize, const char *Text,
                        size_t Size) {
  char Name[PATH_MAX];
  int Error = terminatePath(Name, Path, PathSize);
  if (Error)
    return Error;
  // Renaming alone would replace a file that may not be written.
  long File = openFile(Name, O_WRONLY, 0);
  if (File < 0)
    return errno == ENOENT ? replaceFile(Name, NULL, Text, Size) : errno;
  struct stat Old;
  if (syscall(SYS_fstat, File, &Old) != 0)
    return closeFile(File, errno);
  long Target = directTarget(File, &Old);
  if (Target >= 0)
    return closeFile(File, writeAll(Target, Text, Size));
  closeFile(File, 0);
  return replaceFile(Name, &Old, Text, Size);
}
