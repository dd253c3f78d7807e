// The twin of trends.fly.

#include "../digest.h"
#include "../random.h"

#include <stdio.h>
#include <stdlib.h>

static double series[700000];

static void smooth(long days, long n, double weight) {
  for (long j = 0; j < n; j++) {
    double level = series[j];
    for (long day = 1; day < days; day++) {
      level += weight * (series[day * n + j] - level);
      series[day * n + j] = level;
    }
  }
}

int main(int argc, char **argv) {
  if (argc != 4)
    return 2;
  long rounds = atol(argv[1]), days = atol(argv[2]), n = atol(argv[3]);
  for (long i = 0; i < days * n; i++)
    series[i] = (double)(randomAt(i) % 1000);
  for (long round = 0; round < rounds; round++)
    smooth(days, n, 0.9 - 0.5 / (double)(round + 1));
  long digest = 0;
  for (long i = 0; i < days * n; i++)
    digest = mix(digest, series[i]);
  printf("%ld\n", digest);
  return 0;
}
