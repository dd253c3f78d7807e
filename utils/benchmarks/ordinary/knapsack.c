// The twin of knapsack.fly.

#include "../random.h"

#include <stdio.h>
#include <stdlib.h>

static long max(long x, long y) { return x < y ? y : x; }

int main(int argc, char **argv) {
  if (argc != 3)
    return 2;
  long items = atol(argv[1]), capacity = atol(argv[2]);
  long *best = calloc(capacity + 1, sizeof(long));
  for (long i = 0; i < items; i++) {
    long weight = randomAt(2 * i) % 500 + 1;
    long value = randomAt(2 * i + 1) % 1000;
    for (long c = capacity; c >= weight; c--)
      best[c] = max(best[c], best[c - weight] + value);
  }
  printf("%ld\n", best[capacity]);
  free(best);
  return 0;
}
