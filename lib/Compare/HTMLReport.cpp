// The page has no script, and its policy forbids any, as well as all requests.

#include "PageStyle.h"
#include "Tables.h"
#include "floey/Basic/MarkupText.h"
#include "floey/Compare/Report.h"
#include "floey/Tool/Files.h"
#include "floey/Tool/Process.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FormatVariadic.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/Program.h"

#include <cmath>

using namespace llvm;

namespace floey::compare {

/// Graphviz can take minutes over a graph that nobody could read.
constexpr unsigned LayoutSeconds = 20;

static std::string escape(StringRef Text) {
  std::string Escaped;
  raw_string_ostream Out(Escaped);
  printHTMLEscaped(escapeForbiddenCharacters(Text), Out);
  return Escaped;
}

/// An <svg> element for each graph of \p Dot.
static Expected<std::string> layOut(StringRef Dot) {
  ErrorOr<std::string> Graphviz = sys::findProgramByName("dot");
  if (!Graphviz)
    return createStringError("Graphviz is not installed");
  Expected<TemporaryFile> File = TemporaryFile::create("dot", Dot);
  if (!File)
    return File.takeError();
  Expected<std::string> Images =
      commandOutput({*Graphviz, {"dot", "-Tsvg"}, File->path(), LayoutSeconds});
  if (!Images)
    return Images;
  // Each comes as a file of its own, with a prologue.
  std::string Elements;
  for (StringRef Image : split(*Images, "<?xml"))
    Elements += Image.substr(Image.find("<svg"));
  return Elements;
}

static StringRef sideOf(bool IsFloey) { return IsFloey ? "floey" : "rival"; }

namespace {

/// A stretch of a chart's row, in shares of its width.
struct Stretch {
  StringRef Class;
  double From, To;
};

class Page {
public:
  explicit Page(raw_ostream &Out) : Out(Out) {}
  void write(ArrayRef<Comparison> Programs);

private:
  void writeTable(const Table &Rows, bool LinkRows = false);
  void writeRow(StringRef Label, bool IsFloey, ArrayRef<Stretch> Marks,
                StringRef Value);
  void writeChart(const Quantity &What);
  void writeSpeedUps(ArrayRef<Comparison> Programs, Duel Pair);
  void writeSummary(ArrayRef<Comparison> Programs);
  std::string link(const Place &At, const Twine &Label) const;
  void writeEvents(ArrayRef<LoopEvent> Events);
  void writeFate(Way How, const LoopFate &Fate);
  void writeLoops();
  void writeListing(const Listing &File, const std::string &Id);
  void writeListings();
  void writeGraph(const ProgramView &View, StringRef Name);
  void writeProgram();
  void writeMethod();

  raw_ostream &Out;
  /// The program being written, and what its ids start with.
  const Comparison *Program = nullptr;
  std::string Anchor;
  /// Of each of its source files.
  std::vector<size_t> LineCounts;
};

} // namespace

void Page::writeTable(const Table &Rows, bool LinkRows) {
  if (Rows.size() < 2)
    return;
  Out << "<div class=wide><table class=figures><thead><tr>";
  for (const std::string &Heading : Rows[0])
    Out << "<th>" << escape(Heading);
  Out << "<tbody>\n";
  for (size_t I = 1; I < Rows.size(); ++I) {
    Out << "<tr><th>";
    if (LinkRows && I + 1 < Rows.size())
      Out << formatv("<a href=#p{0}>{1}</a>", I, escape(Rows[I][0]));
    else
      Out << escape(Rows[I][0]);
    for (const std::string &Cell : drop_begin(Rows[I]))
      Out << "<td>" << escape(Cell);
    Out << '\n';
  }
  Out << "</table></div>\n";
}

void Page::writeRow(StringRef Label, bool IsFloey, ArrayRef<Stretch> Marks,
                    StringRef Value) {
  Out << formatv("<div class='row {0}'><span>{1}</span><div class=track>",
                 sideOf(IsFloey), escape(Label));
  for (const Stretch &Mark : Marks)
    Out << formatv("<div class='{0}' style='left:{1:P1};width:{2:P1}'></div>",
                   Mark.Class, Mark.From, Mark.To - Mark.From);
  Out << "</div><span>" << Value << "</span></div>\n";
}

// The unoptimized build would flatten the other bars, so it may be cut short.
void Page::writeChart(const Quantity &What) {
  constexpr double Headroom = 1.25;
  double Scale = 0;
  for (const Build &B : drop_begin(Program->Builds))
    Scale = std::max(Scale, Headroom * What.Of(B).value_or(0));
  if (Scale == 0)
    return;
  auto Share = [Scale](double Value) { return std::min(Value / Scale, 1.0); };
  Out << "<figure class=chart><figcaption>" << What.Title << "</figcaption>\n";
  for (const Build &B : Program->Builds) {
    std::optional<double> Value = What.Of(B);
    if (!Value)
      continue;
    SmallVector<Stretch> Marks = {
        {*Value > Scale ? "bar cut" : "bar", 0, Share(*Value)}};
    if (const auto [Shortest, Longest] = std::ranges::minmax(B.RunSeconds);
        &What == &quantities().front())
      Marks.push_back({"range", Share(Shortest), Share(Longest)});
    const WayInfo &Info = describe(B.How);
    writeRow(Info.Title, Info.Reduces, Marks, What.Show(*Value));
  }
  Out << "</figure>\n";
}

void Page::writeSpeedUps(ArrayRef<Comparison> Programs, Duel Pair) {
  struct Bar {
    StringRef Name;
    double Ratio;
    Spread Range;
    std::string Value;
  };
  std::vector<Bar> Bars;
  // In powers of two, from a half to double at least.
  double Low = -1, High = 1;
  auto Add = [&](StringRef Name, ArrayRef<Comparison> Some) {
    const auto Ratio = advantage(Some, Pair, quantities().front());
    if (!Ratio)
      return;
    const Spread Range = spreadOfAdvantage(Some, Pair);
    Bars.push_back({Name, *Ratio, Range, showSpeedUp(Some, Pair)});
    Low = std::min(Low, std::log2(Range.Low));
    High = std::max(High, std::log2(Range.High));
  };
  for (const Comparison &Each : Programs)
    Add(sys::path::filename(Each.Path), Each);
  Add("geometric mean", Programs);
  if (Bars.empty())
    return;
  Out << formatv("<figure class=chart><figcaption>Speed-up of {0} over {1} "
                 "<span class=dim>(log scale)</span></figcaption>\n",
                 describe(Pair.Floey).Title, describe(Pair.Rival).Title);
  auto Share = [&](double Ratio) {
    return (std::log2(Ratio) - Low) / (High - Low);
  };
  for (const auto &[Name, Ratio, Range, Value] : Bars)
    writeRow(Name, Ratio > 1 && Range.isNoise() != true,
             {{"bar", Share(std::min(Ratio, 1.0)), Share(std::max(Ratio, 1.0))},
              {"range", Share(Range.Low), Share(Range.High)},
              {"even", Share(1), Share(1)}},
             Value);
  Out << "</figure>\n";
}

void Page::writeSummary(ArrayRef<Comparison> Programs) {
  Out << "<section id=summary><h2>Summary of " << Programs.size()
      << " programs</h2>\n<div class=pair>";
  for (Duel Pair : Duels)
    writeSpeedUps(Programs, Pair);
  Out << "</div>\n";
  writeTable(programTable(Programs), /*LinkRows=*/true);
  Out << "<p class=dim>" << NoiseLegend << "</p>\n";
  writeTable(duelTable(Programs));
  Out << "</section>\n";
}

/// To the C if the page has that line, and otherwise to the Floey.
std::string Page::link(const Place &At, const Twine &Label) const {
  const std::vector<Listing> &Files = Program->Source.Files;
  for (const auto &[Name, Line] :
       {std::tie(At.File, At.Line), std::tie(At.Read.File, At.Read.Line)}) {
    const auto File = std::ranges::find(Files, Name, &Listing::Name);
    if (File != Files.end() && Line - 1 < LineCounts[File - Files.begin()])
      return formatv("<a href=#{0}-f{1}-{2}>{3}</a>", Anchor,
                     File - Files.begin(), Line, escape(Label.str()));
  }
  return escape(Label.str());
}

void Page::writeEvents(ArrayRef<LoopEvent> Events) {
  Out << "<ul>";
  for (const LoopEvent &Event : Events)
    Out << "<li>"
        << link(Event.Where, (Event.Where.Column == 0 ? "line " : "") +
                                 showPlace(Event.Where, Event.Where.File))
        << " " << escape(Event.Message);
  Out << "</ul>";
}

void Page::writeFate(Way How, const LoopFate &Fate) {
  Out << formatv("<td class={0}><b>{1}</b>", sideOf(describe(How).Reduces),
                 showCopies(Fate));
  // The events are sorted by kind, then side: each stretch folds away alone.
  for (ArrayRef<LoopEvent> Rest = Fate.Events; !Rest.empty();) {
    const LoopEvent &First = Rest.front();
    ArrayRef<LoopEvent> Alike = Rest.take_while([&](const LoopEvent &Event) {
      return Event.What == First.What && Event.ByLLVM == First.ByLLVM;
    });
    bool IsOpen = First.What != LoopEvent::Kind::Missed && Alike.size() <= 3;
    Out << formatv("<details{0}><summary>{1} {2} {3}</summary>",
                   IsOpen ? " open" : "", First.ByLLVM ? "LLVM" : "Floey",
                   First.verb(), Alike.size());
    writeEvents(Alike);
    Out << "</details>";
    Rest = Rest.drop_front(Alike.size());
  }
  Out << '\n';
}

void Page::writeLoops() {
  if (Program->Loops.empty())
    return;
  LineCounts.clear();
  for (const Listing &File : Program->Source.Files)
    LineCounts.push_back(StringRef(File.Text).rtrim().count('\n') + 1);
  Out << "<h3>What became of each loop, the hottest first</h3>\n"
         "<div class=wide><table class=loops><thead><tr><th>loop";
  for (Way How : make_first_range(Program->Loops.front().Fates))
    Out << "<th>" << describe(How).Title;
  Out << "<tbody>\n";
  const std::vector<const LoopReport *> Loops = hottestFirst(*Program);
  for (const LoopReport &Loop : make_pointee_range(Loops)) {
    const Place &At = Loop.Where;
    Out << "<tr><th>" << escape(Loop.Title) << "<br>"
        << link(At, sys::path::filename(At.File) + ":" + Twine(At.Line))
        << "<br><span class=dim>" << showShare(Loop) << "</span>";
    for (const auto &[How, Fate] : Loop.Fates)
      writeFate(How, Fate);
  }
  Out << "</table></div>\n";
}

void Page::writeListing(const Listing &File, const std::string &Id) {
  Out << "<figure class=listing><figcaption>" << escape(File.Name)
      << "</figcaption><pre tabindex=0>";
  unsigned Number = 0;
  for (StringRef Rest = File.Text; !Rest.empty();) {
    StringRef Line;
    std::tie(Line, Rest) = Rest.split('\n');
    Out << formatv("<span id={0}-{1}>{2}\n</span>", Id, ++Number,
                   escape(Line.rtrim('\r')));
  }
  Out << "</pre></figure>\n";
}

void Page::writeListings() {
  Out << "<h3>Source and reduced program</h3>\n<div class=pair>"
         "<div class=source>";
  for (auto [Index, File] : enumerate(Program->Source.Files))
    writeListing(File, formatv("{0}-f{1}", Anchor, Index));
  Out << "</div><div class=reduced>";
  writeListing(Program->Reduced.Files.front(), Anchor + "-r");
  Out << "</div></div>\n";
}

void Page::writeGraph(const ProgramView &View, StringRef Name) {
  Out << "<figure><figcaption>" << Name << "</figcaption>";
  if (Expected<std::string> Image = layOut(View.Dot)) {
    Out << "<div class=drawing tabindex=0>" << *Image << "</div>";
  } else {
    Out << "<p class=failed>Not drawn: " << escape(toString(Image.takeError()))
        << ".</p>";
    writeListing({"for Graphviz's dot", View.Dot},
                 formatv("{0}-{1}", Anchor, Name));
  }
  Out << "</figure>\n";
}

void Page::writeProgram() {
  Out << formatv("<h2>{0}</h2>\n", escape(commandLine(*Program)));
  for (const std::string &Sentence : verdicts(*Program))
    Out << formatv("<p class={0}>{1}</p>\n",
                   Program->agrees() ? "agrees" : "failed", escape(Sentence));
  if (!Program->Failure.empty())
    return;
  for (const std::string &Note : Program->Notes)
    Out << "<p class=dim>" << escape(Note) << "</p>\n";
  Out << "<div class=pair>";
  for (const Quantity &What : quantities())
    writeChart(What);
  Out << "</div>\n";
  writeTable(duelTable(*Program));
  Out << "<details><summary>All figures</summary>";
  writeTable(buildTable(*Program));
  Out << "</details>\n";
  writeLoops();
  writeListings();
  Out << formatv("<h3>Flow graphs</h3>\n<input type=checkbox class=fit "
                 "id={0}-fit> <label for={0}-fit>Show at full size</label>\n"
                 "<div class=pair>",
                 Anchor);
  writeGraph(Program->Source, "source");
  writeGraph(Program->Reduced, "reduced");
  Out << "</div>\n";
}

void Page::writeMethod() {
  Out << "<h2>Method</h2>\n<dl>";
  for (unsigned I = 0; I <= static_cast<unsigned>(Way::GCC); ++I) {
    const WayInfo &Info = describe(static_cast<Way>(I));
    Out << "<dt>" << Info.Title << "<dd>" << escape(Info.Summary) << '\n';
  }
  Out << "</dl>\n<p class=dim>Run time is the median processor time of "
         "interleaved runs; the thin line spans the shortest to the longest. "
         "The spread of a speed-up is a 94% confidence interval, from its "
         "value in each round. "
         "A loop's work is counted in the unoptimized program, without the "
         "loops inside it. "
         "Callgrind counts the instructions. Code bytes leave out the runtime "
         "and the C library. A bar that fades is cut short. Copies of a loop "
         "are counted in the LLVM IR from which machine code is made.</p>\n";
}

void Page::write(ArrayRef<Comparison> Programs) {
  std::string Subject = Programs.size() == 1
                            ? escape(Programs[0].Path)
                            : utostr(Programs.size()) + " programs";
  Out << "<!DOCTYPE html>\n<html lang=en><head><meta charset=utf-8>\n"
         "<meta http-equiv=Content-Security-Policy "
         "content=\"default-src 'none'; style-src 'unsafe-inline'\">\n"
         "<meta name=viewport content='width=device-width, initial-scale=1'>\n"
      << "<title>Floey and LLVM: " << Subject << "</title>\n<style>"
      << PageStyle << "</style></head><body>\n"
      << "<h1>Floey's reduction and LLVM's loop passes</h1>\n"
         "<p class=dim>Blue marks Floey's builds and its wins.</p>\n";
  if (Programs.size() > 1)
    writeSummary(Programs);
  for (auto [Index, Each] : enumerate(Programs)) {
    Program = &Each;
    Anchor = "p" + utostr(Index + 1);
    Out << "<section id=" << Anchor << ">";
    writeProgram();
    Out << "</section>\n";
  }
  writeMethod();
  Out << "</body></html>\n";
}

void writeHTML(ArrayRef<Comparison> Programs, raw_ostream &Out) {
  Page(Out).write(Programs);
}

} // namespace floey::compare
