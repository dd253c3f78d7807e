// The twin of ranges.fly.

#include "../random.h"

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

static long sales[4096];

static long salesBetween(long first, long last) {
  long day = first, sum = 0;
  bool done = first > last;
  while (!done) {
    sum += sales[day];
    if (day < last)
      day++;
    else
      done = true;
  }
  return sum;
}

int main(int argc, char **argv) {
  if (argc != 3)
    return 2;
  long queries = atol(argv[1]), days = atol(argv[2]);
  for (long day = 0; day < days; day++)
    sales[day] = randomAt(day) % 1000;
  long total = 0;
  for (long q = 0; q < queries; q++) {
    long a = randomAt(2 * q) % days, b = randomAt(2 * q + 1) % days;
    total += salesBetween(a < b ? a : b, a < b ? b : a);
  }
  printf("%ld\n", total);
  return 0;
}
