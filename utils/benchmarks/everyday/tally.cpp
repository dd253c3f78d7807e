// The twin of tally.fly.

#include "../random.h"

#include <cstdio>
#include <cstdlib>
#include <unordered_map>

int main(int argc, char **argv) {
  if (argc != 3)
    return 2;
  long keys = std::atol(argv[1]), steps = std::atol(argv[2]), sum = 0;
  std::unordered_map<long, long> counts;
  for (long step = 0; step < steps; step++) {
    counts[randomAt(3 * step) % keys * 7919]++;
    auto found = counts.find(randomAt(3 * step + 1) % keys * 7919);
    sum += found == counts.end() ? 0 : found->second;
    if (step % 4 == 0)
      counts.erase(randomAt(3 * step + 2) % keys * 7919);
  }
  std::printf("%ld\n", sum + static_cast<long>(counts.size()));
}
