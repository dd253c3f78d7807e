// Lengths of loops and arrays, in terms of the sizes on the command line.

#ifndef FLOEY_LIB_FUZZ_NESTS_EXTENT_H
#define FLOEY_LIB_FUZZ_NESTS_EXTENT_H

#include <array>
#include <map>
#include <string>

namespace floey::fuzz {

/// Three sizes of arrays, and at the index TimeSteps a count of repetitions.
constexpr std::array SizeNames{"n", "m", "p", "steps"};
constexpr unsigned TimeSteps = 3;
using Sizes = std::array<int, SizeNames.size()>;

/// A multiple of each size, plus a constant.
struct Extent {
  Sizes Factors{};
  int Constant = 0;

  static Extent ofSize(unsigned Which);
  Extent operator+(const Extent &Other) const;
  std::string spelling() const;
  int valueAt(const Sizes &Given) const;
};

/// The greatest of several extents.
class Dimension {
public:
  void include(const Extent &Needed);
  void include(const Dimension &Other);
  std::string spelling() const;
  /// At least 0.
  int valueAt(const Sizes &Given) const;

private:
  std::map<Sizes, int> Constants;
};

/// `i`, `i + 2` or `i - 1`.
std::string plus(const std::string &Term, int Offset);

} // namespace floey::fuzz

#endif
