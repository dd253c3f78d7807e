#include "Measure.h"

#include "floey/Tool/Process.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/FormatVariadic.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/Program.h"

using namespace llvm;

namespace floey::compare {

/// Below this, starting the process is much of what is timed.
constexpr double ShortestUsefulRun = 0.01;
constexpr int UsageStatus = 2, RuntimeErrorStatus = 70;

std::vector<double> Build::sortedSeconds() const {
  std::vector<double> Sorted = RunSeconds;
  llvm::sort(Sorted);
  return Sorted;
}

double Build::medianSeconds() const {
  const std::vector<double> Sorted = sortedSeconds();
  return (Sorted[(Sorted.size() - 1) / 2] + Sorted[Sorted.size() / 2]) / 2;
}

double Build::spread() const {
  const auto [Shortest, Longest] = std::ranges::minmax(RunSeconds);
  return (Longest - Shortest) / medianSeconds();
}

static std::string compareText(StringRef Stream, StringRef Wanted,
                               StringRef Got) {
  if (Wanted == Got)
    return "";
  size_t Same = std::ranges::mismatch(Wanted, Got).in1 - Wanted.begin();
  return formatv("its standard {0} differs from line {1} on", Stream,
                 Wanted.take_front(Same).count('\n') + 1);
}

static std::string whyStopped(const CommandResult &Run) {
  return Run.Stopped + (Run.TimedOut ? "; see --time-limit" : "");
}

static std::string difference(const CommandResult &Wanted,
                              const CommandResult &Got) {
  if (!Got.Stopped.empty())
    return "it was stopped (" + whyStopped(Got) + ")";
  if (Got.Status != Wanted.Status)
    return formatv("its exit status is {0}, not {1}", Got.Status,
                   Wanted.Status);
  std::string Found = compareText("output", Wanted.Output, Got.Output);
  return Found.empty() ? compareText("error", Wanted.Errors, Got.Errors)
                       : Found;
}

/// The optimizer may delay or drop a failure, so a run that fails says nothing
/// of how the other builds must behave.
static Error checkEndsNormally(const CommandResult &Run) {
  if (!Run.Stopped.empty())
    return createStringError("the unoptimized program was stopped (" +
                             whyStopped(Run) + ")");
  StringRef Said = StringRef(Run.Errors).rtrim();
  if (Run.Status == UsageStatus && Said.contains("usage: "))
    return createStringError("the program refuses its arguments, which go "
                             "after '--':\n" +
                             Said);
  StringRef LastLine = Said.substr(Said.rfind('\n') + 1);
  if (Run.Status == RuntimeErrorStatus && LastLine.contains("runtime error: "))
    return createStringError("the unoptimized program fails:\n" + LastLine);
  return Error::success();
}

namespace {

class Meter {
public:
  Meter(MutableArrayRef<Executable> Builds, const Options &Settings,
        Comparison &Result)
      : Builds(Builds), Settings(Settings), Result(Result) {}

  Error timeAll();
  Error countAll();

private:
  Error timeOnce(Executable &Program);
  Expected<uint64_t> count(const Executable &Program, StringRef Valgrind) const;

  MutableArrayRef<Executable> Builds;
  const Options &Settings;
  Comparison &Result;
  std::optional<CommandResult> Reference;
};

} // namespace

// All run under one name, in case they print it.
Command commandFor(const std::string &Path, const Comparison &Program,
                   const Options &Settings) {
  Command Run = {Path,
                 {sys::path::stem(Program.Path).str()},
                 Settings.Input,
                 Settings.TimeLimit};
  append_range(Run.Arguments, Program.Arguments);
  return Run;
}

Error Meter::timeOnce(Executable &Program) {
  Expected<CommandResult> Run =
      runCommand(commandFor(Program.File.path(), Result, Settings));
  if (!Run)
    return Run.takeError();
  if (!Reference) {
    if (Error E = checkEndsNormally(*Run))
      return E;
    Reference = *Run;
    Result.ExitStatus = Run->Status;
  }
  // No run takes no time, and ratios divide by it.
  Program.Figures.RunSeconds.push_back(std::max(Run->Seconds, 1e-6));
  Program.Figures.Difference = difference(*Reference, *Run);
  return Error::success();
}

// The builds take turns, and each round starts with another, so that a busy
// spell of the machine slows all alike.
Error Meter::timeAll() {
  for (unsigned Round = 0; Round < Settings.Runs; ++Round) {
    Settings.OnProgress(formatv("run {0} of {1}", Round + 1, Settings.Runs));
    for (size_t Turn = 0; Turn < Builds.size(); ++Turn) {
      Executable &Program = Builds[(Round + Turn) % Builds.size()];
      if (Program.Figures.Difference.empty())
        if (Error E = timeOnce(Program))
          return E;
    }
  }
  if (all_of(drop_begin(Builds), [](const Executable &Program) {
        return Program.Figures.medianSeconds() < ShortestUsefulRun;
      }))
    Result.Notes.emplace_back("The runs are too short to time well: give the "
                              "program more work.");
  return Error::success();
}

Expected<uint64_t> Meter::count(const Executable &Program,
                                StringRef Valgrind) const {
  Expected<TemporaryFile> Profile = TemporaryFile::create("callgrind");
  if (!Profile)
    return Profile.takeError();
  Command Count = {Valgrind.str(),
                   {"valgrind", "--tool=callgrind", "--quiet", "--vgdb=no",
                    "--callgrind-out-file=" + Profile->path(),
                    Program.File.path()},
                   Settings.Input};
  append_range(Count.Arguments, Result.Arguments);
  Expected<CommandResult> Run = runCommand(Count);
  if (!Run)
    return Run.takeError();
  // It lacks some instructions that -march= allows, and dies on them.
  if (Run->Status != Result.ExitStatus)
    return createStringError("valgrind could not run the program to its end");
  Expected<std::string> Text = readFile(Profile->path());
  if (!Text)
    return Text.takeError();
  uint64_t Total = 0;
  if (StringRef(*Text).split("\nsummary: ").second.consumeInteger(10, Total))
    return createStringError("callgrind wrote no count");
  return Total;
}

Error Meter::countAll() {
  ErrorOr<std::string> Valgrind = sys::findProgramByName("valgrind");
  if (!Valgrind)
    return createStringError("valgrind is not installed");
  for (Executable &Program : Builds) {
    if (!Program.Figures.Difference.empty())
      continue;
    Settings.OnProgress("counting instructions: " +
                        describe(Program.Figures.How).Title);
    Expected<uint64_t> Total = count(Program, *Valgrind);
    if (!Total)
      return Total.takeError();
    Program.Figures.Instructions = *Total;
  }
  return Error::success();
}

Error measure(MutableArrayRef<Executable> Builds, const Options &Settings,
              Comparison &Result) {
  Meter Runs(Builds, Settings, Result);
  if (Error E = Runs.timeAll())
    return E;
  if (Settings.CountInstructions)
    if (Error E = Runs.countAll())
      Result.Notes.push_back(
          "Instructions are not counted: " + toString(std::move(E)) + ".");
  for (Executable &Program : Builds) {
    // The translation follows Clang where C leaves a choice, and GCC need not.
    Build &Figures = Program.Figures;
    if (Figures.How == Way::GCC && !Figures.Difference.empty())
      Result.Notes.push_back("The gcc build is left out, as " +
                             Figures.Difference + ".");
    else
      Result.Builds.push_back(std::move(Figures));
  }
  return Error::success();
}

} // namespace floey::compare
