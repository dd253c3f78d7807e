// The twin of divisors.fly.

#include <cstdio>
#include <cstdlib>
#include <vector>

static std::vector<std::vector<long>> divisorsBelow(long n) {
  std::vector<std::vector<long>> lists;
  for (long i = 0; i < n; i++)
    lists.emplace_back(); // NOLINT(performance-inefficient-vector-operation):
                          // it is to grow
  for (long d = 1; d < n; d++)
    for (long times = 1; times <= (n - 1) / d; times++)
      lists[d * times].push_back(d);
  return lists;
}

int main(int argc, char **argv) {
  if (argc != 3)
    return 2;
  long n = std::atol(argv[1]), rounds = std::atol(argv[2]);
  unsigned long sum = 0;
  for (long round = 0; round < rounds; round++)
    for (const std::vector<long> &divisors : divisorsBelow(n + round))
      for (long d : divisors)
        sum = sum * 31 + d;
  std::printf("%ld\n", static_cast<long>(sum));
}
