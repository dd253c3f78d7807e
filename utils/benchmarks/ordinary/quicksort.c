// The twin of quicksort.fly.

#include "../random.h"

#include <stdio.h>
#include <stdlib.h>

static long items[4000000];

static long partition(long low, long high) {
  long pivot = items[low + (high - low) / 2];
  for (long i = low, j = high;; i++, j--) {
    while (items[i] < pivot)
      i++;
    while (items[j] > pivot)
      j--;
    if (i >= j)
      return j;
    long t = items[i];
    items[i] = items[j];
    items[j] = t;
  }
}

static void sort(long low, long high) {
  if (low < high) {
    long middle = partition(low, high);
    sort(low, middle);
    sort(middle + 1, high);
  }
}

static long checksum(long n) {
  long sum = 0;
  for (long i = 0; i < n; i++)
    sum += items[i] ^ i;
  return sum;
}

int main(int argc, char **argv) {
  if (argc != 2)
    return 2;
  long n = atol(argv[1]);
  for (long i = 0; i < n; i++)
    items[i] = randomAt(i);
  sort(0, n - 1);
  printf("%ld\n", checksum(n));
  return 0;
}
