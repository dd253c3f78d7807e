// The twin of forest.fly.

#include "../random.h"

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct {
  int32_t *parent, *size;
} Forest;

static Forest newForest(long n) {
  Forest forest = {malloc(n * sizeof(int32_t)), malloc(n * sizeof(int32_t))};
  for (long i = 0; i < n; i++) {
    forest.parent[i] = i;
    forest.size[i] = 1;
  }
  return forest;
}

static long root(Forest forest, long node) {
  int32_t *up = forest.parent;
  while (up[node] != node) {
    up[node] = up[up[node]];
    node = up[node];
  }
  return node;
}

static bool unite(Forest forest, long a, long b) {
  a = root(forest, a);
  b = root(forest, b);
  if (a == b)
    return false;
  long small = forest.size[a] < forest.size[b] ? a : b, large = a + b - small;
  forest.parent[small] = large;
  forest.size[large] += forest.size[small];
  return true;
}

int main(int argc, char **argv) {
  if (argc != 3)
    return 2;
  long n = atol(argv[1]), rounds = atol(argv[2]), joined = 0;
  for (long round = 0; round < rounds; round++) {
    Forest forest = newForest(n);
    for (long i = 0; i < n; i++) {
      long at = 2 * (round * n + i);
      joined += unite(forest, randomAt(at) % n, randomAt(at + 1) % n);
    }
    free(forest.parent);
    free(forest.size);
  }
  printf("%ld\n", joined);
  return 0;
}
