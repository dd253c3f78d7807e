// The twin of ranking.fly.

#include "../random.h"

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <vector>

struct Runner {
  long laps, number;
};

int main(int argc, char **argv) {
  if (argc != 3)
    return 2;
  long n = std::atol(argv[1]), rounds = std::atol(argv[2]);
  std::vector<Runner> runners(n);
  unsigned long sum = 0;
  for (long round = 0; round < rounds; round++) {
    for (long i = 0; i < n; i++)
      runners[i] = {randomAt(round * n + i) % 10000, i};
    std::sort(runners.begin(), runners.end(), [](Runner a, Runner b) {
      return a.laps == b.laps ? a.number < b.number : a.laps > b.laps;
    });
    for (Runner runner : runners)
      sum = sum * 31 + runner.number;
  }
  std::printf("%ld\n", static_cast<long>(sum));
}
