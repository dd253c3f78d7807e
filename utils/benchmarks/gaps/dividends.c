// The twin of dividends.fly.

#include "../random.h"

#include <stdio.h>
#include <stdlib.h>

static long shares[2048];
static long accounts[2048];

static long issue(long n) {
  long issued = 0;
  for (long i = 0; i < n; i++) {
    shares[i] = randomAt(i) % 20;
    issued += shares[i];
  }
  return issued;
}

static void pay(long n, long profit, long issued) {
  for (long i = 0; i < n; i++)
    if (shares[i] > 0)
      accounts[i] += shares[i] * (profit / issued);
}

int main(int argc, char **argv) {
  if (argc != 3)
    return 2;
  long years = atol(argv[1]), n = atol(argv[2]);
  long issued = issue(n), total = 0;
  for (long year = 0; year < years; year++) {
    pay(n, randomAt(year), issued);
    total += accounts[year % n];
  }
  printf("%ld\n", total);
  return 0;
}
