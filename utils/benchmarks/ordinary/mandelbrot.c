// The twin of mandelbrot.fly.

#include <stdio.h>
#include <stdlib.h>

static long escapeTime(double cx, double cy, long limit) {
  double x = 0, y = 0;
  long k = 0;
  for (; k < limit && x * x + y * y <= 4; k++) {
    double nextX = x * x - y * y + cx;
    y = 2 * x * y + cy;
    x = nextX;
  }
  return k;
}

int main(int argc, char **argv) {
  if (argc != 3)
    return 2;
  long n = atol(argv[1]), limit = atol(argv[2]), total = 0;
  double step = 2.5 / (double)n;
  for (long i = 0; i < n; i++)
    for (long j = 0; j < n; j++)
      total += escapeTime((double)j * step - 2, (double)i * step - 1.25, limit);
  printf("%ld\n", total);
  return 0;
}
