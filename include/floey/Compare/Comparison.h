// Builds one program with Floey's reduction and with LLVM's loop passes, and
// measures the results.

#ifndef FLOEY_COMPARE_COMPARISON_H
#define FLOEY_COMPARE_COMPARISON_H

#include "floey/Sema/Frontend.h"

#include <map>
#include <optional>

namespace floey::compare {

/// The ways to build a program, in the order in which reports show them.
enum class Way : uint8_t {
  Unoptimized,
  LICM,
  Unswitch,
  Reduction,
  LLVM,
  Together,
  Clang,
};

struct WayInfo {
  /// Its name in JSON.
  llvm::StringRef Key;
  llvm::StringRef Title;
  llvm::StringRef Summary;
  bool Reduces = false;
};

const WayInfo &describe(Way How);

struct Build {
  Way How = Way::Unoptimized;
  /// The processor time of each run, shortest first.
  std::vector<double> RunSeconds;
  std::optional<uint64_t> Instructions;
  uint64_t CodeBytes = 0;
  double CompileSeconds = 0;
  /// How it behaved unlike the unoptimized build; empty if it did not.
  std::string Difference;

  double medianSeconds() const;
  /// From the shortest run to the longest, as a share of the median.
  double spread() const;
};

struct Place {
  std::string File;
  unsigned Line = 0, Column = 0;

  auto operator<=>(const Place &) const = default;
};

/// One remark on a loop.
struct LoopEvent {
  enum class Kind : uint8_t {
    Hoisted,
    Unswitched,
    Peeled,
    Vectorized,
    Changed,
    Missed,
  };

  Kind What = Kind::Changed;
  bool ByLLVM = false;
  Place Where;
  std::string Message;

  llvm::StringRef verb() const;
  auto operator<=>(const LoopEvent &) const = default;
};

/// What one build made of one loop.
struct LoopFate {
  /// In the LLVM IR from which machine code is made.
  unsigned Copies = 0;
  /// False where LLVM alone may make a loop of the recursion, unseen.
  bool IsTracked = true;
  /// Sorted, and each once however many copies it was about.
  std::vector<LoopEvent> Events;
};

struct LoopReport {
  std::string Name, Function;
  Place Where;
  /// For each way that optimizes the Floey program.
  std::map<Way, LoopFate> Fates;
};

struct Listing {
  std::string Name, Text;
};

/// A version of the program, for showing.
struct ProgramView {
  std::vector<Listing> Files;
  /// A flow graph for each function, in Graphviz's language.
  std::string Dot;
};

struct Comparison {
  std::string Path;
  /// The files of a C program, headers too.
  std::vector<std::string> CInputs;
  std::vector<std::string> Arguments;
  /// Why there are no figures; empty if there are.
  std::string Failure;
  int ExitStatus = 0;
  std::vector<Build> Builds;
  std::vector<LoopReport> Loops;
  /// What the reader should know of the figures.
  std::vector<std::string> Notes;
  ProgramView Source, Reduced;

  const Build *find(Way How) const;
  /// Whether it was built and run, and all builds behaved alike.
  bool agrees() const;
};

struct Options {
  FrontendOptions Frontend;
  /// Of the reduction.
  unsigned Level = 2;
  /// What -march= names.
  std::string Processor;
  std::vector<std::string> LinkArguments;
  /// For floey-from-c and Clang.
  std::vector<std::string> CFlags;
  /// Empty for the one that matches LLVM.
  std::string Clang;

  /// If unset, a program's `args:` comment gives them.
  std::optional<std::vector<std::string>> Arguments;
  /// The file that each run reads as standard input; empty for none.
  std::string Input;
  unsigned Runs = 5;
  /// Seconds of processor time for one run; 0 for no limit.
  unsigned TimeLimit = 60;
  bool CountInstructions = true;
  /// Fills in the flow graphs and the reduced program, which only a page shows.
  bool Illustrate = false;

  /// Hears what is about to be done.
  std::function<void(const llvm::Twine &Step)> OnProgress = [](auto &) {};
};

/// \p Path is a Floey file, or a C file if it ends in `.c`. Errors in the
/// source go to \p Diags too.
Comparison compareBuilds(llvm::StringRef Path, const Options &Settings,
                         DiagnosticEngine &Diags);

} // namespace floey::compare

#endif
