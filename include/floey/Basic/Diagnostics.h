// Reports errors, warnings, notes and remarks in the manner of Clang.

#ifndef FLOEY_BASIC_DIAGNOSTICS_H
#define FLOEY_BASIC_DIAGNOSTICS_H

#include "floey/Basic/Remark.h"
#include "floey/Basic/SourceManager.h"

#include "llvm/ADT/STLFunctionalExtras.h"
#include "llvm/ADT/SmallVector.h"
#include "llvm/ADT/StringMap.h"
#include "llvm/ADT/Twine.h"
#include "llvm/Support/raw_ostream.h"

namespace floey {

/// The front end's diagnostics. DiagnosticKinds.h lists them.
enum class Diag : uint16_t;

enum class Severity : uint8_t { Note, Remark, Warning, Error };

/// Proposes to put Text in the place of Range, which may be empty.
struct FixIt {
  SourceRange Range;
  std::string Text;
};

struct Diagnostic {
  Severity Level = Severity::Error;
  /// If unknown, the tool's name stands in its place.
  SourceLoc Loc;
  std::string Message;
  llvm::SmallVector<SourceRange, 2> Ranges;
  llvm::SmallVector<FixIt, 1> Fixes;
};

class DiagnosticBuilder;

class DiagnosticEngine {
public:
  /// Writes in colour if \p Out is a terminal and NO_COLOR is not set.
  explicit DiagnosticEngine(SourceManager &Sources,
                            llvm::raw_ostream &Out = llvm::errs(),
                            llvm::StringRef Tool = "floey");

  SourceManager &sources() const { return Sources; }

  void setColor(bool Enabled) { Color = Enabled; }
  /// `-w`.
  void ignoreWarnings() { IgnoreWarnings = true; }
  /// Applies what follows `-W`: `all`, `extra`, `error`, `no-error`, `NAME`,
  /// `no-NAME`, `error=NAME` or `no-error=NAME`. An unknown name is a warning.
  void applyWarningOption(llvm::StringRef Option);

  /// `report(Loc, Diag::X) << "argument" << Range << Fix;`
  DiagnosticBuilder report(SourceLoc Loc, Diag Kind);
  /// For messages that are not the front end's. \p Loc may be unknown.
  void error(SourceLoc Loc, const llvm::Twine &Message);
  void warning(SourceLoc Loc, const llvm::Twine &Message);
  void note(SourceLoc Loc, const llvm::Twine &Message);
  /// `file:line:col: remark: … [-Rpass=name]`, with the source line.
  void remark(const Remark &R);

  /// Warnings that -Werror has promoted count.
  unsigned numErrors() const { return Errors; }
  bool hasErrors() const { return Errors != 0; }
  /// Whether further errors are dropped, so that looking for them is futile.
  bool hasGivenUp() const;
  /// Whether the warning \p Kind would be shown.
  bool isEnabled(Diag Kind) const;

  /// Runs \p Work, and only then prints what it reported, in source order.
  void inSourceOrder(llvm::function_ref<void()> Work);

private:
  friend class DiagnosticBuilder;
  void emit(Diagnostic D, llvm::StringRef Flag = {});

  SourceManager &Sources;
  llvm::raw_ostream &Out;
  std::string Tool;
  bool Color = false, IgnoreWarnings = false, WarningsAreErrors = false;
  /// What options have said of single warnings.
  llvm::StringMap<bool> Enabled, IsError;
  unsigned Errors = 0;
  /// The notes of a dropped diagnostic are dropped too.
  bool DroppedLast = false;
  /// Within inSourceOrder: the text of each diagnostic, with its notes.
  std::vector<std::pair<SourceLoc, std::string>> *Held = nullptr;
};

/// Gathers the parts of one diagnostic, and emits it on being destroyed.
class DiagnosticBuilder {
public:
  DiagnosticBuilder(DiagnosticEngine &Engine, SourceLoc Loc, Diag Kind);
  DiagnosticBuilder(const DiagnosticBuilder &) = delete;
  DiagnosticBuilder &operator=(const DiagnosticBuilder &) = delete;
  ~DiagnosticBuilder();

  DiagnosticBuilder &operator<<(const llvm::Twine &Argument);
  DiagnosticBuilder &operator<<(uint64_t Argument);
  DiagnosticBuilder &operator<<(SourceRange Range);
  DiagnosticBuilder &operator<<(FixIt Fix);

private:
  DiagnosticEngine &Engine;
  Diag Kind;
  Diagnostic Pending;
  llvm::SmallVector<std::string, 3> Arguments;
};

} // namespace floey

#endif
