// string.h, strings.h and libgen.h. A search or comparison that ends within an
// object is no error, whatever limit it was given.

#define _GNU_SOURCE
#include "LibcState.h"

#include <strings.h>

/// Most objects that hold a string end with a zero. glibc can then be trusted
/// with it, and the hot entries leave every other case to a function of its
/// own.
static bool endsWithZero(struct FloeyMemory *Memory, int64_t Text) {
  const uint32_t Start = floeyStartOf(Text), Size = *floeySizeAt(Memory, Start);
  return (uint32_t)Text - Start < Size &&
         *floeyAddressOf(Memory, Start + Size - 1) == 0;
}

int64_t LIBC(strlen, int64_t Text) {
  return (int64_t)(endsWithZero(Memory, Text)
                       ? strlen(floeyAddressOf(Memory, Text))
                       : floeyStringLength(Memory, Where, Text));
}

int64_t LIBC(strnlen, int64_t Text, int64_t Limit) {
  return (int64_t)boundedLength(Memory, Where, Text, Limit);
}

//===--- Comparing --------------------------------------------------------===//

/// For two objects that are equal as far as both go.
FLOEY_NORETURN static void failShorter(struct FloeyMemory *Memory,
                                       const char *Where, int64_t A,
                                       int64_t B) {
  failPastEnd(Memory, Where,
              floeyRoomAt(Memory, A) <= floeyRoomAt(Memory, B) ? A : B);
}

static size_t commonRoom(struct FloeyMemory *Memory, int64_t A, int64_t B) {
  return smaller(floeyRoomAt(Memory, A), floeyRoomAt(Memory, B));
}

NOINLINE static int64_t compareShort(struct FloeyMemory *Memory,
                                     const char *Where, int64_t A, int64_t B) {
  const int Order = memcmp(floeyAddressOf(Memory, A), floeyAddressOf(Memory, B),
                           commonRoom(Memory, A, B));
  if (Order == 0)
    failShorter(Memory, Where, A, B);
  return Order;
}

int64_t LIBC(memcmp, int64_t A, int64_t B, int64_t Count) {
  if (!holds(Memory, A, Count) || !holds(Memory, B, Count))
    return Count ? compareShort(Memory, Where, A, B) : 0;
  return memcmp(floeyAddressOf(Memory, A), floeyAddressOf(Memory, B), Count);
}
LIBC_ALIAS(bcmp, memcmp);

NOINLINE static int64_t
compareStrings(struct FloeyMemory *Memory, const char *Where, int64_t A,
               int64_t B, size_t Limit,
               int (*Compare)(const char *, const char *, size_t)) {
  const size_t Room = commonRoom(Memory, A, B);
  const char *Left = floeyAddressOf(Memory, A);
  const int Order =
      Compare(Left, floeyAddressOf(Memory, B), smaller(Room, Limit));
  if (Order == 0 && Limit > Room &&
      (Room == 0 || (Left[Room - 1] && !memchr(Left, 0, Room))))
    failShorter(Memory, Where, A, B);
  return Order;
}

int64_t LIBC(strncmp, int64_t A, int64_t B, int64_t Limit) {
  if (!endsWithZero(Memory, A) || !endsWithZero(Memory, B))
    return compareStrings(Memory, Where, A, B, Limit, strncmp);
  const unsigned char *Left = (unsigned char *)floeyAddressOf(Memory, A),
                      *Right = (unsigned char *)floeyAddressOf(Memory, B);
  // Most comparisons end at the first byte, which needs no call.
  if (Limit && *Left != *Right)
    return *Left - *Right;
  return Limit == -1 ? strcmp((const char *)Left, (const char *)Right)
                     : strncmp((const char *)Left, (const char *)Right, Limit);
}

int64_t LIBC(strcmp, int64_t A, int64_t B) {
  return floeyLibc_strncmp(Memory, Where, A, B, -1);
}
int64_t LIBC(strncasecmp, int64_t A, int64_t B, int64_t Limit) {
  return compareStrings(Memory, Where, A, B, Limit, strncasecmp);
}
int64_t LIBC(strcasecmp, int64_t A, int64_t B) {
  return compareStrings(Memory, Where, A, B, SIZE_MAX, strncasecmp);
}
int64_t LIBC(strcoll, int64_t A, int64_t B) {
  return strcoll(STRING(A), STRING(B));
}
int64_t LIBC(strverscmp, int64_t A, int64_t B) {
  return strverscmp(STRING(A), STRING(B));
}

int64_t LIBC(strxfrm, int64_t To, int64_t From, int64_t Size) {
  const char *Text = STRING(From);
  const size_t Length = strxfrm(NULL, Text, 0);
  char *Key = floeyScratch(Memory, Where, Length + 1);
  strxfrm(Key, Text, Length + 1);
  deliver(Memory, Where, To, Key, smaller(Length + 1, Size));
  return (int64_t)Length;
}

//===--- Searching --------------------------------------------------------===//

int64_t LIBC(memchr, int64_t Start, int64_t Byte, int64_t Count) {
  const size_t Room = floeyRoomAt(Memory, Start);
  const char *Found =
      memchr(floeyAddressOf(Memory, Start), Byte, smaller(Room, Count));
  if (!Found && (size_t)Count > Room)
    failPastEnd(Memory, Where, Start);
  return floeyPointerAt(Memory, Start, Found);
}

int64_t LIBC(rawmemchr, int64_t Start, int64_t Byte) {
  return floeyLibc_memchr(Memory, Where, Start, Byte, -1);
}

int64_t LIBC(memrchr, int64_t Start, int64_t Byte, int64_t Count) {
  return floeyPointerAt(Memory, Start,
                        memrchr(SPAN(Start, Count), Byte, Count));
}

int64_t LIBC(memmem, int64_t Start, int64_t Count, int64_t Part, int64_t Size) {
  return floeyPointerAt(
      Memory, Start, memmem(SPAN(Start, Count), Count, SPAN(Part, Size), Size));
}

/// Finding a string's end first would make a walk through a long text
/// quadratic. So a zero stands in for the last byte of its object during a
/// search.
struct Sentinel {
  char *Text, *Last, Hidden;
};

static struct Sentinel placeSentinel(struct FloeyMemory *Memory,
                                     const char *Where, int64_t Text) {
  const size_t Room = floeyRoomAt(Memory, Text);
  if (Room == 0)
    failPastEnd(Memory, Where, Text);
  char *Start = floeyAddressOf(Memory, Text), *Last = Start + Room - 1;
  const char Hidden = *Last;
  if (Hidden)
    *Last = 0;
  return (struct Sentinel){Start, Last, Hidden};
}

/// Tells whether a search that stopped at \p Stop stopped only for the
/// sentinel.
static bool removeSentinel(struct Sentinel S, const char *Stop) {
  if (S.Hidden)
    *S.Last = S.Hidden;
  return S.Hidden && Stop == S.Last;
}

int64_t LIBC(strchrnul, int64_t Text, int64_t Byte) {
  const struct Sentinel S = placeSentinel(Memory, Where, Text);
  const char *Stop = strchrnul(S.Text, Byte);
  if (removeSentinel(S, Stop) && S.Hidden != (char)Byte)
    failPastEnd(Memory, Where, Text);
  return Text + (Stop - S.Text);
}

NOINLINE static int64_t findSlowly(struct FloeyMemory *Memory,
                                   const char *Where, int64_t Text,
                                   int64_t Byte) {
  const int64_t Stop = floeyLibc_strchrnul(Memory, Where, Text, Byte);
  return *floeyAddressOf(Memory, Stop) == (char)Byte ? Stop : 0;
}

int64_t LIBC(strchr, int64_t Text, int64_t Byte) {
  if (!endsWithZero(Memory, Text))
    return findSlowly(Memory, Where, Text, Byte);
  const char *Start = floeyAddressOf(Memory, Text),
             *Found = strchr(Start, Byte);
  return Found ? Text + (Found - Start) : 0;
}
LIBC_ALIAS(index, strchr);

int64_t LIBC(strrchr, int64_t Text, int64_t Byte) {
  return floeyPointerAt(Memory, Text, strrchr(STRING(Text), Byte));
}
LIBC_ALIAS(rindex, strrchr);

static int64_t spanOf(struct FloeyMemory *Memory, const char *Where,
                      int64_t Text, int64_t Set, bool IsInSet) {
  const char *Bytes = STRING(Set);
  const struct Sentinel S = placeSentinel(Memory, Where, Text);
  const size_t Length =
      IsInSet ? strspn(S.Text, Bytes) : strcspn(S.Text, Bytes);
  if (removeSentinel(S, S.Text + Length) &&
      (strchr(Bytes, S.Hidden) != NULL) == IsInSet)
    failPastEnd(Memory, Where, Text);
  return (int64_t)Length;
}

int64_t LIBC(strspn, int64_t Text, int64_t Set) {
  return spanOf(Memory, Where, Text, Set, true);
}
int64_t LIBC(strcspn, int64_t Text, int64_t Set) {
  return spanOf(Memory, Where, Text, Set, false);
}

int64_t LIBC(strpbrk, int64_t Text, int64_t Set) {
  const int64_t Stop = Text + spanOf(Memory, Where, Text, Set, false);
  return *floeyAddressOf(Memory, Stop) ? Stop : 0;
}

static int64_t findPart(struct FloeyMemory *Memory, const char *Where,
                        int64_t Text, int64_t Part,
                        char *(*Find)(const char *, const char *)) {
  const char *Wanted = STRING(Part);
  const struct Sentinel S = placeSentinel(Memory, Where, Text);
  const char *Found = Find(S.Text, Wanted);
  if (removeSentinel(S, Found ? NULL : S.Last))
    floeyStringLength(Memory, Where, Text);
  return floeyPointerAt(Memory, Text, Found);
}

int64_t LIBC(strstr, int64_t Text, int64_t Part) {
  return findPart(Memory, Where, Text, Part, strstr);
}
int64_t LIBC(strcasestr, int64_t Text, int64_t Part) {
  return findPart(Memory, Where, Text, Part, strcasestr);
}

//===--- Splitting --------------------------------------------------------===//

/// Ends \p Text at the first byte of \p Set. Gives what follows that, or 0 and
/// the \p End of the text if there is none.
static int64_t cut(struct FloeyMemory *Memory, const char *Where, int64_t Text,
                   int64_t Set, int64_t *End) {
  *End = Text + spanOf(Memory, Where, Text, Set, false);
  char *Stop = floeyAddressOf(Memory, *End);
  if (!*Stop)
    return 0;
  *Stop = 0;
  return *End + 1;
}

static int64_t nextToken(struct FloeyMemory *Memory, const char *Where,
                         int64_t Text, int64_t Set, int64_t *Rest) {
  Text += spanOf(Memory, Where, Text, Set, true);
  const bool IsEmpty = *floeyAddressOf(Memory, Text) == 0;
  const int64_t After = cut(Memory, Where, Text, Set, Rest);
  if (After)
    *Rest = After;
  return IsEmpty ? 0 : Text;
}

int64_t LIBC(strtok, int64_t Text, int64_t Set) {
  int64_t *Rest = &STATE->NextToken;
  return nextToken(Memory, Where, Text ? Text : *Rest, Set, Rest);
}

int64_t LIBC(strtok_r, int64_t Text, int64_t Set, int64_t Variable) {
  int64_t Rest = Text ? Text : loadWord(Memory, Where, Variable);
  const int64_t Token = nextToken(Memory, Where, Rest, Set, &Rest);
  storeWord(Memory, Where, Variable, Rest);
  return Token;
}

int64_t LIBC(strsep, int64_t Variable, int64_t Set) {
  const int64_t Text = loadWord(Memory, Where, Variable);
  int64_t End;
  if (Text)
    storeWord(Memory, Where, Variable, cut(Memory, Where, Text, Set, &End));
  return Text;
}

/// That of string.h. libgen.h renames its own to __xpg_basename.
int64_t LIBC(basename, int64_t Path) {
  const int64_t Slash = floeyLibc_strrchr(Memory, Where, Path, '/');
  return Slash ? Slash + 1 : Path;
}

char *xpgBasename(char *) __asm__("__xpg_basename");
char *dirname(char *);

/// \p Split gives a part of the path, or a constant.
static int64_t splitPath(struct FloeyMemory *Memory, const char *Where,
                         int64_t Path, char *(*Split)(char *)) {
  char *Text = STRING_OR_NULL(Path);
  const char *Part = Split(Text);
  return (uintptr_t)Part - (uintptr_t)Text < floeyRoomAt(Memory, Path)
             ? Path + (Part - Text)
             : KEEP(Part);
}

int64_t LIBC(__xpg_basename, int64_t Path) {
  return splitPath(Memory, Where, Path, xpgBasename);
}
int64_t LIBC(dirname, int64_t Path) {
  return splitPath(Memory, Where, Path, dirname);
}

//===--- Copying ----------------------------------------------------------===//

static int64_t copy(struct FloeyMemory *Memory, const char *Where, int64_t To,
                    int64_t From, size_t Count) {
  return deliver(Memory, Where, To, SPAN(From, Count), Count);
}

int64_t LIBC(mempcpy, int64_t To, int64_t From, int64_t Count) {
  return copy(Memory, Where, To, From, Count) + Count;
}
void LIBC(bcopy, int64_t From, int64_t To, int64_t Count) {
  copy(Memory, Where, To, From, Count);
}
void LIBC(bzero, int64_t To, int64_t Count) {
  memset(SPAN(To, Count), 0, Count);
}
LIBC_ALIAS(explicit_bzero, bzero);

int64_t LIBC(memccpy, int64_t To, int64_t From, int64_t Byte, int64_t Count) {
  const int64_t Last = floeyLibc_memchr(Memory, Where, From, Byte, Count);
  const int64_t End = floeyLibc_mempcpy(Memory, Where, To, From,
                                        Last ? Last + 1 - From : Count);
  return Last ? End : 0;
}

/// Copies \p Length checked bytes and a zero, and gives the place of the zero.
static int64_t copyString(struct FloeyMemory *Memory, const char *Where,
                          int64_t To, int64_t From, size_t Length) {
  ((char *)memmove(SPAN(To, Length + 1), floeyAddressOf(Memory, From),
                   Length))[Length] = 0;
  return To + (int64_t)Length;
}

NOINLINE int64_t LIBC(stpcpy, int64_t To, int64_t From) {
  return copyString(Memory, Where, To, From,
                    floeyStringLength(Memory, Where, From));
}

int64_t LIBC(strcpy, int64_t To, int64_t From) {
  if (endsWithZero(Memory, From) && floeyStartOf(To) != floeyStartOf(From) &&
      holds(Memory, To, floeyRoomAt(Memory, From)))
    strcpy(floeyAddressOf(Memory, To), floeyAddressOf(Memory, From));
  else
    floeyLibc_stpcpy(Memory, Where, To, From);
  return To;
}

int64_t LIBC(stpncpy, int64_t To, int64_t From, int64_t Count) {
  const size_t Length = boundedLength(Memory, Where, From, Count);
  char *Target = memmove(SPAN(To, Count), floeyAddressOf(Memory, From), Length);
  memset(Target + Length, 0, Count - Length);
  return To + (int64_t)Length;
}

int64_t LIBC(strncpy, int64_t To, int64_t From, int64_t Count) {
  floeyLibc_stpncpy(Memory, Where, To, From, Count);
  return To;
}

int64_t LIBC(strncat, int64_t To, int64_t From, int64_t Limit) {
  const int64_t End = To + (int64_t)floeyStringLength(Memory, Where, To);
  copyString(Memory, Where, End, From,
             boundedLength(Memory, Where, From, Limit));
  return To;
}

int64_t LIBC(strcat, int64_t To, int64_t From) {
  return floeyLibc_strncat(Memory, Where, To, From, -1);
}

int64_t LIBC(strndup, int64_t Text, int64_t Limit) {
  return newString(Memory, Where, floeyAddressOf(Memory, Text),
                   boundedLength(Memory, Where, Text, Limit));
}

int64_t LIBC(strdup, int64_t Text) {
  return floeyLibc_strndup(Memory, Where, Text, -1);
}

//===--- Messages ---------------------------------------------------------===//

int64_t LIBC(strerror, int64_t Error) { return KEEP(strerror(Error)); }
int64_t LIBC(strsignal, int64_t Signal) { return KEEP(strsignal(Signal)); }

/// POSIX's strerror_r, by its symbol. GNU's has the same name in C, and another
/// type of result.
int xpgStrerror(int, char *, size_t) __asm__("__xpg_strerror_r");

int64_t LIBC(__xpg_strerror_r, int64_t Error, int64_t Buffer, int64_t Size) {
  return xpgStrerror(Error, SPAN(Buffer, Size), Size);
}
