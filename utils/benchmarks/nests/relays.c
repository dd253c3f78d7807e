// The twin of relays.fly.

#include "../digest.h"
#include "../random.h"

#include <stdio.h>
#include <stdlib.h>

static void improve(double *odds, long n) {
  for (long k = 0; k < n; k++) {
    for (long i = 0; i < n; i++) {
      for (long j = 0; j < n; j++) {
        double relayed = odds[i * n + k] * odds[k * n + j];
        if (relayed > odds[i * n + j])
          odds[i * n + j] = relayed;
      }
    }
  }
}

int main(int argc, char **argv) {
  if (argc != 2)
    return 2;
  long n = atol(argv[1]);
  double *odds = calloc(n * n, sizeof(double));
  for (long i = 0; i < n * n; i++)
    odds[i] = (double)(randomAt(i) % 9973 + 1) / 10000;
  improve(odds, n);
  long digest = 0;
  for (long i = 0; i < n * n; i++)
    digest = mix(digest, odds[i]);
  printf("%ld\n", digest);
  free(odds);
  return 0;
}
