// The twin of ledger.fly.

#include "../random.h"

#include <algorithm>
#include <charconv>
#include <cstdio>
#include <cstdlib>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

static std::string ledger(long count, long seed) {
  std::string text;
  for (long i = seed; i < seed + count; i++) {
    text.append("account")
        .append(std::to_string(randomAt(2 * i) % 5000))
        .append(",");
    text.append(std::to_string(randomAt(2 * i + 1) % 100000)).append("\n");
  }
  return text;
}

static std::vector<std::string_view> split(std::string_view text,
                                           char separator) {
  std::vector<std::string_view> pieces;
  pieces.reserve(std::ranges::count(text, separator) + 1);
  for (size_t end; (end = text.find(separator)) != text.npos;
       text.remove_prefix(end + 1))
    pieces.push_back(text.substr(0, end));
  pieces.push_back(text);
  return pieces;
}

static long largestBalance(std::string_view text) {
  std::unordered_map<std::string_view, long> balances;
  std::vector<std::string_view> lines = split(text, '\n');
  lines.pop_back();
  for (std::string_view line : lines) {
    std::vector<std::string_view> fields = split(line, ',');
    long amount = 0;
    if (std::from_chars(fields[1].data(), fields[1].data() + fields[1].size(),
                        amount)
            .ec != std::errc())
      std::abort();
    balances[fields[0]] += amount;
  }
  long largest = 0;
  for (auto [name, balance] : balances)
    largest = std::max(largest, balance);
  return largest;
}

int main(int argc, char **argv) {
  if (argc != 3)
    return 2;
  long count = std::atol(argv[1]), rounds = std::atol(argv[2]), sum = 0;
  for (long round = 0; round < rounds; round++)
    sum += largestBalance(ledger(count, round * count));
  std::printf("%ld\n", sum);
}
