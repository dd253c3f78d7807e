// stdlib.h: numbers from text, random numbers, memory, the environment and
// paths.

#include "LibcState.h"

#include <limits.h>
#include <math.h>
#include <unistd.h>

//===--- Numbers from text ------------------------------------------------===//

static bool mayBeInNumber(char Byte) {
  return (Byte >= '0' && Byte <= '9') ||
         ((Byte | 32) >= 'a' && (Byte | 32) <= 'z') || Byte == '+' ||
         Byte == '-' || Byte == '.' || Byte == '(' || Byte == '_';
}

/// Something must end the number within its object. Looking for the end of the
/// whole string would make a walk through a long text quadratic.
static const char *numberAt(struct FloeyMemory *Memory, const char *Where,
                            int64_t Text) {
  const size_t Room = floeyRoomAt(Memory, Text);
  const char *Start = floeyAddressOf(Memory, Text);
  if (Room != 0 && Start[Room - 1] == 0)
    return Start;
  size_t I = 0;
  while (I < Room &&
         (Start[I] == ' ' || (Start[I] >= '\t' && Start[I] <= '\r')))
    ++I;
  while (I < Room && mayBeInNumber(Start[I]))
    ++I;
  return I == Room || STATE->HasNumericLocale ? STRING(Text) : Start;
}

/// The body of an entry that has Text and EndVariable. A wrong base leaves the
/// end as it was.
#define PARSE(Type, Function, ...)                                             \
  WITH_ERRNO;                                                                  \
  char *End = NULL;                                                            \
  const Type Value =                                                           \
      (Type)Function(numberAt(Memory, Where, Text), &End, ##__VA_ARGS__);      \
  if (EndVariable && End)                                                      \
    storeWord(Memory, Where, EndVariable, floeyPointerAt(Memory, Text, End));  \
  return Value

int64_t LIBC(strtol, int64_t Text, int64_t EndVariable, int64_t Base) {
  PARSE(int64_t, strtol, Base);
}
int64_t LIBC(strtoul, int64_t Text, int64_t EndVariable, int64_t Base) {
  PARSE(int64_t, strtoul, Base);
}
double LIBC(strtod, int64_t Text, int64_t EndVariable) {
  PARSE(double, strtod);
}
double LIBC(strtof, int64_t Text, int64_t EndVariable) {
  PARSE(double, strtof);
}
LIBC_ALIAS(strtoll, strtol);
LIBC_ALIAS(strtoimax, strtol);
LIBC_ALIAS(strtoull, strtoul);
LIBC_ALIAS(strtoumax, strtoul);

int64_t LIBC(atol, int64_t Text) {
  return floeyLibc_strtol(Memory, Where, Text, 0, 10);
}
int64_t LIBC(atoi, int64_t Text) {
  return (int)floeyLibc_atol(Memory, Where, Text);
}
double LIBC(atof, int64_t Text) {
  return floeyLibc_strtod(Memory, Where, Text, 0);
}
LIBC_ALIAS(atoll, atol);

double LIBC(nan, int64_t Payload) { return nan(STRING(Payload)); }
double LIBC(nanf, int64_t Payload) { return nanf(STRING(Payload)); }

//===--- Random numbers ---------------------------------------------------===//

static struct random_data *generator(struct FloeyLibc *State) {
  if (!State->Random.state)
    initstate_r(1, (char *)State->RandomState, sizeof State->RandomState,
                &State->Random);
  return &State->Random;
}

int64_t LIBC(random) {
  int32_t Value;
  random_r(generator(STATE), &Value);
  return Value;
}

void LIBC(srandom, int64_t Seed) { srandom_r(Seed, generator(STATE)); }
LIBC_ALIAS(rand, random);
LIBC_ALIAS(srand, srandom);

int64_t LIBC(rand_r, int64_t Seed) { return rand_r(OBJECT(unsigned, Seed)); }

void LIBC(srand48, int64_t Seed) { srand48_r(Seed, &STATE->Random48); }

/// Two entries: one on the library's state, and one on the program's.
#define RANDOM48(Result, Type, Name, NameWithSeed)                             \
  Result LIBC(Name) {                                                          \
    Type Value;                                                                \
    Name##_r(&STATE->Random48, &Value);                                        \
    return Value;                                                              \
  }                                                                            \
  Result LIBC(NameWithSeed, int64_t Seed) {                                    \
    Type Value;                                                                \
    NameWithSeed##_r((unsigned short *)SPAN(Seed, 3 * sizeof(short)),          \
                     &STATE->Random48, &Value);                                \
    return Value;                                                              \
  }
RANDOM48(double, double, drand48, erand48)
RANDOM48(int64_t, long, lrand48, nrand48)
RANDOM48(int64_t, long, mrand48, jrand48)

//===--- Memory -----------------------------------------------------------===//

int64_t LIBC(aligned_alloc, int64_t Alignment, int64_t Size) {
  return floeyAllocateAligned(Memory, Where, Size, Alignment);
}
LIBC_ALIAS(memalign, aligned_alloc);

int64_t LIBC(valloc, int64_t Size) {
  return floeyAllocateAligned(Memory, Where, Size, getpagesize());
}

int64_t LIBC(posix_memalign, int64_t Variable, int64_t Alignment,
             int64_t Size) {
  if ((uint64_t)Alignment < sizeof(void *) ||
      (Alignment & ((uint64_t)Alignment - 1)))
    return EINVAL;
  const int64_t Block = floeyAllocateAligned(Memory, Where, Size, Alignment);
  if (!Block)
    return ENOMEM;
  storeWord(Memory, Where, Variable, Block);
  return 0;
}

int64_t LIBC(malloc_usable_size, int64_t Block) {
  return (int64_t)floeyRoomAt(Memory, Block);
}

//===--- The environment --------------------------------------------------===//

int64_t LIBC(getenv, int64_t Name) { return KEEP(getenv(STRING(Name))); }
LIBC_ALIAS(secure_getenv, getenv);

FORWARD(setenv, setenv(STRING_OR_NULL(Name), STRING(Value), Replaces),
        int64_t Name, int64_t Value, int64_t Replaces)
FORWARD(unsetenv, unsetenv(STRING(Name)), int64_t Name)

/// glibc would keep the program's string, so it gets a copy.
int64_t LIBC(putenv, int64_t Setting) {
  WITH_ERRNO;
  const size_t Size = floeyStringLength(Memory, Where, Setting) + 1;
  char *Name = memcpy(floeyScratch(Memory, Where, Size),
                      floeyAddressOf(Memory, Setting), Size);
  char *Sign = strchr(Name, '=');
  if (!Sign)
    return unsetenv(Name);
  *Sign = 0;
  return setenv(Name, Sign + 1, true);
}

// NOLINTNEXTLINE(bugprone-command-processor)
FORWARD(system, system(STRING_OR_NULL(Command)), int64_t Command)

//===--- Paths ------------------------------------------------------------===//

FORWARD(mkstemp, mkstemp(STRING(Template)), int64_t Template)
FORWARD(mkstemps, mkstemps(STRING(Template), SuffixLength), int64_t Template,
        int64_t SuffixLength)
FORWARD(mkdtemp, mkdtemp(STRING(Template)) ? Template : 0, int64_t Template)
LIBC_ALIAS(mkstemp64, mkstemp);

/// By way of mkstemp, as the linker warns of each use of mktemp and tmpnam.
static bool findUnusedName(char *Template) {
  const int File = mkstemp(Template);
  return File >= 0 && close(File) == 0 && unlink(Template) == 0;
}

int64_t LIBC(mktemp, int64_t Template) {
  WITH_ERRNO;
  char *Name = STRING(Template);
  if (!findUnusedName(Name))
    *Name = 0;
  return Template;
}

int64_t LIBC(tmpnam, int64_t Buffer) {
  char Name[] = P_tmpdir "/fileXXXXXX";
  if (!findUnusedName(Name))
    return 0;
  if (!Buffer)
    Buffer = staticObject(Memory, Where, &STATE->TemporaryName, L_tmpnam);
  return deliver(Memory, Where, Buffer, Name, sizeof Name);
}

int64_t LIBC(realpath, int64_t Path, int64_t Buffer) {
  WITH_ERRNO;
  char Whole[PATH_MAX];
  if (!realpath(STRING_OR_NULL(Path), Whole))
    return 0;
  return Buffer ? deliver(Memory, Where, Buffer, Whole, strlen(Whole) + 1)
                : newString(Memory, Where, Whole, strlen(Whole));
}
