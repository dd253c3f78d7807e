// Finds what a misspelt name was meant to be.

#ifndef FLOEY_BASIC_SPELLING_H
#define FLOEY_BASIC_SPELLING_H

#include "llvm/ADT/StringRef.h"

#include <string>

namespace floey {

class SpellingSuggester {
public:
  explicit SpellingSuggester(llvm::StringRef Typo);

  /// \p Candidate must outlive the suggester.
  void consider(llvm::StringRef Candidate);

  /// Empty if no candidate was close.
  llvm::StringRef best() const { return Best; }
  /// `; did you mean 'best'?`, or nothing.
  std::string question(llvm::StringRef Prefix = "") const;

private:
  llvm::StringRef Typo, Best;
  unsigned BestDistance;
};

/// Whether other languages call `len` by \p Name.
bool meansLength(llvm::StringRef Name);

} // namespace floey

#endif
