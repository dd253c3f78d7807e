#include "floey/Basic/Spelling.h"

#include <algorithm>

using namespace floey;
using llvm::StringRef;

/// Beyond this, a name is generated, and comparing it costs too much.
constexpr size_t LongestName = 64;

static bool differsBySwap(StringRef A, StringRef B) {
  if (A.size() != B.size())
    return false;
  const size_t I = std::ranges::mismatch(A, B).in1 - A.begin();
  return I + 1 < A.size() && A[I] == B[I + 1] && A[I + 1] == B[I] &&
         A.substr(I + 2) == B.substr(I + 2);
}

// One edit is forgiven for every three characters.
SpellingSuggester::SpellingSuggester(StringRef Typo)
    : Typo(Typo), BestDistance(Typo.size() / 3) {}

void SpellingSuggester::consider(StringRef Candidate) {
  const auto [Shorter, Longer] = std::minmax({Typo.size(), Candidate.size()});
  if (Longer > LongestName || Longer - Shorter > BestDistance ||
      Candidate == Typo)
    return;
  const unsigned Distance =
      differsBySwap(Typo, Candidate)
          ? 1
          : Typo.edit_distance_insensitive(Candidate, true, BestDistance + 1);
  // Ties go by the alphabet, so that the order of a table does not show.
  if (Distance < BestDistance ||
      (Distance == BestDistance && (Best.empty() || Candidate < Best))) {
    Best = Candidate;
    BestDistance = Distance;
  }
}

std::string SpellingSuggester::question(StringRef Prefix) const {
  if (Best.empty())
    return "";
  return "; did you mean '" + Prefix.str() + Best.str() + "'?";
}

bool floey::meansLength(llvm::StringRef Name) {
  return Name == "length" || Name == "size" || Name == "strlen" ||
         Name == "sizeof";
}
