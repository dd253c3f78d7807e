// The twin of interest.fly.

#include "../random.h"

#include <stdio.h>
#include <stdlib.h>

static double balances[4096];

static double growth(double rate, long years) {
  double factor = 1;
  for (long year = 0; year < years; year++)
    factor *= 1 + rate;
  return factor;
}

static double project(long n, double rate, long years) {
  double sum = 0;
  for (long i = 0; i < n; i++) {
    if (balances[i] > 0)
      sum += balances[i] * growth(rate, years);
    else
      sum += balances[i];
  }
  return sum;
}

int main(int argc, char **argv) {
  if (argc != 4)
    return 2;
  long rates = atol(argv[1]), n = atol(argv[2]), years = atol(argv[3]);
  for (long i = 0; i < n; i++)
    balances[i] = (double)(randomAt(i) % 1000 - 100);
  double total = 0;
  for (long step = 0; step < rates; step++)
    total += project(n, (double)step * 1e-5, years);
  printf("%ld\n", (long)total);
  return 0;
}
