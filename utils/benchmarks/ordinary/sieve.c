// The twin of sieve.fly.

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

static long countPrimes(long limit) {
  bool *composite = calloc(limit + 1, sizeof(bool));
  long count = 0;
  for (long p = 2; p <= limit; p++) {
    if (composite[p])
      continue;
    for (long k = p * p; k <= limit; k += p)
      composite[k] = true;
    count++;
  }
  free(composite);
  return count;
}

int main(int argc, char **argv) {
  if (argc != 3)
    return 2;
  long rounds = atol(argv[1]), limit = atol(argv[2]), total = 0;
  for (long round = 0; round < rounds; round++)
    total += countPrimes(limit + round);
  printf("%ld\n", total);
  return 0;
}
