// The twin of layers.fly.

#include "../digest.h"
#include "../random.h"

#include <stdio.h>
#include <stdlib.h>

static void apply(long batch, long n, long m, double (*out)[m],
                  double (*input)[n], double (*weights)[m],
                  const double *bias) {
  for (long i = 0; i < batch; i++) {
    for (long j = 0; j < m; j++) {
      double sum = bias[j];
      for (long k = 0; k < n; k++)
        sum += input[i][k] * weights[k][j];
      out[i][j] = sum < 0.125 * sum ? 0.125 * sum : sum;
    }
  }
}

static void *noise(long rows, long columns, long seed) {
  double (*a)[columns] = calloc(rows, sizeof *a);
  for (long i = 0; i < rows; i++)
    for (long j = 0; j < columns; j++)
      a[i][j] = (double)(randomAt(seed + i * columns + j) % 201 - 100) / 900;
  return a;
}

int main(int argc, char **argv) {
  if (argc != 5)
    return 2;
  long rounds = atol(argv[1]), batch = atol(argv[2]), n = atol(argv[3]),
       m = atol(argv[4]);
  double (*x)[n] = noise(batch, n, 1);
  double (*y)[m] = noise(batch, m, 2);
  double (*there)[m] = noise(n, m, 3);
  double (*back)[n] = noise(m, n, 4);
  double *biasThere = noise(1, m, 5);
  double *biasBack = noise(1, n, 6);
  for (long round = 0; round < rounds; round++) {
    apply(batch, n, m, y, x, there, biasThere);
    apply(batch, m, n, x, y, back, biasBack);
  }
  long digest = 0;
  for (long i = 0; i < batch; i++)
    for (long j = 0; j < n; j++)
      digest = mix(digest, x[i][j]);
  printf("%ld\n", digest);
  free(x);
  free(y);
  free(there);
  free(back);
  free(biasThere);
  free(biasBack);
  return 0;
}
