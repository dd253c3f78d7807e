// The twin of fractions.fly.

#include <stdio.h>
#include <stdlib.h>

static long gcd(long a, long b) {
  while (b != 0) {
    long rest = a % b;
    a = b;
    b = rest;
  }
  return a;
}

static long countOver(long denominator) {
  long count = 0;
  for (long numerator = 1; numerator < denominator; numerator++) {
    long common = gcd(denominator, numerator);
    if (3 * numerator > denominator && 2 * numerator < denominator &&
        common == 1)
      count++;
  }
  return count;
}

int main(int argc, char **argv) {
  if (argc != 2)
    return 2;
  long limit = atol(argv[1]), total = 0;
  for (long denominator = 2; denominator <= limit; denominator++)
    total += countOver(denominator);
  printf("%ld\n", total);
  return 0;
}
