// Compares a test case, as written, with what the compiler makes of it.

#ifndef FLOEY_LIB_FUZZ_CHECKER_H
#define FLOEY_LIB_FUZZ_CHECKER_H

#include "Process.h"
#include "Tally.h"

#include "floey/Basic/SourceManager.h"
#include "floey/Fuzz/TestCase.h"

namespace floey::fuzz {

/// One way through the compiler.
struct Configuration {
  unsigned Level = 0;
  /// Otherwise it is interpreted, and again once printed and parsed.
  bool IsNative = false;
  bool Reduce = true, Inline = true, CheckAllocations = false;
  bool BeforeLLVM = false, Lower = false;
  std::vector<std::string> Passes;
  /// Native code uses all the instructions of this processor.
  bool ForHost = false;
  /// Its remarks go into the summary.
  bool CountsRewrites = false;

  bool isDefault() const {
    return Level == 2 && Inline && !BeforeLLVM && Passes.empty();
  }
  /// Only what floey-cc does at -O2 is worth the time of a long run.
  bool takesLongRuns() const {
    return Level == 2 && (IsNative || (Lower && Reduce));
  }
  /// As a command line: `floey-cc -O2 -fno-reduce`.
  std::string describe() const;
};

struct Finding {
  /// One line, which stays the same while the case is shrunk.
  std::string Kind;
  std::string Detail;
};

/// Compiles \p Source without warnings, or gives the errors.
llvm::Expected<std::unique_ptr<Module>> compileText(llvm::StringRef Source,
                                                    SourceManager &Sources);

class Checker {
public:
  Checker(const TestCase &Case, const Scratch &Files, Tally &Counts)
      : Case(Case), Files(Files), Counts(Counts) {}

  /// Gives the first finding.
  std::optional<Finding> check(llvm::ArrayRef<Configuration> Configurations);

private:
  std::optional<Finding> runSource();
  std::optional<Finding> check(const Configuration &C);
  std::optional<Finding> checkLowered(const Module &M, const Configuration &C);
  std::optional<Finding>
  checkInterpreted(const Module &M, const Configuration &C, bool IsReparsed);
  std::optional<Finding> checkNative(Module &M, const Configuration &C);
  std::vector<size_t> runsFor(const Configuration &C) const;
  RemarkHandler listenerFor(const Configuration &C);
  /// With \p Margin times the fuel that the source had.
  Outcome interpret(const Interpreter &Program, size_t Run,
                    uint64_t Margin) const;
  Finding mismatch(const llvm::Twine &Kind, size_t Run,
                   const Outcome &Actual) const;

  const TestCase &Case;
  const Scratch &Files;
  Tally &Counts;
  SourceManager Sources;
  std::unique_ptr<Module> Original;
  /// The runs that ended in good time.
  std::vector<size_t> Runs;
  /// For each run, the fuel that the source had, and what it did.
  std::vector<uint64_t> Fuel;
  std::vector<Outcome> Wanted;
  llvm::StringSet<> Rewrites;
};

} // namespace floey::fuzz

#endif
