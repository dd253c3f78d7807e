// regex.h. The program's regex_t holds only a handle and re_nsub.

#include "LibcState.h"

#include <regex.h>

static int closeRegex(struct Handle *Open) {
  regfree(Open->Object);
  return 0;
}

int64_t LIBC(regcomp, int64_t Regex, int64_t Pattern, int64_t Flags) {
  char *Result = SPAN(Regex, sizeof(regex_t));
  const char *Text = STRING(Pattern);
  memset(Result + offsetof(regex_t, re_nsub), 0, sizeof(size_t));
  regex_t *Compiled = malloc(sizeof *Compiled);
  const int Error = Compiled ? regcomp(Compiled, Text, Flags) : REG_ESPACE;
  if (Error) {
    free(Compiled);
    storeWord(Memory, Where, Regex, 0);
    return Error;
  }
  memcpy(Result + offsetof(regex_t, re_nsub), &Compiled->re_nsub,
         sizeof(size_t));
  const int64_t Number = floeyOpenHandle(Memory, Where, RegexHandle,
                                         (struct Handle){.Object = Compiled,
                                                         .Close = closeRegex,
                                                         .Extra = Compiled});
  storeWord(Memory, Where, Regex, Number);
  return Number ? 0 : REG_ESPACE;
}

int64_t LIBC(regexec, int64_t Regex, int64_t Text, int64_t Count,
             int64_t Matches, int64_t Flags) {
  const regex_t *Compiled =
      floeyHandleOf(Memory, Where, RegexHandle, loadWord(Memory, Where, Regex))
          ->Object;
  const size_t Bytes =
      Compiled->__no_sub ? 0 : bytesOf(Count, sizeof(regmatch_t));
  SPAN(Matches, Bytes);
  // glibc reads the matches that it has written, so they must not lie in the
  // text.
  regmatch_t *Found =
      (regmatch_t *)floeyScratch(Memory, Where, Bytes + sizeof *Found);
  const char *Start;
  if (Flags & REG_STARTEND) {
    memcpy(Found, SPAN(Matches, sizeof *Found), sizeof *Found);
    if (Found->rm_so < 0 || Found->rm_eo < Found->rm_so)
      return REG_NOMATCH;
    Start = SPAN(Text, Found->rm_eo);
  } else {
    Start = STRING(Text);
  }
  const int Result =
      regexec(Compiled, Start, Bytes / sizeof *Found, Found, Flags);
  if (Result == 0)
    deliver(Memory, Where, Matches, Found, Bytes);
  return Result;
}

void LIBC(regfree, int64_t Regex) {
  const int64_t Number = loadWord(Memory, Where, Regex);
  if (Number)
    floeyCloseHandle(floeyHandleOf(Memory, Where, RegexHandle, Number));
  storeWord(Memory, Where, Regex, 0);
}

int64_t LIBC(regerror, int64_t Error, int64_t Regex, int64_t Buffer,
             int64_t Size) {
  (void)Regex;
  if (Error < 0 || Error > REG_ERPAREN)
    FAIL("%d is no error of a regular expression", (int)Error);
  size_t Limit = Size;
  char *Landing = landingFor(Memory, Where, Buffer, &Limit);
  const size_t Needed = regerror(Error, NULL, Landing, Limit);
  deliver(Memory, Where, Buffer, Landing, smaller(Needed, Limit));
  return (int64_t)Needed;
}
