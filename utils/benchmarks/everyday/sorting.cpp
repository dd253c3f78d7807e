// The twin of sorting.fly.

#include "../random.h"

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <vector>

int main(int argc, char **argv) {
  if (argc != 3)
    return 2;
  long n = std::atol(argv[1]), rounds = std::atol(argv[2]);
  std::vector<long> items(n);
  unsigned long sum = 0;
  for (long round = 0; round < rounds; round++) {
    for (long i = 0; i < n; i++)
      items[i] = randomAt(round * n + i);
    std::sort(items.begin(), items.end());
    for (long x : items)
      sum = sum * 31 + x;
  }
  std::printf("%ld\n", static_cast<long>(sum));
}
