// The twin of search.fly.

#include "../random.h"

#include <stdio.h>
#include <stdlib.h>

static long firstEdge[20001];
static long targets[160000];
static long distances[20000];
static long queue[20000];

static void connect(long n) {
  for (long v = 0; v < n; v++) {
    firstEdge[v + 1] = firstEdge[v] + randomAt(-v) % 8 + 1;
    for (long e = firstEdge[v]; e < firstEdge[v + 1]; e++)
      targets[e] = randomAt(e) % n;
  }
}

static void forget(long n) {
  for (long v = 0; v < n; v++)
    distances[v] = -1;
}

static long sumDistances(long start) {
  distances[start] = 0;
  queue[0] = start;
  long sum = 0;
  for (long head = 0, tail = 1; head < tail; head++) {
    long v = queue[head];
    for (long e = firstEdge[v]; e < firstEdge[v + 1]; e++) {
      long w = targets[e];
      if (distances[w] < 0) {
        distances[w] = distances[v] + 1;
        queue[tail++] = w;
      }
    }
    sum += distances[v];
  }
  return sum;
}

int main(int argc, char **argv) {
  if (argc != 3)
    return 2;
  long starts = atol(argv[1]), n = atol(argv[2]), total = 0;
  connect(n);
  for (long start = 0; start < starts; start++) {
    forget(n);
    total += sumDistances(start);
  }
  printf("%ld\n", total);
  return 0;
}
