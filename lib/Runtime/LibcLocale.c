// locale.h and langinfo.h.

#include "LibcState.h"

#include <langinfo.h>
#include <locale.h>

static void noteRadix(struct FloeyLibc *State) {
  State->HasNumericLocale = strcmp(nl_langinfo(RADIXCHAR), ".") != 0;
}

int64_t LIBC(setlocale, int64_t Category, int64_t Name) {
  WITH_ERRNO;
  const int64_t Chosen = KEEP(setlocale(Category, STRING_OR_NULL(Name)));
  noteRadix(STATE);
  return Chosen;
}

#define LOCALE(Number) floeyHandleOf(Memory, Where, LocaleHandle, Number)

/// glibc would go on using a locale that has been freed.
static int closeLocale(struct Handle *Open) {
  if (uselocale(NULL) == Open->Object)
    uselocale(LC_GLOBAL_LOCALE);
  freelocale(Open->Object);
  return 0;
}

void LIBC(freelocale, int64_t Locale) {
  floeyCloseHandle(LOCALE(Locale));
  noteRadix(Memory->Libc);
}

int64_t LIBC(newlocale, int64_t Categories, int64_t Name, int64_t Base) {
  WITH_ERRNO;
  const char *Text = STRING(Name);
  locale_t Copy = Base ? duplocale(LOCALE(Base)->Object) : NULL;
  locale_t Made = Base && !Copy ? NULL : newlocale(Categories, Text, Copy);
  if (Copy && !Made)
    freelocale(Copy);
  if (Base && Made)
    floeyLibc_freelocale(Memory, Where, Base);
  return floeyOpenHandle(Memory, Where, LocaleHandle,
                         (struct Handle){.Object = Made, .Close = closeLocale});
}

int64_t LIBC(uselocale, int64_t Locale) {
  const int64_t Global = (int64_t)LC_GLOBAL_LOCALE;
  struct FloeyLibc *State = STATE;
  const int64_t Before = State->Locale ? State->Locale : Global;
  if (Locale) {
    uselocale(Locale == Global ? LC_GLOBAL_LOCALE : LOCALE(Locale)->Object);
    State->Locale = Locale;
    noteRadix(State);
  }
  return Before;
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
