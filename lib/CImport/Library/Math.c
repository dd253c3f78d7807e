// What math.h has apart from the built-in `libm`: the macros, and the functions
// that take pointers or give integers.

double copysign(double, double), exp2(double), fabs(double), logb(double);
double cos(double), sin(double), rint(double), round(double), trunc(double);

#define INF __builtin_inf()
int isnan(double x) { return x != x; }
int isinf(double x) { return fabs(x) == INF; }
int isnanf(float x) { return isnan(x); }
int finite(double x) { return fabs(x) < INF; }
static int isinf_sign(double x) { return x == INF ? 1 : x == -INF ? -1 : 0; }
static int isfinite(double x) { return fabs(x) < INF; }
static int signbit(double x) { return copysign(1, x) < 0; }
static int isgreater(double x, double y) { return x > y; }
static int isgreaterequal(double x, double y) { return x >= y; }
static int isless(double x, double y) { return x < y; }
static int islessequal(double x, double y) { return x <= y; }
static int islessgreater(double x, double y) { return x < y || x > y; }
static int isunordered(double x, double y) { return x != x || y != y; }

// The steps are exact but for the last, so a tiny result is rounded once.
double ldexp(double x, int n) {
  for (int i = 0; i < 3 && n > 1000; i++)
    x *= 0x1p1000, n -= 1000;
  for (int i = 0; i < 3 && n < -1000; i++)
    x *= 0x1p-900, n += 900;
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

void sincos(double x, double *sine, double *cosine) {
  *sine = sin(x), *cosine = cos(x);
}

// Out of range, x86 gives the least integer where others saturate.
#if defined __x86_64__ || defined __i386__
#define ILOGB_ZERO (-__INT_MAX__ - 1)
#define ILOGB_NAN (-__INT_MAX__ - 1)
#define TO_INTEGER(type, max, x)                                               \
  double r = x;                                                                \
  return fabs(r) < max + 1.0 ? (type)r : -max - 1;
#else
#define ILOGB_ZERO (-__INT_MAX__)
#define ILOGB_NAN __INT_MAX__
#define TO_INTEGER(type, max, x) return x;
#endif

#define FOR_EACH_PRECISION(real, f, least)                                     \
  static int isnormal##f(real x) { return isfinite(x) && fabs(x) >= least; }   \
  static int fpclassify##f(int nan, int inf, int normal, int tiny, int zero,   \
                           real x) {                                           \
    return x != x           ? nan                                              \
           : isinf(x)       ? inf                                              \
           : isnormal##f(x) ? normal                                           \
           : x != 0         ? tiny                                             \
                            : zero;                                            \
  }                                                                            \
  int ilogb##f(real x) {                                                       \
    return x != x     ? ILOGB_NAN                                              \
           : x == 0   ? ILOGB_ZERO                                             \
           : isinf(x) ? __INT_MAX__                                            \
                      : (int)logb(x);                                          \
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
