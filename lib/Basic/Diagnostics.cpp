#include "floey/Basic/Diagnostics.h"

#include "DiagnosticRenderer.h"
#include "floey/Basic/DiagnosticKinds.h"
#include "floey/Basic/Limits.h"
#include "floey/Basic/Spelling.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Process.h"

#include <array>

using namespace floey;
using llvm::StringRef;

namespace {

enum class WarningGroup : uint8_t { Default, All, Extra };

struct DiagnosticInfo {
  Severity Level;
  WarningGroup Group;
  StringRef Flag, Text;
};

constexpr std::array Table = {
#define FLOEY_DIAGNOSTIC(Id, Level, Flag, Group, Text)                         \
  DiagnosticInfo{Severity::Level, WarningGroup::Group, Flag, Text},
#include "floey/Basic/DiagnosticKinds.def"
};

} // namespace

static const DiagnosticInfo &infoOf(Diag Kind) {
  return Table[static_cast<size_t>(Kind)];
}

static bool isNamedBy(const DiagnosticInfo &Info, StringRef Name) {
  if (Info.Level != Severity::Warning)
    return false;
  if (Name == "all")
    return Info.Group != WarningGroup::Extra;
  if (Name == "unused")
    return Info.Flag.starts_with("unused-");
  return Name == "extra" || Name == Info.Flag;
}

DiagnosticEngine::DiagnosticEngine(SourceManager &Sources,
                                   llvm::raw_ostream &Out, StringRef Tool)
    : Sources(Sources), Out(Out), Tool(Tool),
      Color(Out.has_colors() &&
            llvm::sys::Process::GetEnv("NO_COLOR").value_or("").empty()) {}

void DiagnosticEngine::applyWarningOption(StringRef Option) {
  StringRef Name = Option;
  const bool IsOn = !Name.consume_front("no-");
  if (Name == "error") {
    WarningsAreErrors = IsOn;
    return;
  }
  const bool SetsSeverity = Name.consume_front("error=");
  SpellingSuggester Suggester(Name);
  bool IsKnown = false;
  for (const DiagnosticInfo &Info : Table) {
    Suggester.consider(Info.Flag);
    if (!isNamedBy(Info, Name))
      continue;
    IsKnown = true;
    if (SetsSeverity)
      IsError[Info.Flag] = IsOn;
    if (IsOn && Name != Info.Flag) // A group yields to a warning's own option.
      Enabled.try_emplace(Info.Flag, true);
    else if (IsOn || !SetsSeverity)
      Enabled[Info.Flag] = IsOn;
  }
  if (!IsKnown)
    report({}, Diag::UnknownWarning)
        << Option
        << Suggester.question(("-W" + Option.drop_back(Name.size())).str());
}

bool DiagnosticEngine::hasGivenUp() const { return Errors > limits::Errors; }

bool DiagnosticEngine::isEnabled(Diag Kind) const {
  const DiagnosticInfo &Info = infoOf(Kind);
  if (IgnoreWarnings)
    return false;
  const auto Choice = Enabled.find(Info.Flag);
  return Choice == Enabled.end() ? Info.Group == WarningGroup::Default
                                 : Choice->second;
}

DiagnosticBuilder DiagnosticEngine::report(SourceLoc Loc, Diag Kind) {
  return {*this, Loc, Kind};
}

void DiagnosticEngine::error(SourceLoc Loc, const llvm::Twine &Message) {
  emit({Severity::Error, Loc, Message.str()});
}

void DiagnosticEngine::warning(SourceLoc Loc, const llvm::Twine &Message) {
  emit({Severity::Warning, Loc, Message.str()});
}

void DiagnosticEngine::note(SourceLoc Loc, const llvm::Twine &Message) {
  emit({Severity::Note, Loc, Message.str()});
}

void DiagnosticEngine::remark(const Remark &R) {
  const char *Flag =
      R.Outcome == Remark::Kind::Passed ? " [-Rpass=" : " [-Rpass-missed=";
  emit({Severity::Remark, R.Loc.isValid() ? R.Loc : R.Loop,
        R.Message + Flag + R.Pass + "]"});
}

void DiagnosticEngine::emit(Diagnostic D, StringRef Flag) {
  if (D.Level != Severity::Note)
    DroppedLast =
        hasGivenUp() || (D.Level == Severity::Warning && IgnoreWarnings);
  if (DroppedLast)
    return;

  if (D.Level == Severity::Warning) {
    const auto Choice = IsError.find(Flag);
    const bool IsPromoted =
        Choice == IsError.end() ? WarningsAreErrors : Choice->second;
    if (IsPromoted)
      D.Level = Severity::Error;
    if (!Flag.empty())
      D.Message += (IsPromoted ? " [-Werror,-W" : " [-W") + Flag.str() + "]";
  }
  SourceLoc Order = D.Loc;
  if (D.Level == Severity::Error && ++Errors > limits::Errors) {
    D = {Severity::Error, {}, "too many errors; stopping here"};
    Order = {UINT32_MAX};
    DroppedLast = true;
  }

  std::string Text = renderDiagnostic(D, Sources, Tool, Color);
  if (!Held)
    Out << Text;
  else if (D.Level == Severity::Note && !Held->empty())
    Held->back().second += Text;
  else
    Held->emplace_back(Order, std::move(Text));
}

void DiagnosticEngine::inSourceOrder(llvm::function_ref<void()> Work) {
  std::vector<std::pair<SourceLoc, std::string>> Texts;
  Held = &Texts;
  Work();
  Held = nullptr;
  llvm::sort(Texts);
  for (const auto &[Loc, Text] : Texts)
    Out << Text;
}

static std::string substitute(StringRef Format,
                              llvm::ArrayRef<std::string> Arguments) {
  std::string Text;
  while (!Format.empty()) {
    const bool IsPlural = Format.consume_front("%s");
    if (IsPlural || Format.consume_front("%")) {
      const std::string &Argument = Arguments[Format.front() - '0'];
      if (!IsPlural)
        Text += Argument;
      else if (Argument != "1")
        Text += 's';
    } else {
      Text += Format.front();
    }
    Format = Format.drop_front();
  }
  return Text;
}

DiagnosticBuilder::DiagnosticBuilder(DiagnosticEngine &Engine, SourceLoc Loc,
                                     Diag Kind)
    : Engine(Engine), Kind(Kind), Pending{infoOf(Kind).Level, Loc} {}

DiagnosticBuilder::~DiagnosticBuilder() {
  if (Pending.Level == Severity::Warning && !Engine.isEnabled(Kind)) {
    Engine.DroppedLast = true;
    return;
  }
  Pending.Message = substitute(infoOf(Kind).Text, Arguments);
  Engine.emit(std::move(Pending), infoOf(Kind).Flag);
}

DiagnosticBuilder &DiagnosticBuilder::operator<<(const llvm::Twine &Argument) {
  Arguments.push_back(Argument.str());
  return *this;
}

DiagnosticBuilder &DiagnosticBuilder::operator<<(uint64_t Argument) {
  return *this << llvm::Twine(Argument);
}

DiagnosticBuilder &DiagnosticBuilder::operator<<(SourceRange Range) {
  Pending.Ranges.push_back(Range);
  return *this;
}

DiagnosticBuilder &DiagnosticBuilder::operator<<(FixIt Fix) {
  Pending.Fixes.push_back(std::move(Fix));
  return *this;
}
