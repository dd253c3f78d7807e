// The twin of echo.fly.

#include "../digest.h"
#include "../random.h"

#include <stdio.h>
#include <stdlib.h>

static void filter(double *out, const double *signal, long n,
                   const double *taps, long count) {
  for (long i = count - 1; i < n; i++) {
    double sum = 0;
    for (long k = 0; k < count; k++)
      sum += taps[k] * signal[i - k];
    out[i] = sum;
  }
}

int main(int argc, char **argv) {
  if (argc != 4)
    return 2;
  long rounds = atol(argv[1]), n = atol(argv[2]), count = atol(argv[3]);
  double *signal = calloc(n, sizeof(double));
  double *other = calloc(n, sizeof(double));
  for (long i = 0; i < n; i++) {
    signal[i] = (double)(randomAt(i) % 1000);
    other[i] = signal[i];
  }
  double *taps = calloc(count, sizeof(double));
  for (long k = 0; k < count; k++)
    taps[k] = (double)(2 * (count - k)) / (double)(count * (count + 1));
  for (long round = 0; round < rounds; round++) {
    filter(other, signal, n, taps, count);
    filter(signal, other, n, taps, count);
  }
  long digest = 0;
  for (long i = 0; i < n; i++)
    digest = mix(digest, signal[i]);
  printf("%ld\n", digest);
  free(signal);
  free(other);
  free(taps);
  return 0;
}
