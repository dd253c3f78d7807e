// Looks for programs that the compiler gets wrong, or makes do more work.

#include "floey/Fuzz/Campaign.h"
#include "floey/Pipeline/Pipeline.h"
#include "floey/Tool/Files.h"
#include "floey/Tool/Tool.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Path.h"

using namespace floey;
using namespace floey::fuzz;
using namespace llvm;

namespace {

constexpr uint64_t DefaultPrograms = 1000;

Error addPasses(StringRef List, CampaignOptions &Options) {
  for (StringRef Name : split(List, ',')) {
    const std::vector<PassDescription> Passes = describePasses();
    const auto Found = find_if(
        Passes, [&](const PassDescription &Pass) { return Pass.Name == Name; });
    if (Found == Passes.end())
      return createStringError("no pass is called '" + Name + "'");
    if (Found->Lowers)
      return createStringError(
          "'" + Name +
          "' is a lowering pass, and those are only checked together");
    Options.Passes.push_back(Name.str());
  }
  return Error::success();
}

void addOptions(CommandLine &Line, CampaignOptions &Options) {
  Line.add("--seed=<n>", "The seed of the first program; the default is 0",
           Options.FirstSeed);
  Line.add("--count=<n>",
           "Check <n> programs; the default is 1000, unless --seconds is given",
           Options.Programs);
  Line.add("--seconds=<n>", "Start no program after <n> seconds",
           Options.Seconds);
  Line.add("--nests", "Take only the seeds that give loop nests: every fifth",
           Options.OnlyNests);
  Line.add("-j <n>, --jobs=<n>", "Check <n> programs at a time", Options.Jobs);
  Line.add("--no-native", "Leave out native code, which takes most of the time",
           [&] { Options.Native = false; });
  Line.add("--check-allocations",
           "Use -fcheck-allocations in every native build, not in half of them",
           Options.AlwaysCheckAllocations);
  Line.add("--passes=<a,b>",
           "Check these passes alone, in the interpreter, and not the levels",
           [&](StringRef List) { return addPasses(List, Options); });
  Line.add("--max-failures=<n>", "Stop after <n> failures; the default is 1",
           Options.MaxFailures);
  Line.add("--shrink-seconds=<n>",
           "Shrink each failure for at most <n> seconds; the default is 60",
           Options.ShrinkSeconds);
  Line.add("-o <folder>",
           "Write each failure to a file in <folder>, not to standard output",
           Options.FailureFolder);
}

int replayFiles(Tool &T, const CampaignOptions &Options) {
  int Status = 0;
  for (const std::string &Path : T.Options.Operands) {
    Expected<std::string> Text = readFile(Path);
    if (!Text)
      return T.finish(Text.takeError());
    Expected<bool> Passed = replay(TestCase::fromText(*Text),
                                   sys::path::stem(Path), Options, outs());
    if (!Passed)
      return T.finish(Passed.takeError());
    Status |= *Passed ? 0 : 1;
  }
  return Status;
}

int run(Tool &T) {
  CampaignOptions Options;
  bool Print = false;
  addOptions(T.Options, Options);
  T.Options.add("--print", "Print the program of --seed, and check nothing",
                Print);
  if (std::optional<int> Status = T.parse(
          "[options]\n[options] <file.fly>...",
          "Generates programs and runs each on several inputs: as written, "
          "optimized at each level, printed and parsed again, lowered, and as "
          "native "
          "code. A wrong result, a run with more decisions, a crash or a hang "
          "is shrunk and printed as a test, and the exit status is 1. Given "
          "files, it checks those in the same way, once for each of their "
          "'-- arguments:' lines."))
    return *Status;
  if (Print) {
    outs() << generate(Options.OnlyNests ? nextNestSeed(Options.FirstSeed)
                                         : Options.FirstSeed)
                  .toText();
    return 0;
  }
  if (!T.Options.Operands.empty())
    return replayFiles(T, Options);

  const CampaignOptions Unlimited;
  if (Options.Programs == Unlimited.Programs &&
      Options.Seconds == Unlimited.Seconds)
    Options.Programs = DefaultPrograms;
  Expected<unsigned> Failures = runCampaign(Options, outs());
  if (!Failures)
    return T.finish(Failures.takeError());
  return *Failures == 0 ? 0 : 1;
}

} // namespace

int main(int Argc, char **Argv) {
  return Tool::run("floey-fuzz", Argc, Argv, run);
}
