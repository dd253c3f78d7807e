// The twin of membrane.fly.

#include "../digest.h"
#include "../random.h"

#include <stdio.h>
#include <stdlib.h>

static double height[250000];

static void settle(long at, long n) {
  double above = height[at - n] + height[at - n + 1];
  double below = height[at + n - 1] + height[at + n];
  height[at] = (height[at - 1] + height[at + 1] + above + below) / 6;
}

static void relax(long rounds, long n) {
  for (long round = 0; round < rounds; round++) {
    for (long i = 1; i < n - 1; i++)
      for (long j = 1; j < n - 1; j++)
        settle(i * n + j, n);
    for (long i = n - 2; i > 0; i--)
      for (long j = n - 2; j > 0; j--)
        settle(i * n + j, n);
  }
}

int main(int argc, char **argv) {
  if (argc != 3)
    return 2;
  long rounds = atol(argv[1]), n = atol(argv[2]);
  for (long i = 0; i < n * n; i++)
    height[i] = (double)(randomAt(i) % 1000);
  relax(rounds, n);
  long digest = 0;
  for (long i = 0; i < n * n; i++)
    digest = mix(digest, height[i]);
  printf("%ld\n", digest);
  return 0;
}
