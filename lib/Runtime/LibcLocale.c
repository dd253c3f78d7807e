// locale.h and langinfo.h.

#include "LibcState.h"

#include <langinfo.h>
#include <locale.h>

int64_t LIBC(setlocale, int64_t Category, int64_t Name) {
  WITH_ERRNO;
  const int64_t Chosen = KEEP(setlocale(Category, STRING_OR_NULL(Name)));
  STATE->HasNumericLocale = strcmp(nl_langinfo(RADIXCHAR), ".") != 0;
  return Chosen;
}

int64_t LIBC(localeconv) {
  struct lconv Conventions = *localeconv();
  // Its strings come first.
  for (size_t At = 0; At < offsetof(struct lconv, int_frac_digits);
       At += sizeof(char *)) {
    char **Member = (char **)((char *)&Conventions + At);
    *Member = (char *)KEEP(*Member);
  }
  return deliver(
      Memory, Where,
      staticObject(Memory, Where, &STATE->Conventions, sizeof Conventions),
      &Conventions, sizeof Conventions);
}

/// glibc's further items include numbers and tables.
int64_t LIBC(nl_langinfo, int64_t Item) {
  if (Item != CODESET && Item != RADIXCHAR && Item != THOUSEP &&
      Item != YESEXPR && Item != NOEXPR && Item != CRNCYSTR &&
      (Item < ABDAY_1 || Item > T_FMT_AMPM))
    FAIL("the item %#x of nl_langinfo is not supported", (unsigned)Item);
  return KEEP(nl_langinfo(Item));
}
