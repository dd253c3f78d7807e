// The twin of hashing.fly.

#include "../random.h"

#include <stdio.h>
#include <stdlib.h>

static long keys[65536];
static long counts[65536];

static long slotOf(long key, long slots) {
  long slot = key * 40503 % slots;
  while (keys[slot] != key && keys[slot] != 0)
    slot = slot + 1 == slots ? 0 : slot + 1;
  return slot;
}

static long add(long key, long slots) {
  long slot = slotOf(key, slots);
  keys[slot] = key;
  return ++counts[slot];
}

int main(int argc, char **argv) {
  if (argc != 4)
    return 2;
  long n = atol(argv[1]), distinct = atol(argv[2]), slots = atol(argv[3]);
  long total = 0;
  for (long i = 0; i < n; i++)
    total += add(randomAt(randomAt(i) % distinct) + 1, slots);
  printf("%ld\n", total);
  return 0;
}
