// The twin of shading.fly.

#include "../random.h"

#include <stdio.h>
#include <stdlib.h>

static long depths[1024];
static double colours[1024];

static double power(double base, long exponent) {
  double product = 1;
  for (long k = 0; k < exponent; k++)
    product *= base;
  return product;
}

static double noise(long x, long octaves) {
  double sum = 0;
  for (long k = 0; k < octaves; k++)
    sum = sum * 0.5 + (double)(randomAt(x >> k) % 256) / 512;
  return sum;
}

static void drawLayer(long layer, long width, long detail) {
  for (long x = 0; x < width; x++) {
    double colour;
    if (((x + layer) & 64) == 0)
      colour = power((double)x / 1024, 4 * detail);
    else
      colour = noise(x + layer, detail);
    long depth = (37 * layer + x / 4) & 255;
    if (depth < depths[x]) {
      depths[x] = depth;
      colours[x] = colour;
    }
  }
}

static double drawFrame(long frame, long layers, long width, long detail) {
  for (long x = 0; x < width; x++)
    depths[x] = 256;
  for (long k = 0; k < layers; k++)
    drawLayer(frame + k, width, detail);
  return colours[97 * frame % width];
}

int main(int argc, char **argv) {
  if (argc != 5)
    return 2;
  long frames = atol(argv[1]), layers = atol(argv[2]);
  long width = atol(argv[3]), detail = atol(argv[4]);
  double total = 0;
  for (long frame = 0; frame < frames; frame++)
    total += drawFrame(frame, layers, width, detail);
  printf("%ld\n", (long)(total * 1e6));
  return 0;
}
