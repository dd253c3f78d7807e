#include "NameTable.h"

#include "llvm/ADT/STLExtras.h"

#include <array>

using namespace llvm;

namespace floey::printer {

static bool isReserved(StringRef Name) {
  static constexpr std::array Words{
      "_",     "array", "begin",  "case",   "const", "data", "def",    "else",
      "entry", "exit",  "export", "extern", "fun",   "if",   "import", "let",
      "loop",  "mod",   "of",     "return", "then",  "xor"};
  return is_contained(Words, Name);
}

StringRef NameTable::claim(StringRef Wanted, Style How) {
  Slot &Base = Slots[Wanted];
  const unsigned EarlierVariant = Base.NextVariant;
  auto NextCandidate = [&] {
    if (How == Style::Numbers)
      return Wanted.str() + std::to_string(++Base.LastNumber);
    const unsigned Variant = Base.NextVariant++;
    if (How == Style::Primes || Variant < 3)
      return Wanted.str() + std::string(Variant, '\'');
    return Wanted.str() + "_" + std::to_string(Variant);
  };
  while (true) {
    auto &Entry = *Slots.try_emplace(NextCandidate()).first;
    if (Entry.second.IsTaken || isReserved(Entry.first()) ||
        (Avoided && Avoided->Slots.lookup(Entry.first()).IsTaken))
      continue;
    Entry.second.IsTaken = true;
    Claims.push_back({&Base, &Entry.second, EarlierVariant});
    return Entry.first();
  }
}

void NameTable::releaseTo(size_t Mark) {
  for (; Claims.size() > Mark; Claims.pop_back()) {
    Claims.back().Given->IsTaken = false;
    Claims.back().Base->NextVariant = Claims.back().EarlierVariant;
  }
}

} // namespace floey::printer
