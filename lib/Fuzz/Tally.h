// What a campaign has done so far. It lives in memory that the workers share,
// so it holds no pointers.

#ifndef FLOEY_LIB_FUZZ_TALLY_H
#define FLOEY_LIB_FUZZ_TALLY_H

#include "floey/Basic/Remark.h"

#include "llvm/ADT/StringSet.h"
#include "llvm/Support/raw_ostream.h"

#include <array>

namespace floey::fuzz {

/// Adds the name of the pass that made \p Made to \p Rewrites, and `pass verb`
/// for each word such as `tiled` in its message: a pass may have several
/// rewrites.
void nameRewrites(const Remark &Made, llvm::StringSet<> &Rewrites);

/// For each name of a rewrite, in how many programs it was made.
class RewriteCounts {
public:
  void add(llvm::StringRef Name, uint64_t Programs = 1);
  void add(const RewriteCounts &Other);
  /// A line for each pass, with its verbs if it has several.
  void print(llvm::raw_ostream &Out) const;

private:
  struct Entry {
    std::array<char, 56> Name{};
    uint64_t Programs = 0;
  };
  std::array<Entry, 160> Entries;
};

struct Tally {
  uint64_t Programs = 0, NativePrograms = 0, AllocationChecked = 0;
  /// Runs of the source, by how they end.
  uint64_t Normal = 0, Failing = 0, TooLong = 0;
  /// Over the normal runs, as written and at -O2.
  uint64_t DecisionsBefore = 0, DecisionsAfter = 0;
  RewriteCounts Rewrites;

  void add(const Tally &Other);
};

} // namespace floey::fuzz

#endif
