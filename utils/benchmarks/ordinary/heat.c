// The twin of heat.fly.

#include "../random.h"

#include <stdio.h>
#include <stdlib.h>

static void relax(long n, double (*plate)[n], double (*next)[n]) {
  for (long i = 1; i < n - 1; i++)
    for (long j = 1; j < n - 1; j++)
      next[i][j] = (plate[i][j] + plate[i - 1][j] + plate[i + 1][j] +
                    plate[i][j - 1] + plate[i][j + 1]) *
                   0.2;
}

static void copyBack(long n, double (*plate)[n], double (*next)[n]) {
  for (long i = 1; i < n - 1; i++)
    for (long j = 1; j < n - 1; j++)
      plate[i][j] = next[i][j];
}

int main(int argc, char **argv) {
  if (argc != 3)
    return 2;
  long steps = atol(argv[1]), n = atol(argv[2]);
  double (*plate)[n] = calloc(n * n, sizeof(double));
  double (*next)[n] = calloc(n * n, sizeof(double));
  for (long k = 0; k < n * n; k++)
    plate[k / n][k % n] = (double)(randomAt(k) % 100);
  for (long step = 0; step < steps; step++) {
    relax(n, plate, next);
    copyBack(n, plate, next);
  }
  printf("%ld\n", (long)(plate[n / 2][n / 2] * 1e9));
  free(plate);
  free(next);
  return 0;
}
