// The strings of string.h, atoi and printing, on typed arrays.

#include "Library.h"

// NOLINTBEGIN(bugprone-*)
int fprintf(void *, const char *, ...);
int isspace(int), isdigit(int);

/* Only a write to stderr can fail and go on, so only its copies test for it. */
#define PRINT_STRING(print, FAILS)                                             \
  static int print##_text(void *stream, const char *text) {                    \
    if (!text)                                                                 \
      return fprintf(stream, "(null)");                                        \
    int n = 0;                                                                 \
    while (text[n])                                                            \
      if (FAILS(fprintf(stream, "%c", text[n++])))                             \
        return -1;                                                             \
    return n;                                                                  \
  }                                                                            \
  static int print##_field(void *stream, const char *text, int width,          \
                           int precision) {                                    \
    if (!text && precision >= 0 && precision < 6)                              \
      return fprintf(stream, "%*s", width, "");                                \
    if (!text)                                                                 \
      return fprintf(stream, "%*s", width, "(null)");                          \
    int n = 0, padding = 0;                                                    \
    while ((precision < 0 || n < precision) && text[n])                        \
      n++;                                                                     \
    if (width > n)                                                             \
      padding = fprintf(stream, "%*s", width - n, "");                         \
    for (int i = 0; i < n; i++)                                                \
      if (FAILS(fprintf(stream, "%c", text[i])))                               \
        return -1;                                                             \
    if (-width > n)                                                            \
      padding = fprintf(stream, "%*s", -width - n, "");                        \
    if (FAILS(padding))                                                        \
      return -1;                                                               \
    return n + padding;                                                        \
  }
#define NEVER(count) (count, 0)
#define IF_NEGATIVE(count) (count < 0)
PRINT_STRING(print, NEVER)
PRINT_STRING(eprint, IF_NEGATIVE)

size_t strlen(const char *s) {
  size_t n = 0;
  while (s[n])
    n++;
  return n;
}
int strcmp(const char *s, const char *t) {
  for (; *s && *s == *t; s++)
    t++;
  return (byte)*s - (byte)*t;
}
int strncmp(const char *s, const char *t, size_t n) {
  for (size_t i = 0; i < n; i++)
    if (s[i] != t[i] || !s[i])
      return (byte)s[i] - (byte)t[i];
  return 0;
}
int memcmp(const byte *s, const byte *t, size_t n) {
  for (size_t i = 0; i < n; i++)
    if (s[i] != t[i])
      return s[i] - t[i];
  return 0;
}
char *strcpy(char *to, const char *from) {
  for (size_t i = 0; (to[i] = from[i]); i++) {
  }
  return to;
}
char *strncpy(char *to, const char *from, size_t n) {
  for (size_t i = 0; i < n; i++)
    if ((to[i] = *from))
      from++;
  return to;
}
char *strcat(char *to, const char *from) {
  strcpy(to + strlen(to), from);
  return to;
}
char *strncat(char *to, const char *from, size_t n) {
  char *end = to + strlen(to);
  for (; n && *from; n--)
    *end++ = *from++;
  *end = 0;
  return to;
}
char *strchr(char *s, int c) {
  for (; *s != (char)c; s++)
    if (!*s)
      return 0;
  return s;
}
char *strrchr(char *s, int c) {
  char *last = 0;
  do {
    if (*s == (char)c)
      last = s;
  } while (*s++);
  return last;
}
char *strstr(char *s, const char *part) {
  for (size_t n = strlen(part); strncmp(s, part, n); s++)
    if (!*s)
      return 0;
  return s;
}

long long atoll(const char *s) {
  while (isspace(*s))
    s++;
  int negative = *s == '-';
  if (negative || *s == '+')
    s++;
  unsigned long long n = 0,
                     limit = __LONG_LONG_MAX__ + (unsigned long long)negative;
  while (isdigit(*s)) {
    int digit = *s++ - '0';
    n = n > __LONG_LONG_MAX__ / 10 || n * 10 + digit > limit ? limit
                                                             : n * 10 + digit;
  }
  return negative ? -n : n;
}
long atol(const char *s) {
  long long n = atoll(s);
  if (sizeof(long) == sizeof n || n == (long)n)
    return n;
  return n < 0 ? -__LONG_MAX__ - 1 : __LONG_MAX__;
}
int atoi(const char *s) { return atol(s); }
// NOLINTEND(bugprone-*)
