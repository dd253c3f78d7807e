// The functions of the C library that are translated like the program's own,
// and so are specialised to the arrays that they get. Their results are glibc's
// in the "C" locale, also where the standard allows others.

#include "Sources.h"

const char *const floey::cimport::LibraryText = R"c(
typedef __SIZE_TYPE__ size_t;
typedef unsigned char byte;
int fprintf(void *, const char *, ...);
double copysign(double, double), exp2(double), fabs(double), logb(double);
double rint(double), round(double), trunc(double);

/* Only a write to stderr can fail and go on, so only its copies test for it. */
#define PRINT_STRING(print, FAILS)                                             \
  static int print##_text(void *stream, const char *text) {                    \
    if (!text) return fprintf(stream, "(null)");                               \
    int n = 0;                                                                 \
    while (text[n])                                                            \
      if (FAILS(fprintf(stream, "%c", text[n++]))) return -1;                  \
    return n;                                                                  \
  }                                                                            \
  static int print##_field(void *stream, const char *text, int width,          \
                           int precision) {                                    \
    if (!text && precision >= 0 && precision < 6)                              \
      return fprintf(stream, "%*s", width, "");                                \
    if (!text) return fprintf(stream, "%*s", width, "(null)");                 \
    int n = 0, padding = 0;                                                    \
    while ((precision < 0 || n < precision) && text[n]) n++;                   \
    if (width > n) padding = fprintf(stream, "%*s", width - n, "");            \
    for (int i = 0; i < n; i++)                                                \
      if (FAILS(fprintf(stream, "%c", text[i]))) return -1;                    \
    if (-width > n) padding = fprintf(stream, "%*s", -width - n, "");          \
    if (FAILS(padding)) return -1;                                             \
    return n + padding;                                                        \
  }
#define NEVER(count) (count, 0)
#define IF_NEGATIVE(count) (count < 0)
PRINT_STRING(print, NEVER)
PRINT_STRING(eprint, IF_NEGATIVE)

size_t strlen(const char *s) {
  size_t n = 0;
  while (s[n]) n++;
  return n;
}
int strcmp(const char *s, const char *t) {
  for (; *s && *s == *t; s++) t++;
  return (byte)*s - (byte)*t;
}
int strncmp(const char *s, const char *t, size_t n) {
  for (size_t i = 0; i < n; i++)
    if (s[i] != t[i] || !s[i]) return (byte)s[i] - (byte)t[i];
  return 0;
}
int memcmp(const byte *s, const byte *t, size_t n) {
  for (size_t i = 0; i < n; i++)
    if (s[i] != t[i]) return s[i] - t[i];
  return 0;
}
char *strcpy(char *to, const char *from) {
  for (size_t i = 0; (to[i] = from[i]); i++) {}
  return to;
}
char *strncpy(char *to, const char *from, size_t n) {
  for (size_t i = 0; i < n; i++)
    if ((to[i] = *from)) from++;
  return to;
}
char *strcat(char *to, const char *from) {
  strcpy(to + strlen(to), from);
  return to;
}
char *strncat(char *to, const char *from, size_t n) {
  char *end = to + strlen(to);
  for (; n && *from; n--) *end++ = *from++;
  *end = 0;
  return to;
}
char *strchr(char *s, int c) {
  for (; *s != (char)c; s++)
    if (!*s) return 0;
  return s;
}
char *strrchr(char *s, int c) {
  char *last = 0;
  do {
    if (*s == (char)c) last = s;
  } while (*s++);
  return last;
}
char *strstr(char *s, const char *part) {
  for (size_t n = strlen(part); strncmp(s, part, n); s++)
    if (!*s) return 0;
  return s;
}

#define IN(first, last) (c >= first && c <= last)
#define LETTER (IN('a', 'z') || IN('A', 'Z'))
#define CLASS(name, bit, test) int name(int c) { return test ? bit : 0; }
CLASS(isblank, 1, c == ' ' || c == '\t')
CLASS(iscntrl, 2, IN(0, 31) || c == 127)
CLASS(ispunct, 4, IN('!', '~') && !LETTER && !IN('0', '9'))
CLASS(isalnum, 8, LETTER || IN('0', '9'))
CLASS(isupper, 256, IN('A', 'Z'))
CLASS(islower, 512, IN('a', 'z'))
CLASS(isalpha, 1024, LETTER)
CLASS(isdigit, 2048, IN('0', '9'))
CLASS(isxdigit, 4096, IN('0', '9') || IN('a', 'f') || IN('A', 'F'))
CLASS(isspace, 8192, c == ' ' || IN('\t', '\r'))
CLASS(isprint, 16384, IN(' ', '~'))
CLASS(isgraph, 32768, IN('!', '~'))
int toupper(int c) { return IN('a', 'z') ? c - 32 : IN(-128, -2) ? c + 256 : c; }
int tolower(int c) { return IN('A', 'Z') ? c + 32 : IN(-128, -2) ? c + 256 : c; }

long long atoll(const char *s) {
  while (isspace(*s)) s++;
  int negative = *s == '-';
  if (negative || *s == '+') s++;
  unsigned long long n = 0, limit = __LONG_LONG_MAX__ + (unsigned long long)negative;
  while (isdigit(*s)) {
    int digit = *s++ - '0';
    n = n > __LONG_LONG_MAX__ / 10 || n * 10 + digit > limit ? limit : n * 10 + digit;
  }
  return negative ? -n : n;
}
long atol(const char *s) {
  long long n = atoll(s);
  if (sizeof(long) == sizeof n || n == (long)n) return n;
  return n < 0 ? -__LONG_MAX__ - 1 : __LONG_MAX__;
}
int atoi(const char *s) { return atol(s); }

#define INF __builtin_inf()
int isnan(double x) { return x != x; }
int isinf(double x) { return fabs(x) == INF; }
static int isinf_sign(double x) { return x == INF ? 1 : x == -INF ? -1 : 0; }
static int isfinite(double x) { return fabs(x) < INF; }
static int signbit(double x) { return copysign(1, x) < 0; }
static int isgreater(double x, double y) { return x > y; }
static int isgreaterequal(double x, double y) { return x >= y; }
static int isless(double x, double y) { return x < y; }
static int islessequal(double x, double y) { return x <= y; }
static int islessgreater(double x, double y) { return x < y || x > y; }
static int isunordered(double x, double y) { return x != x || y != y; }

/* The steps are exact but for the last, so a tiny result is rounded once. */
double ldexp(double x, int n) {
  for (int i = 0; i < 3 && n > 1000; i++) x *= 0x1p1000, n -= 1000;
  for (int i = 0; i < 3 && n < -1000; i++) x *= 0x1p-900, n += 900;
  return x * exp2(n > 1000 ? 1000 : n < -1000 ? -1000 : n);
}
double frexp(double x, int *exponent) {
  *exponent = x == 0 || !isfinite(x) ? 0 : (int)logb(x) + 1;
  return ldexp(x, -*exponent);
}
double scalbn(double x, int n) { return ldexp(x, n); }
float ldexpf(float x, int n) { return ldexp(x, n); }
float scalbnf(float x, int n) { return ldexp(x, n); }
float frexpf(float x, int *exponent) { return frexp(x, exponent); }

/* Out of range, x86 gives the least integer where others saturate. */
#if defined __x86_64__ || defined __i386__
#define ILOGB_ZERO (-__INT_MAX__ - 1)
#define ILOGB_NAN (-__INT_MAX__ - 1)
#define TO_INTEGER(type, max, x) double r = x; return fabs(r) < max + 1.0 ? (type)r : -max - 1;
#else
#define ILOGB_ZERO (-__INT_MAX__)
#define ILOGB_NAN __INT_MAX__
#define TO_INTEGER(type, max, x) return x;
#endif

#define FOR_EACH_PRECISION(real, f, least)                                     \
  static int isnormal##f(real x) { return isfinite(x) && fabs(x) >= least; }   \
  static int fpclassify##f(int nan, int inf, int normal, int tiny, int zero,   \
                           real x) {                                           \
    return x != x ? nan : isinf(x) ? inf : isnormal##f(x) ? normal             \
         : x != 0 ? tiny : zero;                                               \
  }                                                                            \
  int ilogb##f(real x) {                                                       \
    return x != x ? ILOGB_NAN : x == 0 ? ILOGB_ZERO                            \
         : isinf(x) ? __INT_MAX__ : (int)logb(x);                              \
  }                                                                            \
  real modf##f(real x, real *whole) {                                          \
    *whole = trunc(x);                                                         \
    return copysign(isinf(x) ? 0 : x - *whole, x);                             \
  }                                                                            \
  long lround##f(real x) { TO_INTEGER(long, __LONG_MAX__, round(x)) }          \
  long lrint##f(real x) { TO_INTEGER(long, __LONG_MAX__, rint(x)) }            \
  long long llround##f(real x) {                                               \
    TO_INTEGER(long long, __LONG_LONG_MAX__, round(x))                         \
  }                                                                            \
  long long llrint##f(real x) {                                                \
    TO_INTEGER(long long, __LONG_LONG_MAX__, rint(x))                          \
  }
FOR_EACH_PRECISION(double, , __DBL_MIN__)
FOR_EACH_PRECISION(float, f, __FLT_MIN__)
)c";
