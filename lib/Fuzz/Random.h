// Random choices that are the same on every platform.

#ifndef FLOEY_LIB_FUZZ_RANDOM_H
#define FLOEY_LIB_FUZZ_RANDOM_H

#include <cstdint>
#include <initializer_list>
#include <iterator>
#include <string>

namespace floey::fuzz {

/// SplitMix64. A copy repeats the choices of the original.
class Random {
public:
  explicit Random(uint64_t Seed) : State(Seed) { State = next(); }

  uint64_t next() {
    uint64_t Z = State += 0x9e3779b97f4a7c15;
    Z = (Z ^ Z >> 30) * 0xbf58476d1ce4e5b9;
    Z = (Z ^ Z >> 27) * 0x94d049bb133111eb;
    return Z ^ Z >> 31;
  }
  size_t below(size_t Limit) { return next() % Limit; }
  /// Both ends are included.
  int between(int Least, int Most) {
    return Least + static_cast<int>(below(Most - Least + 1));
  }
  bool percent(unsigned Chance) { return below(100) < Chance; }

  template <typename Range> auto from(const Range &Choices) {
    return std::begin(Choices)[below(std::size(Choices))];
  }
  std::string word(std::initializer_list<const char *> Choices) {
    return from(Choices);
  }

  /// Calls one of the actions in `weight, action, weight, action, …`.
  template <typename... Rest> auto choose(Rest... Choices) {
    return act(below(total(Choices...)), Choices...);
  }

private:
  static size_t total() { return 0; }
  template <typename Action, typename... Rest>
  static size_t total(size_t Weight, Action, Rest... Others) {
    return Weight + total(Others...);
  }
  template <typename Action, typename... Rest>
  static auto act(size_t Drawn, size_t Weight, Action Do, Rest... Others) {
    if constexpr (sizeof...(Others) != 0)
      if (Drawn >= Weight)
        return act(Drawn - Weight, Others...);
    return Do();
  }

  uint64_t State;
};

} // namespace floey::fuzz

#endif
