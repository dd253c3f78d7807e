// The twin of matrix.fly.

#include "../random.h"

#include <stdio.h>
#include <stdlib.h>

static double a[250][250];
static double b[250][250];
static double c[250][250];

static void fill(long n) {
  for (long i = 0; i < n; i++) {
    for (long j = 0; j < n; j++) {
      a[i][j] = (double)(randomAt(i * n + j) % 100) / 100;
      b[i][j] = (double)(randomAt(j * n + i) % 50) / 50;
    }
  }
}

static void multiply(long n) {
  for (long i = 0; i < n; i++)
    for (long k = 0; k < n; k++)
      for (long j = 0; j < n; j++)
        c[i][j] += a[i][k] * b[k][j];
}

static double trace(long n) {
  double sum = 0;
  for (long i = 0; i < n; i++)
    sum += c[i][i];
  return sum;
}

int main(int argc, char **argv) {
  if (argc != 3)
    return 2;
  long rounds = atol(argv[1]), n = atol(argv[2]);
  fill(n);
  for (long round = 0; round < rounds; round++)
    multiply(n);
  printf("%ld\n", (long)(trace(n) * 1000));
  return 0;
}
