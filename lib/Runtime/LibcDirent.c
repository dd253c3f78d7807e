// dirent.h, fnmatch.h and glob.h.

#include "LibcState.h"

#include <dirent.h>
#include <fnmatch.h>
#include <glob.h>

static int closeDirectory(struct Handle *Open) {
  return closedir(Open->Object);
}

static int64_t adopt(struct FloeyMemory *Memory, const char *Where,
                     DIR *Directory) {
  return floeyOpenHandle(
      Memory, Where, DirectoryHandle,
      (struct Handle){.Object = Directory, .Close = closeDirectory});
}

#define DIRECTORY floeyHandleOf(Memory, Where, DirectoryHandle, Directory)

FORWARD(opendir, adopt(Memory, Where, opendir(STRING(Path))), int64_t Path)
FORWARD(fdopendir, adopt(Memory, Where, fdopendir(File)), int64_t File)
FORWARD(dirfd, dirfd(DIRECTORY->Object), int64_t Directory)

void LIBC(rewinddir, int64_t Directory) { rewinddir(DIRECTORY->Object); }

int64_t LIBC(closedir, int64_t Directory) {
  if (!Directory)
    return refuse(Memory, EINVAL, -1);
  WITH_ERRNO;
  struct Handle *Open = DIRECTORY;
  floeyDeallocateLocal(Memory, Where, Open->Result);
  return floeyCloseHandle(Open);
}

int64_t LIBC(readdir, int64_t Directory) {
  WITH_ERRNO;
  struct Handle *Open = DIRECTORY;
  const struct dirent *Next = readdir(Open->Object);
  if (!Next)
    return 0;
  if (!Open->Result)
    Open->Result =
        floeyAllocateLocal(Memory, Where, sizeof *Next, FloeyLibcKind);
  return deliver(Memory, Where, Open->Result, Next,
                 offsetof(struct dirent, d_name) + strlen(Next->d_name) + 1);
}
LIBC_ALIAS(readdir64, readdir);

int64_t LIBC(fnmatch, int64_t Pattern, int64_t Name, int64_t Flags) {
  return fnmatch(STRING(Pattern), STRING(Name), Flags);
}

/// The paths go into an array and strings from `malloc`, as glibc's do.
int64_t LIBC(glob, int64_t Pattern, int64_t Flags, int64_t OnError,
             int64_t Result) {
  if (OnError || (Flags & GLOB_ALTDIRFUNC))
    FAIL("glob cannot call functions of the program");
  glob_t *Paths = OBJECT(glob_t, Result), Found = {0};
  if (!(Flags & GLOB_DOOFFS))
    Paths->gl_offs = 0;
  if (!(Flags & GLOB_APPEND))
    *Paths = (glob_t){.gl_offs = Paths->gl_offs};
  // This checks the old array before glibc has memory that an error would lose.
  const size_t First = Paths->gl_offs + Paths->gl_pathc;
  const size_t Kept = bytesOf(First, sizeof(int64_t));
  int64_t Array = floeyReallocate(Memory, Where, (int64_t)Paths->gl_pathv,
                                  (int64_t)(Kept | 1), FloeyLibcKind);
  if (!Array)
    return GLOB_NOSPACE;
  if (!(Flags & GLOB_APPEND))
    memset(SPAN(Array, Kept), 0, Kept);

  WITH_ERRNO;
  const int Error =
      glob(STRING(Pattern), Flags & ~(GLOB_DOOFFS | GLOB_APPEND), NULL, &Found);
  const size_t Count = Found.gl_pathc;
  Array = floeyReallocate(Memory, Where, Array,
                          (int64_t)(Kept + (Count + 1) * 8), FloeyLibcKind);
  for (size_t I = 0; Array && I <= Count; ++I)
    storeWord(Memory, Where, Array + (int64_t)(Kept + I * 8),
              I == Count ? 0
                         : newString(Memory, Where, Found.gl_pathv[I],
                                     strlen(Found.gl_pathv[I])));
  globfree(&Found);
  Paths = OBJECT(glob_t, Result);
  Paths->gl_pathv = (char **)Array;
  Paths->gl_pathc = Array ? Paths->gl_pathc + Count : 0;
  Paths->gl_flags = Found.gl_flags | Flags;
  return Array ? Error : GLOB_NOSPACE;
}

void LIBC(globfree, int64_t Result) {
  const glob_t Paths = *OBJECT(glob_t, Result);
  const int64_t Array = (int64_t)Paths.gl_pathv;
  OBJECT(glob_t, Result)->gl_pathv = NULL;
  for (size_t I = 0; Array && I < Paths.gl_pathc; ++I)
    floeyDeallocate(
        Memory, Where,
        loadWord(Memory, Where,
                 floeyMovePointer(Array, (int64_t)((Paths.gl_offs + I) * 8))));
  floeyDeallocate(Memory, Where, Array);
}
