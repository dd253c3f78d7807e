#include "Tally.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"

#include <map>

using namespace llvm;

namespace floey::fuzz {

void nameRewrites(const Remark &Made, StringSet<> &Rewrites) {
  if (Made.Outcome != Remark::Kind::Passed)
    return;
  Rewrites.insert(Made.Pass);
  SmallVector<StringRef> Words;
  SplitString(Made.Message, Words, " ,.:;()");
  // A name from the program stands in quotes.
  for (const StringRef Word : Words)
    if (Word.ends_with("ed") && !Word.ends_with("eed") && all_of(Word, isLower))
      Rewrites.insert((Made.Pass + " " + Word).str());
}

void RewriteCounts::add(StringRef Name, uint64_t Programs) {
  Name = Name.take_front(Entries.front().Name.size() - 1);
  // The last entry stands for all that find no room.
  Entry *Found =
      std::find_if(Entries.begin(), Entries.end() - 1, [&](Entry &E) {
        return E.Programs == 0 || E.Name.data() == Name;
      });
  copy(Found == &Entries.back() ? "others" : Name, Found->Name.begin());
  Found->Programs += Programs;
}

void RewriteCounts::add(const RewriteCounts &Other) {
  for (const Entry &E : Other.Entries)
    if (E.Programs != 0)
      add(E.Name.data(), E.Programs);
}

void RewriteCounts::print(raw_ostream &Out) const {
  struct Pass {
    uint64_t Programs = 0;
    std::vector<std::string> Verbs;
    bool VerbsSayMore = false;
  };
  std::map<StringRef, uint64_t> Sorted;
  for (const Entry &E : Entries)
    if (E.Programs != 0)
      Sorted.emplace(E.Name.data(), E.Programs);
  std::map<StringRef, Pass> Passes;
  for (const auto &[Name, Programs] : Sorted) {
    const auto [PassName, Verb] = Name.split(' ');
    Pass &P = Passes[PassName];
    if (Verb.empty()) {
      P.Programs = Programs;
      continue;
    }
    P.VerbsSayMore = !P.Verbs.empty() || Programs != P.Programs;
    P.Verbs.push_back((Verb + " " + Twine(Programs)).str());
  }
  if (!Passes.empty())
    Out << "programs in which each pass reported a rewrite:\n";
  for (const auto &[Name, P] : Passes) {
    Out << "  " << Name << ' ' << P.Programs;
    if (P.VerbsSayMore)
      Out << " (" << join(P.Verbs, ", ") << ')';
    Out << '\n';
  }
}

void Tally::add(const Tally &Other) {
  for (auto Count :
       {&Tally::Programs, &Tally::NativePrograms, &Tally::AllocationChecked,
        &Tally::Normal, &Tally::Failing, &Tally::TooLong,
        &Tally::DecisionsBefore, &Tally::DecisionsAfter})
    this->*Count += Other.*Count;
  Rewrites.add(Other.Rewrites);
}

} // namespace floey::fuzz
