#include "Tables.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/FormatVariadic.h"
#include "llvm/Support/Program.h"

#include <cmath>

using namespace llvm;

namespace floey::compare {

using Figure = std::optional<double>;

/// It follows the run time.
constexpr int SpreadColumn = 2;

static std::string showSeconds(double Seconds) {
  return formatv("{0:F1} ms", Seconds * 1000);
}

static std::string showCount(double Count) {
  return formatv("{0:N}", static_cast<uint64_t>(Count));
}

std::string showRatio(double Ratio) { return formatv("{0:F2}x", Ratio); }

ArrayRef<Quantity> quantities() {
  static const Quantity All[] = {
      {"run_seconds", "run time",
       [](const Build &B) -> Figure { return B.medianSeconds(); }, showSeconds},
      {"instructions", "instructions",
       [](const Build &B) -> Figure { return B.Instructions; }, showCount},
      {"code_bytes", "code bytes",
       [](const Build &B) -> Figure { return B.CodeBytes; }, showCount},
      {"compile_seconds", "compile time",
       [](const Build &B) -> Figure { return B.CompileSeconds; }, showSeconds},
  };
  return All;
}

using Measure = function_ref<Figure(const Build &)>;

static Figure meanRatio(ArrayRef<Comparison> Programs, Duel Pair, Measure Of) {
  double Logarithms = 0;
  unsigned Count = 0;
  for (const Comparison &Program : Programs) {
    const Build *Floey = Program.find(Pair.Floey);
    const Build *Rival = Program.find(Pair.Rival);
    if (!Program.agrees() || !Floey || !Rival)
      continue;
    double Ours = Of(*Floey).value_or(0);
    double Theirs = Of(*Rival).value_or(0);
    if (Ours > 0 && Theirs > 0) {
      Logarithms += std::log(Theirs / Ours);
      ++Count;
    }
  }
  return Count ? Figure(std::exp(Logarithms / Count)) : std::nullopt;
}

Figure advantage(ArrayRef<Comparison> Programs, Duel Pair,
                 const Quantity &What) {
  return meanRatio(Programs, Pair, What.Of);
}

Spread spreadOfAdvantage(ArrayRef<Comparison> Programs, Duel Pair) {
  std::vector<double> Rounds;
  auto InNextRound = [&](const Build &B) -> Figure {
    if (Rounds.size() == B.RunSeconds.size())
      return std::nullopt;
    return B.RunSeconds[Rounds.size()];
  };
  while (const Figure Ratio = meanRatio(Programs, Pair, InNextRound))
    Rounds.push_back(*Ratio);
  // The advantage is a ratio of medians, which may lie outside.
  Spread Found = spreadOf(Rounds);
  if (const Figure Mean = advantage(Programs, Pair, quantities().front()))
    Found.include(*Mean);
  return Found;
}

std::string showSpeedUp(ArrayRef<Comparison> Programs, Duel Pair) {
  const Figure Ratio = advantage(Programs, Pair, quantities().front());
  if (!Ratio)
    return "-";
  return (spreadOfAdvantage(Programs, Pair).isNoise() == true ? "~" : "") +
         showRatio(*Ratio);
}

static std::string showVerdict(const Spread &Found) {
  if (!Found.IsSure)
    return "too few runs";
  if (Found.isNoise() == true)
    return "within the noise";
  return Found.Low > 1 ? "faster" : "slower";
}

static std::string show(Figure Value, std::string (*Show)(double)) {
  return Value ? Show(*Value) : "-";
}

static Table headedByQuantities(StringRef Corner) {
  Table Rows = {{Corner.str()}};
  for (const Quantity &What : quantities())
    Rows[0].push_back(What.Title.str());
  return Rows;
}

Table buildTable(const Comparison &Program) {
  Table Rows = headedByQuantities("build");
  Rows[0].insert(Rows[0].begin() + SpreadColumn, "spread");
  for (const Build &B : Program.Builds) {
    std::vector<std::string> &Row = Rows.emplace_back();
    Row.push_back(describe(B.How).Title.str());
    for (const Quantity &What : quantities())
      Row.push_back(show(What.Of(B), What.Show));
    Row.insert(Row.begin() + SpreadColumn,
               B.RunSeconds.size() > 1 ? formatv("{0:P1}", B.spread()).str()
                                       : "-");
  }
  return Rows;
}

static SmallVector<Duel> duelsOf(ArrayRef<Comparison> Programs) {
  return to_vector(make_filter_range(Duels, [Programs](Duel Pair) {
    return advantage(Programs, Pair, quantities().front()).has_value();
  }));
}

Table duelTable(ArrayRef<Comparison> Programs) {
  Table Rows = headedByQuantities("advantage (above 1, Floey wins)");
  Rows[0].insert(Rows[0].begin() + SpreadColumn, {"spread", "verdict"});
  for (Duel Pair : duelsOf(Programs)) {
    std::vector<std::string> &Row = Rows.emplace_back();
    Row.push_back(formatv("{0} over {1}", describe(Pair.Floey).Title,
                          describe(Pair.Rival).Title));
    for (const Quantity &What : quantities())
      Row.push_back(show(advantage(Programs, Pair, What), showRatio));
    const Spread Found = spreadOfAdvantage(Programs, Pair);
    Row.insert(Row.begin() + SpreadColumn,
               {Found.Low < Found.High
                    ? formatv("{0:F2}-{1:F2}x", Found.Low, Found.High).str()
                    : "-",
                showVerdict(Found)});
  }
  return Rows;
}

Table programTable(ArrayRef<Comparison> Programs) {
  SmallVector<Duel> Pairs = duelsOf(Programs);
  Table Rows = {{"Floey's speed-up over"}};
  for (Duel Pair : Pairs)
    Rows[0].push_back(describe(Pair.Rival).Title.str());
  auto AddRow = [&](const std::string &Name, ArrayRef<Comparison> Some) {
    Rows.push_back({Name});
    for (Duel Pair : Pairs)
      Rows.back().push_back(showSpeedUp(Some, Pair));
  };
  for (const Comparison &Program : Programs)
    AddRow(Program.Path + (Program.agrees() ? "" : " (failed)"), Program);
  AddRow("geometric mean", Programs);
  return Rows;
}

std::string commandLine(const Comparison &Program) {
  std::string Line = Program.Path;
  raw_string_ostream Out(Line);
  for (const std::string &Argument : Program.Arguments)
    sys::printArg(Out << ' ', Argument, /*Quote=*/Argument.empty());
  if (const size_t Count = Program.Parts.size())
    Out << " (with " << Count << " more C file" << (Count == 1 ? ")" : "s)");
  return Line;
}

std::vector<std::string> verdicts(const Comparison &Program) {
  if (!Program.Failure.empty())
    return {"Not compared: " + Program.Failure};
  if (Program.agrees())
    return {formatv("All {0} builds print the same, and exit with status {1}.",
                    Program.Builds.size(), Program.ExitStatus)};
  std::vector<std::string> Sentences;
  for (const Build &B : Program.Builds)
    if (!B.Difference.empty())
      Sentences.push_back(
          formatv("The build '{0}' disagrees with the first run: {1}.",
                  describe(B.How).Title, B.Difference));
  return Sentences;
}

std::vector<const LoopReport *> hottestFirst(const Comparison &Program) {
  std::map<Place, double> Shares;
  std::vector<const LoopReport *> Loops;
  for (const LoopReport &Loop : Program.Loops) {
    Shares[Loop.Where] = Loop.Share.value_or(0);
    Loops.push_back(&Loop);
  }
  std::ranges::stable_sort(Loops, std::greater(), [&](const LoopReport *Loop) {
    return Shares[Loop->PartOf.value_or(Loop->Where)];
  });
  return Loops;
}

std::string showShare(const LoopReport &Loop) {
  return Loop.Share ? formatv("{0:P1} of the work", *Loop.Share).str() : "";
}

std::string showPlace(const Place &At, StringRef Within) {
  return (At.File == Within ? "" : At.File + ":") + std::to_string(At.Line) +
         (At.Column == 0 ? "" : ":" + std::to_string(At.Column));
}

std::string showCopies(const LoopFate &Fate) {
  if (!Fate.IsTracked)
    return "untracked";
  return std::to_string(Fate.Copies) + (Fate.Copies == 1 ? " copy" : " copies");
}

} // namespace floey::compare
