// The twin of distance.fly.

#include "../random.h"

#include <stdio.h>
#include <stdlib.h>

static long first[20000];
static long second[20000];
static long row[20001];

static long min(long x, long y) { return y < x ? y : x; }

static void nextRow(long i, long n) {
  long diagonal = row[0];
  row[0] = i;
  for (long j = 1; j <= n; j++) {
    long replace = first[i - 1] == second[j - 1] ? diagonal : diagonal + 1;
    long above = row[j];
    row[j] = min(replace, min(above, row[j - 1]) + 1);
    diagonal = above;
  }
}

int main(int argc, char **argv) {
  if (argc != 2)
    return 2;
  long n = atol(argv[1]);
  for (long i = 0; i < n; i++) {
    first[i] = randomAt(i) % 4;
    second[i] = randomAt(n + i) % 4;
    row[i + 1] = i + 1;
  }
  for (long i = 1; i <= n; i++)
    nextRow(i, n);
  printf("%ld\n", row[n]);
  return 0;
}
