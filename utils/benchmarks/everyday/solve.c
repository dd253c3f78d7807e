// The twin of solve.fly.

#include "../random.h"

#include <stdio.h>
#include <stdlib.h>

static void subtractScaled(double *to, const double *from, long length,
                           double factor) {
  for (long i = 0; i < length; i++)
    to[i] -= factor * from[i];
}

static double dot(const double *a, const double *b, long length) {
  double sum = 0;
  for (long i = 0; i < length; i++)
    sum += a[i] * b[i];
  return sum;
}

static double *solve(long n, double (*system)[n + 1]) {
  for (long k = 0; k < n; k++) {
    const double *pivot = system[k] + k;
    for (long i = k + 1; i < n; i++)
      subtractScaled(system[i] + k, pivot, n + 1 - k, system[i][k] / pivot[0]);
  }
  double *x = calloc(n, sizeof(double));
  for (long i = n - 1; i >= 0; i--) {
    const double *row = system[i];
    x[i] = (row[n] - dot(row + i + 1, x + i + 1, n - i - 1)) / row[i];
  }
  return x;
}

int main(int argc, char **argv) {
  if (argc != 2)
    return 2;
  long n = atol(argv[1]);
  double (*system)[n + 1] = calloc(n, sizeof *system);
  for (long i = 0; i < n; i++) {
    for (long j = 0; j < n + 1; j++)
      system[i][j] = (double)(randomAt(i * (n + 1) + j) % 100);
    system[i][i] = (double)(100 * n);
  }
  double *x = solve(n, system);
  printf("%ld\n", (long)(dot(x, x, n) * 1.0e15));
  free(x);
  free(system);
  return 0;
}
