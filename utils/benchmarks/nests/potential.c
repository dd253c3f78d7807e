// The twin of potential.fly.

#include "../digest.h"
#include "../random.h"

#include <stdio.h>
#include <stdlib.h>

static void sweep(long rows, long columns, double (*u)[columns],
                  double (*charge)[columns], double omega) {
  for (long i = 1; i < rows - 1; i++) {
    for (long j = 1; j < columns - 1; j++) {
      double around = u[i - 1][j] + u[i + 1][j] + u[i][j - 1] + u[i][j + 1];
      u[i][j] += omega * (0.25 * (around + charge[i][j]) - u[i][j]);
    }
  }
}

int main(int argc, char **argv) {
  if (argc != 4)
    return 2;
  long rounds = atol(argv[1]), rows = atol(argv[2]), columns = atol(argv[3]);
  double (*u)[columns] = calloc(rows, sizeof *u);
  double (*charge)[columns] = calloc(rows, sizeof *charge);
  for (long i = 0; i < rows; i++) {
    for (long j = 0; j < columns; j++) {
      u[i][j] = 1;
      charge[i][j] = (double)(randomAt(i * columns + j) % 100) / 100;
    }
  }
  for (long round = 0; round < rounds; round++)
    sweep(rows, columns, u, charge, 1.7);
  long digest = 0;
  for (long i = 0; i < rows; i++)
    for (long j = 0; j < columns; j++)
      digest = mix(digest, u[i][j]);
  printf("%ld\n", digest);
  free(u);
  free(charge);
  return 0;
}
