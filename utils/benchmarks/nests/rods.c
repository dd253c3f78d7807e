// The twin of rods.fly.

#include "../digest.h"
#include "../random.h"

#include <stdio.h>
#include <stdlib.h>

static void step(long n, long rods, double (*heat)[rods], double (*ratio)[rods],
                 const double *rates) {
  for (long j = 0; j < rods; j++) {
    double rate = rates[j];
    ratio[0][j] = 0;
    for (long i = 1; i < n; i++) {
      double pivot = 1 / (1 + 2 * rate - rate * ratio[i - 1][j]);
      ratio[i][j] = rate * pivot;
      heat[i][j] = (heat[i][j] + rate * heat[i - 1][j]) * pivot;
    }
    for (long i = n - 2; i > 0; i--)
      heat[i][j] += ratio[i][j] * heat[i + 1][j];
  }
}

int main(int argc, char **argv) {
  if (argc != 4)
    return 2;
  long rounds = atol(argv[1]), n = atol(argv[2]), rods = atol(argv[3]);
  double (*heat)[rods] = calloc(n, sizeof *heat);
  double (*ratio)[rods] = calloc(n, sizeof *ratio);
  double *rates = calloc(rods, sizeof(double));
  for (long i = 0; i < n; i++)
    for (long j = 0; j < rods; j++)
      heat[i][j] = (double)(randomAt(i * rods + j) % 500);
  for (long j = 0; j < rods; j++)
    rates[j] = (double)(randomAt(j) % 90 + 10) / 400;
  for (long round = 0; round < rounds; round++)
    step(n, rods, heat, ratio, rates);
  long digest = 0;
  for (long i = 0; i < n; i++)
    for (long j = 0; j < rods; j++)
      digest = mix(digest, heat[i][j]);
  printf("%ld\n", digest);
  free(heat);
  free(ratio);
  free(rates);
  return 0;
}
