#include "LoweredText.h"

#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace floey::printer {

std::string claimsText(Claims C) {
  const std::pair<bool, StringRef> Words[] = {
      {C.NoWrap != 0, "@nowrap"},         {C.NonNegative != 0, "@nonneg"},
      {C.Fits32 != 0, "@fits32"},         {C.NeverFails != 0, "@nofail"},
      {C.NoOverflow != 0, "@nooverflow"}, {C.AlwaysTrue != 0, "@true"},
      {C.AlwaysFalse != 0, "@false"},     {C.InFrame != 0, "@frame"}};
  std::string Text;
  for (auto [IsClaimed, Word] : Words)
    if (IsClaimed)
      Text += Word;
  return Text;
}

std::string storageText(Storage Stored) {
  const auto [Lo, Hi] = Stored.Range;
  std::string Text;
  if (!Stored.Range.isAll())
    Text = "@(" + (Lo == INT64_MIN ? "" : itostr(Lo)) + ".." +
           (Hi == INT64_MAX ? "" : itostr(Hi)) + ")";
  if (Stored.Size != Width::Full)
    Text += "@" + nameOf(Stored.Size).str();
  return Text;
}

StringRef effortText(LoopEffort Effort) {
  constexpr StringRef Words[] = {"", "@nounroll", "@fallback", "@border",
                                 "@remainder"};
  return Words[static_cast<size_t>(Effort)];
}

StringRef placementText(Placement Place) {
  constexpr StringRef Words[] = {"@heap", "@static", "@zeroed", "@frame",
                                 "@frameifsmall"};
  return Words[static_cast<size_t>(Place)];
}

std::string dataOperationText(const DataOperation &Op, Symbols &Names) {
  struct Spelling {
    StringRef Word;
    bool NamesConstructor;
  };
  constexpr Spelling Spellings[] = {
      {"@retain", false},      {"@release", false},    {"@unpack", true},
      {"@open", true},         {"@allocate", true},    {"@reuse", true},
      {"@discard", true},      {"@resultSlot", false}, {"@placeholder", false},
      {"@fieldAddress", true}, {"@fill", false},       {"@take", false}};
  const Spelling &Spelled = Spellings[static_cast<size_t>(Op.Code)];
  std::string Text = Spelled.Word.str();
  raw_string_ostream Out(Text);
  if (Spelled.NamesConstructor)
    Out << ' ' << Names.constructor(Op.Type, Op.Tag);
  if (Op.Fields.empty() && !Op.KeepsTag)
    return Text;
  ListSeparator Comma;
  Out << '{';
  if (Op.KeepsTag)
    Out << Comma << "tag";
  for (uint32_t Field : Op.Fields)
    Out << Comma << Field;
  Out << '}';
  return Text;
}

} // namespace floey::printer
