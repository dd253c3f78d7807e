// The twin of outliers.fly.

#include "../random.h"

#include <stdio.h>
#include <stdlib.h>

static double calibration[256];
static double readings[4096];

static void measure(long n, long samples) {
  for (long i = 0; i < samples; i++)
    calibration[i] = (double)(randomAt(-i) % 100);
  for (long i = 0; i < n; i++)
    readings[i] = (double)(randomAt(i) % 200);
}

static long countOutliers(long n, long samples, double margin) {
  long count = 0;
  for (long i = 0; i < n; i++) {
    double sum = 0;
    for (long j = 0; j < samples; j++)
      sum += calibration[j];
    if (readings[i] > sum / (double)samples + margin)
      count++;
  }
  return count;
}

int main(int argc, char **argv) {
  if (argc != 4)
    return 2;
  long rounds = atol(argv[1]), n = atol(argv[2]), samples = atol(argv[3]);
  measure(n, samples);
  long total = 0;
  for (long round = 0; round < rounds; round++)
    total += countOutliers(n, samples, (double)round / 32);
  printf("%ld\n", total);
  return 0;
}
