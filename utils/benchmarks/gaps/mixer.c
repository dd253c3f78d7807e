// The twin of mixer.fly.

#include "../random.h"

#include <stdio.h>
#include <stdlib.h>

static double tracks[6][512];
static double mix[512];

static void mixDown(long n, long channels, double volume) {
  for (long i = 0; i < n; i++) {
    double sum = 0;
    switch (channels) {
    case 6:
      sum += tracks[5][i];
      // fall through
    case 5:
      sum += tracks[4][i];
      // fall through
    case 4:
      sum += tracks[3][i];
      // fall through
    case 3:
      sum += tracks[2][i];
      // fall through
    case 2:
      sum += tracks[1][i];
      // fall through
    default:
      mix[i] = (sum + tracks[0][i]) * volume;
    }
  }
}

int main(int argc, char **argv) {
  if (argc != 3)
    return 2;
  long blocks = atol(argv[1]), n = atol(argv[2]);
  for (long k = 0; k < 6 * n; k++)
    tracks[k / n][k % n] = (double)(randomAt(k) % 1000) / 1000;
  double total = 0;
  for (long b = 0; b < blocks; b++) {
    mixDown(n, b % 6 + 1, 0.7);
    total += mix[b % n];
  }
  printf("%ld\n", (long)(total * 1000));
  return 0;
}
