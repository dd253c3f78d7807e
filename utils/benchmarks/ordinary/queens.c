// The twin of queens.fly.

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

static bool columns[16];
static bool rising[32];
static bool falling[32];

static void mark(long row, long column, long n, bool taken) {
  columns[column] = taken;
  rising[row + column] = taken;
  falling[row - column + n] = taken;
}

static long place(long row, long n) {
  if (row == n)
    return 1;
  long count = 0;
  for (long column = 0; column < n; column++) {
    if (columns[column] || rising[row + column] || falling[row - column + n])
      continue;
    mark(row, column, n, true);
    count += place(row + 1, n);
    mark(row, column, n, false);
  }
  return count;
}

int main(int argc, char **argv) {
  if (argc != 2)
    return 2;
  printf("%ld\n", place(0, atol(argv[1])));
  return 0;
}
