// The loops of C that count down or bisect keep no check, whatever the type.
// REQUIRES: cimport
// RUN: floey-from-c --function=run %s -o %t.fly 2> %t.warnings
// RUN: floey-cc -c -Rpass-missed=bounds %t.fly -o %t.o 2>&1 | count 0
// RUN: floey-cc -c -fno-reduce -Rpass-missed=bounds %t.fly -o %t.o 2>&1 \
// RUN:   | count 0

static int a[100];

#define UNSIGNED(T)                                                            \
  for (T i = (T)n - 1; i != (T)(-1); i--)                                      \
    a[i] += 1;                                                                 \
  for (T m = n + 1, i = m - 1; i < m; i--)                                     \
    a[i] += 2;

#define ANY(T)                                                                 \
  for (T i = n + 2; i-- > 0;)                                                  \
    a[i] += 3;                                                                 \
  for (T i = n + 3; i--;)                                                      \
    a[i] += 4;                                                                 \
  for (T low = 0, high = n + 4; low < high;) {                                 \
    T mid = (low + high) / 2;                                                  \
    if (a[mid] < 7)                                                            \
      low = mid + 1;                                                           \
    else                                                                       \
      a[0] = high = mid;                                                       \
  }                                                                            \
  for (T low = 0, high = n + 5; high - low > 1;) {                             \
    T mid = low + (high - low) / 2;                                            \
    if (a[mid] < 8)                                                            \
      low = mid;                                                               \
    else                                                                       \
      a[1] = high = mid;                                                       \
  }                                                                            \
  for (T low = 0, left = n + 6; left > 0;) {                                   \
    T half = left / 2;                                                         \
    if (a[low + half] < 9) {                                                   \
      low += half + 1;                                                         \
      left -= half + 1;                                                        \
    } else                                                                     \
      a[2] = left = half;                                                      \
  }

void run(int Kind, long n) {
  if (Kind == 0) {
    UNSIGNED(unsigned char)
  } else if (Kind == 1) {
    UNSIGNED(unsigned short)
  } else if (Kind == 2) {
    UNSIGNED(unsigned)
    ANY(unsigned)
  } else if (Kind == 3) {
    UNSIGNED(unsigned long)
    ANY(unsigned long)
  } else if (Kind == 4) {
    ANY(short)
  } else if (Kind == 5) {
    ANY(int)
  } else {
    ANY(long)
  }
}
