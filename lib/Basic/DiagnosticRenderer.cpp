#include "DiagnosticRenderer.h"

#include "floey/Basic/ValueText.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Unicode.h"

#include <algorithm>
#include <array>

using namespace floey;
using llvm::StringRef;

namespace {

/// The part of a source line around a position, as a terminal shows it.
class Excerpt {
public:
  Excerpt(const SourceManager &Sources, SourceLoc Loc);

  StringRef text() const { return Shown; }
  bool holds(SourceLoc Loc) const {
    return Window.Begin <= Loc && Loc <= Window.End;
  }
  /// A position outside the excerpt counts as its nearer end.
  unsigned column(SourceLoc Loc) const {
    return Columns[std::clamp(Loc, Window.Begin, Window.End).Offset -
                   Window.Begin.Offset];
  }

private:
  /// Returns the columns taken.
  unsigned append(StringRef Bytes, Utf8Character C, unsigned Column);

  SourceRange Window;
  std::string Shown;
  /// For each byte of the window, and for its end.
  std::vector<unsigned> Columns;
};

struct Style {
  StringRef Label, Escape;
};

} // namespace

/// Bytes shown on either side of the caret, where a line is very long.
constexpr uint32_t Reach = 120;
constexpr unsigned TabStop = 8;
constexpr StringRef Ellipsis = "...";
constexpr StringRef Bold = "\033[1m", Green = "\033[1;32m", Reset = "\033[0m";
/// In the order of Severity.
constexpr std::array<Style, 4> Styles = {{{"note: ", "\033[1;36m"},
                                          {"remark: ", "\033[1;34m"},
                                          {"warning: ", "\033[1;35m"},
                                          {"error: ", "\033[1;31m"}}};

static SourceRange windowAround(const SourceManager &Sources, SourceLoc Loc) {
  const SourceRange Line = Sources.lineOf(Loc);
  const StringRef Text = Sources.text(Line);
  const uint32_t Caret = Loc.Offset - Line.Begin.Offset;
  auto Boundary = [&](uint32_t I) {
    const uint32_t Last = std::min<uint32_t>(I + 3, Text.size());
    while (I < Last && (Text.bytes_begin()[I] & 0xC0) == 0x80)
      ++I;
    return SourceLoc{Line.Begin.Offset + std::min(I, Last)};
  };
  return {Caret > Reach ? Boundary(Caret - Reach) : Line.Begin,
          Boundary(Caret + Reach)};
}

Excerpt::Excerpt(const SourceManager &Sources, SourceLoc Loc)
    : Window(windowAround(Sources, Loc)) {
  const SourceRange Line = Sources.lineOf(Loc);
  if (Window.Begin != Line.Begin)
    Shown = Ellipsis;
  unsigned Column = Shown.size();
  for (StringRef Rest = Sources.text(Window); !Rest.empty();) {
    const Utf8Character C = decodeUtf8(Rest);
    Columns.insert(Columns.end(), C.Length, Column);
    Column += append(Rest.take_front(C.Length), C, Column);
    Rest = Rest.drop_front(C.Length);
  }
  Columns.push_back(Column);
  if (Window.End != Line.End)
    Shown += Ellipsis;
}

unsigned Excerpt::append(StringRef Bytes, Utf8Character C, unsigned Column) {
  if (const int Width = llvm::sys::unicode::columnWidthUTF8(Bytes);
      Width >= 0) {
    Shown += Bytes;
    return Width;
  }
  std::string Substitute;
  if (C.CodePoint == '\t')
    Substitute.assign(TabStop - (Column % TabStop), ' ');
  else if (C.IsValid)
    Substitute = "<U+" +
                 llvm::utohexstr(C.CodePoint, false, C.Length == 4 ? 6 : 4) +
                 ">";
  else
    Substitute = "<" + llvm::utohexstr(C.CodePoint) + ">";
  Shown += Substitute;
  return Substitute.size();
}

static std::string markerLine(const Diagnostic &D, const Excerpt &Line) {
  std::string Markers;
  auto Mark = [&](unsigned From, unsigned To, char Marker) {
    if (From >= To)
      return;
    Markers.resize(std::max<size_t>(Markers.size(), To), ' ');
    Markers.replace(From, To - From, To - From, Marker);
  };
  for (const SourceRange Range : D.Ranges)
    Mark(Line.column(Range.Begin), Line.column(Range.End), '~');
  for (const FixIt &Fix : D.Fixes)
    Mark(Line.column(Fix.Range.Begin), Line.column(Fix.Range.End), '~');
  Mark(Line.column(D.Loc), Line.column(D.Loc) + 1, '^');
  return Markers;
}

static std::string fixLine(const Diagnostic &D, const Excerpt &Line) {
  std::string Text;
  for (const FixIt &Fix : D.Fixes) {
    if (Fix.Text.empty() || !Line.holds(Fix.Range.Begin))
      continue;
    const size_t Earliest = Text.empty() ? 0 : Text.size() + 1;
    Text.resize(std::max<size_t>(Earliest, Line.column(Fix.Range.Begin)), ' ');
    Text += Fix.Text;
  }
  return StringRef(Text).rtrim().str();
}

std::string floey::renderDiagnostic(const Diagnostic &D,
                                    const SourceManager &Sources,
                                    StringRef Tool, bool Color) {
  auto Paint = [&](StringRef Escape, const llvm::Twine &Text) {
    return Color ? (Escape + Text + Reset).str() : Text.str();
  };
  const std::string Where = Sources.describe(D.Loc);
  const Style &S = Styles[static_cast<size_t>(D.Level)];
  std::string Text = Paint(Bold, (Where.empty() ? Tool : Where) + ": ") +
                     Paint(S.Escape, S.Label) + Paint(Bold, D.Message) + "\n";
  if (Where.empty())
    return Text;

  const Excerpt Line(Sources, D.Loc);
  std::string Number = std::to_string(Sources.position(D.Loc).Line);
  Number.insert(0, 5 - std::min<size_t>(Number.size(), 4), ' ');
  const std::string Margin = std::string(Number.size(), ' ') + " | ";
  Text += Number + " | " + Line.text().str() + "\n";
  Text += Margin + Paint(Green, markerLine(D, Line)) + "\n";
  if (const std::string Fixes = fixLine(D, Line); !Fixes.empty())
    Text += Margin + Paint(Green, Fixes) + "\n";
  return Text;
}
