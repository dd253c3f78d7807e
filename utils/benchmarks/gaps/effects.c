// The twin of effects.fly.

#include "../random.h"

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

static double input[2048];
static double output[2048];

static void process(long n, double gain, bool center, bool amplify,
                    bool distort, bool rectify, bool clip, bool blend) {
  for (long i = 0; i < n; i++) {
    double x = input[i];
    if (center)
      x -= 0.5;
    if (amplify)
      x *= gain;
    if (distort)
      x -= x * x * x * 0.25;
    if (rectify)
      x = fabs(x);
    if (clip) {
      x = x < -0.8 ? -0.8 : x;
      x = x > 0.8 ? 0.8 : x;
    }
    if (blend)
      x = (x + input[i]) * 0.5;
    output[i] = x;
  }
}

int main(int argc, char **argv) {
  if (argc != 3)
    return 2;
  long blocks = atol(argv[1]), n = atol(argv[2]);
  for (long i = 0; i < n; i++)
    input[i] = (double)(randomAt(i) % 1000) / 1000;
  double total = 0;
  for (long b = 0; b < blocks; b++) {
    process(n, 1.5, b & 1, b & 2, b & 4, b & 8, b & 16, b & 32);
    total += output[b % n];
  }
  printf("%ld\n", (long)(total * 1000));
  return 0;
}
