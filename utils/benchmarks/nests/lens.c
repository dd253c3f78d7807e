// The twin of lens.fly.

#include "../digest.h"
#include "../random.h"

#include <stdio.h>
#include <stdlib.h>

static double image[500][500];
static double result[500][500];
static double mask[20][20];

static void convolve(long n, long size) {
  for (long y = 0; y < n - size + 1; y++) {
    for (long x = 0; x < n - size + 1; x++) {
      double sum = 0;
      for (long v = 0; v < size; v++)
        for (long u = 0; u < size; u++)
          sum += mask[v][u] * image[y + v][x + u];
      result[y][x] = sum;
    }
  }
}

int main(int argc, char **argv) {
  if (argc != 4)
    return 2;
  long rounds = atol(argv[1]), n = atol(argv[2]), size = atol(argv[3]);
  for (long y = 0; y < n; y++)
    for (long x = 0; x < n; x++)
      image[y][x] = (double)(randomAt(y * n + x) % 256);
  for (long v = 0; v < size; v++)
    for (long u = 0; u < size; u++)
      mask[v][u] =
          (double)(randomAt(v * size + u) % 100) / (double)(50 * size * size);
  for (long round = 0; round < rounds; round++) {
    convolve(n, size);
    for (long y = 0; y < n; y++)
      for (long x = 0; x < n; x++)
        image[y][x] = 0.5 * (image[y][x] + result[y][x]);
  }
  long digest = 0;
  for (long y = 0; y < n; y++)
    for (long x = 0; x < n; x++)
      digest = mix(digest, image[y][x]);
  printf("%ld\n", digest);
  return 0;
}
