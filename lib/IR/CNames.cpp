#include "floey/IR/CNames.h"

#include "floey/IR/CheckedMemory.h"

#include "llvm/ADT/StringExtras.h"

using namespace llvm;

static bool isAmong(StringRef Name, StringRef Words) {
  return is_contained(split(Words, ' '), Name);
}

bool floey::isRuntimeName(StringRef Name) {
  if (Name.consume_front(LibcPrefix))
    return findLibcFunction(Name) != nullptr;
  return Name.starts_with("floey") && isAmong(Name, FLOEY_RUNTIME_NAMES);
}

/// What the runtime calls. A test holds this list to its symbol table.
static constexpr StringLiteral UsedByRuntime =
    "__cxa_atexit __errno_location __fbufsize __flbf __libc_single_threaded "
    "__overflow __tls_get_addr __uflow __vsnprintf _exit atexit calloc "
    "dl_iterate_phdr "
    "ferror fflush flockfile fprintf fputc fputs free funlockfile fwrite getc "
    "getpagesize getrlimit isatty madvise malloc memchr mmap mprotect munmap "
    "pthread_key_create pthread_key_delete pthread_mutex_lock "
    "pthread_mutex_unlock pthread_once pthread_setspecific putc realloc "
    "setvbuf sigaction sigaltstack snprintf stderr stdin stdout strchr "
    "strerror strtod strtol strtoul syscall sysconf ungetc vfprintf";

/// What LLVM may turn a loop or a copy into.
static constexpr StringLiteral UsedByLLVM =
    "bcmp memcmp memcpy memmove memset strlen wcslen";

/// What the linker defines, and what glibc uses as any program starts and ends.
static constexpr StringLiteral UsedAtStart =
    "_DYNAMIC _GLOBAL_OFFSET_TABLE_ __bss_start __curbrk __cxa_finalize "
    "__data_start __dso_handle __environ __gmon_start__ __libc_start_main "
    "__progname __progname_full __stack_chk_fail _edata _end _fini _init "
    "_start getenv program_invocation_name program_invocation_short_name "
    "strcmp strrchr";

bool floey::isSystemName(StringRef Name) {
  if (Name.ends_with("f32") || Name.ends_with("f64"))
    return findLibmFunction(Name.drop_back(3)) != nullptr;
  return isAmong(Name, UsedByRuntime) || isAmong(Name, UsedByLLVM) ||
         isAmong(Name, UsedAtStart);
}

/// What the entries of Libc.def use, apart from their own names. A test holds
/// this list to their symbol tables.
static constexpr StringLiteral UsedByLibc =
    "__fwriting __isoc99_fscanf __isoc99_sscanf __posix_getopt drand48_r "
    "duplocale "
    "environ erand48_r getopt_long getopt_long_only initstate_r jrand48_r "
    "lrand48_r mrand48_r nrand48_r optarg opterr optind optopt raise random_r "
    "srand48_r srandom_r wcsrtombs";

bool floey::isUsedByLibc(StringRef Name) {
  return isAmong(Name, UsedByLibc) ||
         (findLibcFunction(Name) && !isAmong(Name, "argc argv envp"));
}

std::string floey::libmSymbol(StringRef Name) {
  return Name.str() + (findLibmFunction(Name)->IsSingle ? "32" : "f64");
}
