#include "Tables.h"
#include "floey/Compare/Report.h"

#include "llvm/ADT/MapVector.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringMap.h"
#include "llvm/Support/Format.h"
#include "llvm/Support/Unicode.h"

using namespace llvm;

namespace floey::compare {

static size_t widthOf(StringRef Text) {
  int Columns = sys::unicode::columnWidthUTF8(Text);
  return Columns < 0 ? Text.size() : Columns;
}

static void writeTable(const Table &Rows, raw_ostream &Out) {
  if (Rows.size() < 2)
    return;
  std::vector<size_t> Widths(Rows[0].size());
  for (const std::vector<std::string> &Row : Rows)
    for (auto [Width, Cell] : zip(Widths, Row))
      Width = std::max(Width, widthOf(Cell));
  Out << '\n';
  for (const std::vector<std::string> &Row : Rows) {
    size_t Gap = Widths[0] - widthOf(Row[0]);
    Out << Row[0];
    for (auto [Width, Cell] : drop_begin(zip(Widths, Row)))
      Out.indent(std::exchange(Gap, 0) + 2) << right_justify(Cell, Width);
    Out << '\n';
  }
}

/// What LLVM did, without the names of its instructions.
static std::string summarize(const LoopEvent &Event) {
  if (Event.What == LoopEvent::Kind::Unswitched)
    return Event.Message + " at";
  if (Event.What != LoopEvent::Kind::Changed)
    return Event.verb().str();
  return StringRef(Event.Message).starts_with("sinking") ? "sank"
                                                         : "kept in a register";
}

/// A line for each thing done, with all its places: Floey's, and then LLVM's.
static std::vector<std::string> describeEvents(const LoopFate &Fate,
                                               const Place &Header) {
  std::vector<std::string> Lines;
  for (bool ByLLVM : {false, true}) {
    MapVector<std::string, std::vector<std::string>, StringMap<unsigned>> Deeds;
    for (const LoopEvent &Event : Fate.Events) {
      if (Event.What == LoopEvent::Kind::Missed || Event.ByLLVM != ByLLVM)
        continue;
      const std::string Where = showPlace(Event.Where, Header.File);
      auto &Places = Deeds[ByLLVM ? summarize(Event) : Event.Message];
      if (!is_contained(Places, Where))
        Places.push_back(Where);
    }
    for (const auto &[Deed, Places] : Deeds)
      Lines.push_back(ByLLVM ? "LLVM " + Deed + " " + join(Places, ", ")
                             : join(Places, ", ") + ": " + Deed);
  }
  return Lines;
}

static void writeLoop(const LoopReport &Loop, raw_ostream &Out) {
  constexpr unsigned TitleWidth = 24, CopiesWidth = 10;
  Out << '\n'
      << showPlace(Loop.Where) << ": " << Loop.Title << (Loop.Share ? ", " : "")
      << showShare(Loop) << '\n';
  for (const auto &[How, Fate] : Loop.Fates) {
    Out << "  " << left_justify(describe(How).Title, TitleWidth)
        << right_justify(showCopies(Fate), CopiesWidth);
    std::string Break = "\n" + std::string(TitleWidth + CopiesWidth + 4, ' ');
    std::vector<std::string> Lines = describeEvents(Fate, Loop.Where);
    Out << (Lines.empty() ? "" : "  ") << join(Lines, Break) << '\n';
  }
}

static void writeLoops(const Comparison &Program, size_t MostLoops,
                       raw_ostream &Out) {
  const std::vector<const LoopReport *> Loops = hottestFirst(Program);
  for (const LoopReport *Loop : ArrayRef(Loops).take_front(MostLoops))
    writeLoop(*Loop, Out);
  if (Loops.size() > MostLoops)
    Out << "\nNot shown: " << Loops.size() - MostLoops << " of " << Loops.size()
        << " loops; see --loops.\n";
}

static void writeProgram(const Comparison &Program, size_t MostLoops,
                         raw_ostream &Out) {
  Out << "== " << commandLine(Program) << '\n';
  for (const std::string &Sentence : verdicts(Program))
    Out << Sentence << '\n';
  if (!Program.Failure.empty())
    return;
  for (const std::string &Note : Program.Notes)
    Out << Note << '\n';
  writeLoops(Program, MostLoops, Out);
  // The figures come last, where a terminal leaves them in view.
  writeTable(buildTable(Program), Out);
  writeTable(duelTable(Program), Out);
}

void writeText(ArrayRef<Comparison> Programs, size_t MostLoops,
               raw_ostream &Out) {
  interleave(
      Programs, Out,
      [&](const Comparison &Program) { writeProgram(Program, MostLoops, Out); },
      "\n");
  if (Programs.size() < 2)
    return;
  Out << "\n== summary of " << Programs.size()
      << " programs, with geometric means\n";
  writeTable(programTable(Programs), Out);
  Out << NoiseLegend << '\n';
  writeTable(duelTable(Programs), Out);
}

} // namespace floey::compare
