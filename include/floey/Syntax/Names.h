// Interns the names and strings of a program as small numbers.

#ifndef FLOEY_SYNTAX_NAMES_H
#define FLOEY_SYNTAX_NAMES_H

#include "llvm/ADT/StringMap.h"
#include "llvm/Support/Allocator.h"

#include <vector>

namespace floey::syntax {

using Symbol = uint32_t;

/// `_`, which binds nothing.
inline constexpr Symbol Wildcard = 0;

/// The reserved words are the symbols right after Wildcard, in the order of
/// TokenKinds.def.
class NameTable {
public:
  NameTable();

  Symbol intern(llvm::StringRef Text) {
    const auto [Entry, IsNew] = Symbols.try_emplace(Text, Texts.size());
    if (IsNew)
      Texts.push_back(Entry->first());
    return Entry->second;
  }
  llvm::StringRef operator[](Symbol Name) const { return Texts[Name]; }
  size_t size() const { return Texts.size(); }

private:
  llvm::StringMap<Symbol, llvm::BumpPtrAllocator> Symbols;
  std::vector<llvm::StringRef> Texts;
};

} // namespace floey::syntax

#endif
