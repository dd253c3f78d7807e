// The twin of blur.fly.

#include "../random.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

static void blur(uint8_t *to, const uint8_t *from, long height, long width) {
  for (long y = 1; y < height - 1; y++) {
    const uint8_t *row = from + y * width, *above = row - width,
                  *below = row + width;
    for (long x = 1; x < width - 1; x++)
      to[y * width + x] =
          (above[x] + row[x - 1] + 4 * row[x] + row[x + 1] + below[x]) / 8;
  }
}

static long *histogram(const uint8_t *image, long height, long width) {
  long *counts = calloc(256, sizeof(long));
  for (long y = 0; y < height; y++)
    for (long x = 0; x < width; x++)
      counts[image[y * width + x]]++;
  return counts;
}

int main(int argc, char **argv) {
  if (argc != 4)
    return 2;
  long height = atol(argv[1]), width = atol(argv[2]), rounds = atol(argv[3]);
  uint8_t *image = calloc(height, width), *spare = calloc(height, width);
  for (long y = 0; y < height; y++)
    for (long x = 0; x < width; x++)
      image[y * width + x] = randomAt(y * width + x);
  for (long round = 0; round < rounds; round++) {
    blur(spare, image, height, width);
    blur(image, spare, height, width);
  }
  long *counts = histogram(image, height, width);
  unsigned long sum = 0;
  for (long grey = 0; grey < 256; grey++)
    sum = sum * 31 + counts[grey];
  printf("%ld\n", (long)sum);
  free(counts);
  free(image);
  free(spare);
  return 0;
}
