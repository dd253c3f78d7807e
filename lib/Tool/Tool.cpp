#include "floey/Tool/Tool.h"

#include "floey/Basic/LargeStack.h"
#include "floey/Transforms/Options.h"

#include "llvm/ADT/SmallString.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Config/llvm-config.h"
#include "llvm/Support/Compiler.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/InitLLVM.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/PrettyStackTrace.h"
#include "llvm/Support/Regex.h"

#include <csignal>
#include <memory>

using namespace llvm;

#if LLVM_ADDRESS_SANITIZER_BUILD
/// Our copy of BumpPtrAllocator poisons a new slab, and libLLVM's copy, which
/// has no sanitizer, hands it out still poisoned.
extern "C" const char *__asan_default_options() {
  return "allow_user_poisoning=0";
}
#endif

namespace floey {

std::string resourcePath(const Twine &Name) {
  std::string Executable = sys::fs::getMainExecutable("", nullptr);
  SmallString<128> Path(
      sys::path::parent_path(sys::path::parent_path(Executable)));
  sys::path::append(Path, "lib", "floey", Name);
  return std::string(Path);
}

Tool::Tool(StringRef Name, ArrayRef<const char *> Arguments)
    : Diags(Sources, errs(), Name), Name(Name), Arguments(Arguments) {}

int Tool::run(StringRef Name, int Argc, char **Argv,
              function_ref<int(Tool &)> Main) {
  InitLLVM Init(Argc, Argv);
  setBugReportMsg("This is a bug in Floey. Please report it with the input and "
                  "the lines below.\n");
  // Passing `ulimit -f` is then a failed write, as a full disk is.
  std::signal(SIGXFSZ, SIG_IGN);

  std::vector<const char *> Arguments(Argv + 1, Argv + Argc);
  Tool T(Name, Arguments);
  int Status = runOnLargeStack([&] { return Main(T); });

  outs().flush();
  if (std::error_code Failure = outs().error()) {
    outs().clear_error();
    Status = T.fail("cannot write to standard output: " + Failure.message());
  }
  errs().clear_error();
  return Status;
}

void Tool::addSourceOptions(std::vector<std::string> &ImportPaths) {
  Options.add("-I <folder>", "Look for imports in <folder>", ImportPaths);
  Options.add("-W<warning>",
              "Turn a warning on; also -Wno-<warning>, -Wall, -Werror and "
              "-Werror=<warning>",
              [this](StringRef Warning) {
                Diags.applyWarningOption(Warning);
                return Error::success();
              });
  Options.add("-w", "Show no warnings", [this] { Diags.ignoreWarnings(); });
  Options.add("-fcolor-diagnostics", "Use colour, even outside a terminal",
              [this] { Diags.setColor(true); });
  Options.add("-fno-color-diagnostics", "Use no colour",
              [this] { Diags.setColor(false); });
}

/// Makes \p OnRemark also show the remarks of one kind from the passes that
/// match \p Pattern.
static Error showRemarks(RemarkHandler &OnRemark, DiagnosticEngine &Diags,
                         Remark::Kind Kind, StringRef Pattern) {
  auto Passes = std::make_shared<Regex>(Pattern);
  if (std::string Fault; !Passes->isValid(Fault))
    return createStringError(Fault);
  OnRemark = [&Diags, Kind, Passes, Others = OnRemark](const Remark &R) {
    if (R.Outcome == Kind && Passes->match(R.Pass))
      Diags.remark(R);
    else if (Others)
      Others(R);
  };
  return Error::success();
}

void Tool::addOptimizerOptions(OptimizerOptions &Optimizer) {
  auto Level = [&Optimizer](unsigned N) {
    return [&Optimizer, N] { Optimizer.Level = N; };
  };
  Options.add("-O0", "Optimize nothing", Level(0));
  Options.add("-O1, -O, -Os", "Optimize without growing the code", Level(1));
  Options.add("-O2", "Optimize fully", Level(2));
  Options.add("-O3", "Optimize fully, with larger budgets for growth",
              Level(3));

  auto Show = [this, &Optimizer](Remark::Kind Kind) {
    return [this, &Optimizer, Kind](StringRef Pattern) {
      return showRemarks(Optimizer.OnRemark, Diags, Kind, Pattern);
    };
  };
  Options.add("-Rpass=<regex>", "Show what the matching passes changed",
              Show(Remark::Kind::Passed));
  Options.add("-Rpass-missed=<regex>",
              "Show what the matching passes left alone, and why",
              Show(Remark::Kind::Missed));
  Options.add("--time-passes", "Show where the time goes",
              [&Optimizer] { Optimizer.Timing = &errs(); });
}

void Tool::addStageOptions(OptimizerOptions &Optimizer) {
  Options.add(
      "--before-llvm",
      "Optimize as floey-cc does, which leaves cheap invariants to LLVM",
      [&Optimizer] { Optimizer.Profit = ProfitModel::Machine; });
  Options.add("--lower",
              "Optimize and then lower as floey-cc does, down to unchecked "
              "operations and reference counts",
              [&Optimizer] {
                Optimizer.Profit = ProfitModel::Machine;
                Optimizer.Lower = Optimizer.VerifyEach = true;
              });
  Options.add("-fno-reduce",
              "Skip the optimizer; --lower still heeds the level",
              [&Optimizer] { Optimizer.Reduce = false; });
}

std::optional<int> Tool::parse(StringRef Usage, StringRef Description) {
  bool Help = false, Version = false;
  Options.add("-h, --help", "Show this text", Help);
  Options.add("--version", "Show the version", Version);
  if (Error E = Options.parse(Arguments))
    return finish(std::move(E));

  if (Help) {
    StringRef Lead = "usage: ";
    for (StringRef Form : split(Usage, '\n'))
      outs() << std::exchange(Lead, "       ") << Name << ' ' << Form << '\n';
    Options.printHelp(outs(), Description);
  } else if (Version) {
    outs() << version() << '\n';
  }
  return Help || Version ? std::optional(0) : std::nullopt;
}

int Tool::fail(const Twine &Message) {
  Diags.error({}, Message);
  return 1;
}

int Tool::finish(Error Result) {
  return Result ? fail(toString(std::move(Result))) : 0;
}

std::string Tool::version() const {
  return Name.str() + " " FLOEY_VERSION " (LLVM " LLVM_VERSION_STRING ")";
}

} // namespace floey
