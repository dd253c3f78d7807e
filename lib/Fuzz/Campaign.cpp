#include "floey/Fuzz/Campaign.h"

#include "Checker.h"
#include "Random.h"

#include "floey/Fuzz/Shrink.h"
#include "floey/Pipeline/Pipeline.h"

#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/FormatVariadic.h"

#include <array>
#include <atomic>
#include <csignal>
#include <cstring>
#include <sys/mman.h>

using namespace llvm;

namespace floey::fuzz {
namespace {

using Clock = std::chrono::steady_clock;

/// For all the work on one program.
#ifdef __OPTIMIZE__
constexpr unsigned SecondsPerProgram = 20;
#else
constexpr unsigned SecondsPerProgram = 400;
#endif
/// How a child says that its log ends in a finding.
constexpr int FindingStatus = 3;
constexpr StringLiteral FindingMark = "finding: ";

/// In the pipeline a pass meets only what those before it leave; a user may run
/// it on anything.
std::vector<std::string> randomPasses(uint64_t Seed) {
  Random Rng(Seed);
  std::vector<PassDescription> All = describePasses();
  llvm::erase_if(All, std::mem_fn(&PassDescription::Lowers));
  std::vector<std::string> Passes(Rng.between(2, 12));
  for (std::string &Name : Passes)
    Name = Rng.from(All).Name;
  return Passes;
}

/// Without a seed, all of them. The first is always the printer's round trip.
std::vector<Configuration> configurations(const CampaignOptions &Options,
                                          std::optional<uint64_t> Seed) {
  std::vector<Configuration> All{{.Level = 0}};
  if (!Options.Passes.empty()) {
    All.push_back(
        {.Level = 2, .Passes = Options.Passes, .CountsRewrites = true});
    return All;
  }
  for (unsigned Level : {1, 2, 3})
    All.push_back({.Level = Level});
  if (!Seed || *Seed % 4 == 0)
    All.push_back({.Level = 2, .Inline = false});
  if (!Seed || *Seed % 4 == 1)
    All.push_back({.Level = 2, .BeforeLLVM = true});
  if (Seed)
    All.push_back({.Level = 2, .Passes = randomPasses(*Seed)});
  All.push_back({.Level = 2, .Lower = true, .CountsRewrites = true});
  if (!Seed || *Seed % 2 == 0)
    All.push_back({.Level = 2, .Reduce = false, .Lower = true});
  if (!Seed || *Seed % 4 == 1)
    All.push_back({.Level = 0, .Lower = true});
  if (!Options.Native)
    return All;

  // Native code costs most, so each seed gets one build.
  std::vector<Configuration> Builds;
  for (bool Check : {true, false})
    if (Check || !Options.AlwaysCheckAllocations)
      for (auto [Level, Reduce] :
           {std::pair{0U, true}, {1, true}, {2, false}, {2, true}})
        if (Level == 2 || !Seed || !givesNests(*Seed))
          Builds.push_back({Level, true, Reduce, true, Check});
  // The width of the vectors changes what becomes of a nest.
  if (!Seed || givesNests(*Seed))
    Builds.push_back({.Level = 2,
                      .IsNative = true,
                      .CheckAllocations = Options.AlwaysCheckAllocations,
                      .ForHost = true});
  const uint64_t Turn =
      Seed && givesNests(*Seed) ? *Seed / NestsEvery : Seed.value_or(0);
  append_range(All, Seed ? ArrayRef(Builds).slice(Turn % Builds.size(), 1)
                         : ArrayRef(Builds));
  return All;
}

uint64_t seedOf(const CampaignOptions &Options, uint64_t Index) {
  return Options.OnlyNests
             ? nextNestSeed(Options.FirstSeed) + Index * NestsEvery
             : Options.FirstSeed + Index;
}

int checkInChild(const TestCase &Case, ArrayRef<Configuration> Configurations,
                 const Scratch &Files, Tally &Counts) {
  limitProcessorTime(SecondsPerProgram);
  const std::optional<Finding> Found =
      Checker(Case, Files, Counts).check(Configurations);
  if (!Found)
    return 0;
  errs() << FindingMark << Found->Kind << '\n' << Found->Detail;
  return FindingStatus;
}

/// What a child found, from its \p End and its log.
std::optional<Finding> findingOf(const ExitStatus &End, const Scratch &Files) {
  if (End.Status == 0)
    return std::nullopt;
  const std::string Log =
      expectedToOptional(readFile(Files.Log.path())).value_or("");
  if (End.Status == FindingStatus) {
    const auto [Kind, Detail] =
        StringRef(Log).split(FindingMark).second.split('\n');
    return Finding{Kind.str(), Detail.str()};
  }
  if (End.Signal == 0)
    return Finding{"the compiler gave up", Log};
  if (End.Signal == SIGPROF)
    return Finding{"the compiler did not end", Log};
  return Finding{std::string("the compiler crashed: ") + strsignal(End.Signal),
                 Log};
}

/// Finds out in which configuration a case fails, shrinks it and reports it.
class Examiner {
public:
  Examiner(const CampaignOptions &Options, const Scratch &Files,
           raw_ostream &Report)
      : Options(Options), Files(Files), Report(Report) {}

  /// Gives whether there was a failure.
  Expected<bool> examine(TestCase Case, StringRef Name,
                         ArrayRef<Configuration> Configurations);
  Error report(const TestCase &Case, StringRef Name, const Configuration *C,
               const Finding &Found);

private:
  std::optional<Finding> check(const TestCase &Case, const Configuration &C);

  const CampaignOptions &Options;
  const Scratch &Files;
  raw_ostream &Report;
};

std::optional<Finding> Examiner::check(const TestCase &Case,
                                       const Configuration &C) {
  Tally Ignored;
  Expected<pid_t> Child = startGuardedChild(
      Files, [&] { return checkInChild(Case, C, Files, Ignored); });
  if (!Child)
    return Finding{toString(Child.takeError())};
  Expected<ExitStatus> End = waitForChild(*Child);
  if (!End)
    return Finding{toString(End.takeError())};
  return findingOf(*End, Files);
}

Expected<bool> Examiner::examine(TestCase Case, StringRef Name,
                                 ArrayRef<Configuration> Configurations) {
  for (const Configuration &C : Configurations) {
    std::optional<Finding> Found = check(Case, C);
    if (!Found)
      continue;
    auto StillFails = [&](const TestCase &Smaller) {
      std::optional<Finding> Again = check(Smaller, C);
      const bool IsSame = Again && Again->Kind == Found->Kind;
      if (IsSame)
        Found = std::move(Again);
      return IsSame;
    };
    // Shrinking relies on the round trip through the printer.
    if (&C != Configurations.begin())
      Case = shrink(std::move(Case), StillFails,
                    std::chrono::seconds(Options.ShrinkSeconds));
    if (Error Failure = report(Case, Name, &C, *Found))
      return Failure;
    return true;
  }
  return false;
}

Error Examiner::report(const TestCase &Case, StringRef Name,
                       const Configuration *C, const Finding &Found) {
  constexpr size_t MostDetailLines = 12;
  const std::string Command = C ? C->describe() : "not on a second try";
  const std::string Headline =
      (Name + ": " + Command + ": " + Found.Kind).str();
  std::string Test = "-- " + Headline + "\n";
  SmallVector<StringRef> Lines;
  StringRef(Found.Detail).split(Lines, '\n', -1, /*KeepEmpty=*/false);
  for (StringRef Line : ArrayRef(Lines).take_front(MostDetailLines))
    Test += ("--   " + Line + "\n").str();
  Test += "-- RUN: floey-fuzz ";
  if (C && !C->Passes.empty())
    Test += "--passes=" + join(C->Passes, ",") + " ";
  Test += "%s\n" + Case.toText();

  if (Options.FailureFolder.empty()) {
    (Report << Test << '\n').flush();
    return Error::success();
  }
  if (std::error_code Failure =
          sys::fs::create_directories(Options.FailureFolder))
    return createFileError(Options.FailureFolder, Failure);
  const std::string Path =
      (Options.FailureFolder + "/" + Name + ".shrunk.fly").str();
  (Report << Headline << ": see " << Path << '\n').flush();
  return writeOutput(Path, Test);
}

/// Workers take seeds from one counter. One that finds something, or dies, is
/// started again after its seed has been examined.
class Campaign {
public:
  Campaign(const CampaignOptions &Options, raw_ostream &Report, void *Memory)
      : Options(Options), Report(Report), Shared(*new (Memory) SharedState),
        Deadline(Clock::now() + std::chrono::seconds(Options.Seconds)) {}

  static constexpr unsigned MostJobs = 256;
  struct SharedState {
    std::atomic<uint64_t> Taken = 0;
    std::atomic<bool> IsOver = false;
    std::array<uint64_t, MostJobs> Seeds{};
    std::array<Tally, MostJobs> Tallies;
  };

  Expected<unsigned> run();

private:
  Error startWorker(unsigned Job);
  int work(unsigned Job);
  Error examineSeed(unsigned Job, const Finding &Found);
  void summarize() const;

  const CampaignOptions &Options;
  raw_ostream &Report;
  SharedState &Shared;
  const Clock::time_point Deadline;
  std::vector<Scratch> Files;
  DenseMap<pid_t, unsigned> Running;
  unsigned Failures = 0;
};

int Campaign::work(unsigned Job) {
  while (!Shared.IsOver && Clock::now() < Deadline) {
    const uint64_t Index = Shared.Taken++;
    if (Index >= Options.Programs)
      break;
    const uint64_t Seed = Shared.Seeds[Job] = seedOf(Options, Index);
    if (const int Status =
            checkInChild(generate(Seed), configurations(Options, Seed),
                         Files[Job], Shared.Tallies[Job]))
      return Status;
  }
  return 0;
}

Error Campaign::startWorker(unsigned Job) {
  Expected<pid_t> Child =
      startGuardedChild(Files[Job], [&] { return work(Job); });
  if (Child)
    Running[*Child] = Job;
  return Child.takeError();
}

Error Campaign::examineSeed(unsigned Job, const Finding &Found) {
  Shared.IsOver = ++Failures >= Options.MaxFailures;
  const uint64_t Seed = Shared.Seeds[Job];
  const std::string Name = "seed-" + utostr(Seed);
  const TestCase Case = generate(Seed);
  Examiner Judge(Options, Files[Job], Report);
  Expected<bool> Repeats =
      Judge.examine(Case, Name, configurations(Options, Seed));
  if (!Repeats || *Repeats)
    return Repeats.takeError();
  return Judge.report(Case, Name, nullptr, Found);
}

Expected<unsigned> Campaign::run() {
  for (unsigned Job = 0; Job < Options.Jobs; ++Job) {
    Expected<Scratch> Made = Scratch::create();
    if (!Made)
      return Made.takeError();
    Files.push_back(std::move(*Made));
    if (Error Failure = startWorker(Job))
      return Failure;
  }
  while (!Running.empty()) {
    Expected<ExitStatus> End = waitForChild();
    if (!End)
      return End.takeError();
    const unsigned Job = Running.lookup(End->Child);
    const std::optional<Finding> Found = findingOf(*End, Files[Job]);
    if (!Running.erase(End->Child) || !Found || Shared.IsOver)
      continue;
    if (Error Failure = examineSeed(Job, *Found))
      return Failure;
    if (Error Failure = startWorker(Job))
      return Failure;
  }
  summarize();
  return Failures;
}

void Campaign::summarize() const {
  Tally All;
  for (const Tally &Counts : Shared.Tallies)
    All.add(Counts);
  Report << formatv("{0} programs from seed {1}; {2} also as native code, {3} "
                    "of those with allocation checks\n",
                    All.Programs, Options.FirstSeed, All.NativePrograms,
                    All.AllocationChecked)
         << formatv("{0} runs ended normally, {1} failed, {2} took too long to "
                    "compare\n",
                    All.Normal, All.Failing, All.TooLong)
         << formatv("{0} decisions as written, {1} optimized\n",
                    All.DecisionsBefore, All.DecisionsAfter);
  All.Rewrites.print(Report);
  Report << formatv("{0} failure{1}\n", Failures, Failures == 1 ? "" : "s");
}

} // namespace

Expected<unsigned> runCampaign(const CampaignOptions &Options,
                               raw_ostream &Report) {
  if (Options.Jobs == 0 || Options.Jobs > Campaign::MostJobs)
    return createStringError("the number of jobs must be from 1 to " +
                             Twine(Campaign::MostJobs));
  constexpr size_t Size = sizeof(Campaign::SharedState);
  void *Memory = mmap(nullptr, Size, PROT_READ | PROT_WRITE,
                      MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  if (Memory == MAP_FAILED)
    return errorCodeToError(errnoAsErrorCode());
  Expected<unsigned> Failures = Campaign(Options, Report, Memory).run();
  munmap(Memory, Size);
  return Failures;
}

Expected<bool> replay(const TestCase &Case, StringRef Name,
                      const CampaignOptions &Options, raw_ostream &Report) {
  Expected<Scratch> Files = Scratch::create();
  if (!Files)
    return Files.takeError();
  Expected<bool> Failed = Examiner(Options, *Files, Report)
                              .examine(Case, Name, configurations(Options, {}));
  if (!Failed)
    return Failed.takeError();
  return !*Failed;
}

} // namespace floey::fuzz
