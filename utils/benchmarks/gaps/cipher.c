// The twin of cipher.fly.

#include "../random.h"

#include <stdio.h>
#include <stdlib.h>

static long secret[4096];
static long plain[4096];

static long inverse(long key, long modulus) {
  long a = modulus, b = key, x = 0, y = 1;
  while (b != 0) {
    long q = a / b, nextB = a - q * b, nextY = x - q * y;
    a = b;
    b = nextB;
    x = y;
    y = nextY;
  }
  if (a != 1) {
    fprintf(stderr, "the key has no inverse\n");
    exit(70);
  }
  return x;
}

static void decrypt(long n, long key, long shift) {
  for (long i = 0; i < n; i++)
    plain[i] = (inverse(key, 65536) * (secret[i] - shift)) & 65535;
}

static long countAscii(long n) {
  long count = 0;
  for (long i = 0; i < n; i++)
    if (plain[i] < 128)
      count++;
  return count;
}

int main(int argc, char **argv) {
  if (argc != 3)
    return 2;
  long keys = atol(argv[1]), n = atol(argv[2]);
  for (long i = 0; i < n; i++)
    secret[i] = randomAt(i) % 65536;
  long total = 0;
  for (long k = 0; k < keys; k++) {
    decrypt(n, 2 * k + 1001, k);
    total += countAscii(n);
  }
  printf("%ld\n", total);
  return 0;
}
