// The twin of columns.fly.

#include "../digest.h"
#include "../random.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static void normalize(double *table, long rows, long n) {
  for (long j = 0; j < n; j++) {
    double squares = 0;
    for (long i = 0; i < rows; i++)
      squares += table[i * n + j] * table[i * n + j];
    double length = sqrt(squares);
    for (long i = 0; i < rows; i++)
      table[i * n + j] /= length;
  }
}

static void distances(double *apart, const double *table, long rows, long n) {
  for (long a = 0; a < n; a++) {
    for (long b = 0; b < a; b++) {
      double sum = 0;
      for (long i = 0; i < rows; i++) {
        double gap = table[i * n + a] - table[i * n + b];
        sum += gap * gap;
      }
      apart[a * n + b] = sum;
    }
  }
}

int main(int argc, char **argv) {
  if (argc != 3)
    return 2;
  long rows = atol(argv[1]), n = atol(argv[2]);
  double *table = calloc(rows * n, sizeof(double));
  for (long i = 0; i < rows * n; i++)
    table[i] = (double)(randomAt(i) % 1000 + 1);
  double *apart = calloc(n * n, sizeof(double));
  normalize(table, rows, n);
  distances(apart, table, rows, n);
  long digest = 0;
  for (long i = 0; i < n * n; i++)
    digest = mix(digest, apart[i]);
  printf("%ld\n", digest);
  free(table);
  free(apart);
  return 0;
}
