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
  GCC,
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
  /// The processor time of each round.
  std::vector<double> RunSeconds;
  std::optional<uint64_t> Instructions;
  uint64_t CodeBytes = 0;
  double CompileSeconds = 0;
  /// How it behaved unlike the unoptimized build; empty if it did not.
  std::string Difference;

  std::vector<double> sortedSeconds() const;
  double medianSeconds() const;
  /// From the shortest run to the longest, as a share of the median.
  double spread() const;
};

/// As line directives have it, which leave the column 0.
struct Place {
  std::string File;
  unsigned Line = 0, Column = 0;
  /// The line of Floey that was read.
  struct {
    std::string File;
    unsigned Line = 0;
  } Read;

  auto operator<=>(const Place &Other) const {
    return std::tie(File, Line, Column) <=>
           std::tie(Other.File, Other.Line, Other.Column);
  }
  bool operator==(const Place &Other) const {
    return std::is_eq(*this <=> Other);
  }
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
  /// False where the build may have the loop, unseen.
  bool IsTracked = true;
  /// Sorted, and each once however many copies it was about.
  std::vector<LoopEvent> Events;
};

struct LoopReport {
  std::string Name, Function;
  /// `loop scan in count`.
  std::string Title;
  Place Where;
  /// The optimizer made it: of recursion, or of a part of the loop at PartOf.
  bool IsMade = false, IsRecursion = false;
  std::optional<Place> PartOf;
  /// Of the unoptimized program's work: with its callees, but without the loops
  /// inside it or them.
  std::optional<double> Share;
  /// For each way that optimizes the Floey program, and for Clang.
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

struct CFile {
  std::string Path;
  /// From a compilation database.
  std::vector<std::string> Flags;
};

/// A Floey file, or C files.
struct Program {
  /// The one with the main function.
  std::string Path;
  /// That one first.
  std::vector<CFile> CFiles;
};

struct Comparison {
  std::string Path;
  /// The further C files that were compiled.
  std::vector<std::string> Parts;
  /// The files of a C program, headers too.
  std::vector<std::string> CInputs;
  std::vector<std::string> Arguments;
  /// Why there are no figures; empty if there are.
  std::string Failure;
  int ExitStatus = 0;
  std::vector<Build> Builds;
  /// In the order of the source.
  std::vector<LoopReport> Loops;
  /// What the reader should know of the figures.
  std::vector<std::string> Notes;
  ProgramView Source, Reduced;

  const Build *find(Way How) const;
  /// Whether it was built and run, and all builds behaved alike.
  bool agrees() const;
};

constexpr llvm::StringLiteral DatabaseName = "compile_commands.json";

struct Options {
  FrontendOptions Frontend;
  /// Of the reduction.
  unsigned Level = 2;
  /// What -march= names.
  std::string Processor;
  std::vector<std::string> LinkArguments;
  /// For floey-from-c, Clang and GCC.
  std::vector<std::string> CFlags;
  /// The folder that holds the file DatabaseName, or empty.
  std::string Database;
  /// Empty for the Clang that matches LLVM, and for `gcc`.
  std::string Clang, GCC;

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

/// Each Floey file is a program, and so is each file `.c` that defines `main`.
/// The other C files are their parts. Without \p Paths, takes all the C files
/// of the database.
llvm::Expected<std::vector<Program>>
findPrograms(llvm::ArrayRef<std::string> Paths, const Options &Settings);

/// Errors in the source go to \p Diags too.
Comparison compareBuilds(const Program &What, const Options &Settings,
                         DiagnosticEngine &Diags);

} // namespace floey::compare

#endif
