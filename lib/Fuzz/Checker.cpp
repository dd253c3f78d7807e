#include "Checker.h"

#include "Callbacks.h"

#include "floey/Driver/Link.h"
#include "floey/Pipeline/Pipeline.h"
#include "floey/Printer/Printer.h"
#include "floey/Sema/Frontend.h"

#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace floey::fuzz {

/// What the source may burn in a short run and in a long one.
constexpr uint64_t ShortFuel = 20'000, LongFuel = 600'000;
/// Keeping and comparing more than this would take most of the time.
constexpr size_t MostLongRunOutput = 100'000;
/// Optimizing may add exits, which burn fuel, so the margins are wide.
constexpr uint64_t OptimizedMargin = 50, LoweredMargin = 10 * OptimizedMargin;

std::string Configuration::describe() const {
  std::string Text = IsNative ? "floey-cc" : "floey-opt";
  Text +=
      Passes.empty() ? " -O" + utostr(Level) : " --passes=" + join(Passes, ",");
  Text += Reduce ? "" : " -fno-reduce";
  Text += Inline ? "" : " -fno-inline";
  Text += BeforeLLVM ? " --before-llvm" : "";
  Text += Lower ? " --lower" : "";
  Text += CheckAllocations ? " -fcheck-allocations" : "";
  Text += ForHost ? " -march=native" : "";
  return Text;
}

Expected<std::unique_ptr<Module>> compileText(StringRef Source,
                                              SourceManager &Sources) {
  static const FrontendOptions Options;
  std::string Messages;
  raw_string_ostream Out(Messages);
  DiagnosticEngine Diags(Sources, Out);
  Diags.ignoreWarnings();
  if (std::unique_ptr<Module> M =
          compileBuffer(CaseFileName, Source, Options, Diags))
    return M;
  return createStringError(Messages);
}

static bool endsNormally(const Outcome &Run) {
  return Run.How == Ending::Returned || Run.How == Ending::Quit;
}

std::optional<Finding> Checker::check(ArrayRef<Configuration> Configurations) {
  std::optional<Finding> Found = runSource();
  for (const Configuration &C : Configurations)
    if (!Found)
      Found = check(C);
  ++Counts.Programs;
  for (const StringRef Name : Rewrites.keys())
    Counts.Rewrites.add(Name);
  return Found;
}

std::vector<size_t> Checker::runsFor(const Configuration &C) const {
  std::vector<size_t> Chosen = Runs;
  if (!C.takesLongRuns())
    erase_if(Chosen, [&](size_t Run) { return Fuel[Run] == LongFuel; });
  return Chosen;
}

RemarkHandler Checker::listenerFor(const Configuration &C) {
  if (!C.CountsRewrites)
    return {};
  return [this](const Remark &Made) { nameRewrites(Made, Rewrites); };
}

Outcome Checker::interpret(const Interpreter &Program, size_t Run,
                           uint64_t Margin) const {
  CapturedConsole Streams(Case.Input);
  const RunResult Result =
      Program.run({"case", Case.Runs[Run], Margin * Fuel[Run]}, Streams);
  return {Result, std::move(Streams.Output), std::move(Streams.Errors)};
}

std::optional<Finding> Checker::runSource() {
  if (Error Failure = compileText(Case.Source, Sources).moveInto(Original))
    return Finding{"the source is refused", toString(std::move(Failure))};
  Expected<Interpreter> Program =
      Interpreter::create(*Original, Sources, findCallback);
  if (!Program)
    return Finding{"the source is refused", toString(Program.takeError())};
  for (size_t Run = 0; Run < Case.Runs.size(); ++Run) {
    Fuel.push_back(ShortFuel);
    Outcome &Source = Wanted.emplace_back(interpret(*Program, Run, 1));
    if (Source.How == Ending::OutOfFuel) {
      Fuel.back() = LongFuel;
      Source = interpret(*Program, Run, 1);
    }
    if (Source.How == Ending::Usage)
      return Finding{"the arguments are refused", Source.Errors};
    if (Source.How == Ending::OutOfFuel ||
        (Fuel.back() == LongFuel &&
         Source.Output.size() + Source.Errors.size() > MostLongRunOutput)) {
      ++Counts.TooLong;
      continue;
    }
    ++(endsNormally(Source) ? Counts.Normal : Counts.Failing);
    Runs.push_back(Run);
  }
  return std::nullopt;
}

std::optional<Finding> Checker::check(const Configuration &C) {
  const std::unique_ptr<Module> M = Original->clone();
  OptimizerOptions Options;
  Options.Level = C.Reduce ? C.Level : 0;
  Options.Passes = C.Passes;
  Options.Inline = C.Inline;
  if (C.BeforeLLVM || C.IsNative || C.Lower)
    Options.Profit = ProfitModel::Machine;
  Options.VerifyEach = !C.IsNative;
  Options.OnRemark = listenerFor(C);
  if (Error Failure = optimize(*M, Options))
    return Finding{"the optimizer failed", toString(std::move(Failure))};
  if (C.IsNative)
    return checkNative(*M, C);
  if (C.Lower)
    return checkLowered(*M, C);
  if (std::optional<Finding> Found = checkInterpreted(*M, C, false))
    return Found;

  Expected<std::unique_ptr<Module>> Reparsed =
      compileText(printModule(*M), Sources);
  if (!Reparsed)
    return Finding{"the printed program is refused",
                   toString(Reparsed.takeError())};
  return checkInterpreted(**Reparsed, C, true);
}

std::optional<Finding> Checker::checkInterpreted(const Module &M,
                                                 const Configuration &C,
                                                 bool IsReparsed) {
  const StringRef When = IsReparsed ? " once printed" : "";
  Expected<Interpreter> Program = Interpreter::create(M, Sources, findCallback);
  if (!Program)
    return Finding{("nothing to run" + When).str(),
                   toString(Program.takeError())};
  for (size_t Run : runsFor(C)) {
    const Outcome Actual = interpret(*Program, Run, OptimizedMargin);
    if (auto Broken = brokenPromise(Wanted[Run], Actual, C.Level != 0))
      return mismatch(*Broken + When, Run, Actual);
    if (IsReparsed && C.isDefault() && endsNormally(Wanted[Run])) {
      Counts.DecisionsBefore += Wanted[Run].Decisions;
      Counts.DecisionsAfter += Actual.Decisions;
    }
  }
  return std::nullopt;
}

/// Lowering is held to all that the optimized program does, errors included.
std::optional<Finding> Checker::checkLowered(const Module &M,
                                             const Configuration &C) {
  const std::unique_ptr<Module> Lowered = M.clone();
  if (Error Failure = lower(
          *Lowered,
          {.Level = C.Level, .VerifyEach = true, .OnRemark = listenerFor(C)}))
    return Finding{"lowering failed", toString(std::move(Failure))};
  printModule(*Lowered, nulls());
  const Interpreter Before =
      cantFail(Interpreter::create(M, Sources, findCallback));
  const Interpreter After =
      cantFail(Interpreter::create(*Lowered, Sources, findCallback));
  for (size_t Run : runsFor(C)) {
    // A long run that ends normally is held to the source alone, to save time.
    const Outcome Optimized = Fuel[Run] == LongFuel && endsNormally(Wanted[Run])
                                  ? Wanted[Run]
                                  : interpret(Before, Run, OptimizedMargin);
    if (auto Broken = brokenPromise(Wanted[Run], Optimized, C.Level != 0))
      return mismatch(*Broken, Run, Optimized);
    if (Optimized.How == Ending::OutOfFuel)
      continue;
    const Outcome Actual = interpret(After, Run, LoweredMargin);
    if (Actual.How == Ending::FalseClaim)
      return mismatch("a claim or a count is false", Run, Actual);
    if (Actual.Status != Optimized.Status || Actual.Output != Optimized.Output)
      return mismatch("lowering changed the program", Run, Actual);
  }
  return std::nullopt;
}

std::optional<Finding> Checker::checkNative(Module &M, const Configuration &C) {
  // The optimizer may drop an error, so a lost check would pass for right. The
  // back end is held to the errors that the optimizer leaves.
  std::vector<Outcome> Optimized(Wanted.size());
  if (Expected<Interpreter> Program =
          Interpreter::create(M, Sources, findCallback)) {
    for (size_t Run : runsFor(C))
      if (Wanted[Run].How == Ending::Error)
        Optimized[Run] = interpret(*Program, Run, OptimizedMargin);
  } else {
    return Finding{"nothing to run", toString(Program.takeError())};
  }

  CodeGenOptions Options;
  Options.Level = C.Level;
  Options.Processor = C.ForHost ? "native" : "";
  Options.CheckAllocations = C.CheckAllocations;
  Error Failure = buildExecutable(M, Sources, Options, Files.Executable.path(),
                                  {callbacksObject()});
  if (!Failure)
    Failure = writeOutput(Files.Input.path(), Case.Input);
  if (Failure)
    return Finding{"no executable was made", toString(std::move(Failure))};
  for (size_t Run : runsFor(C)) {
    if (Optimized[Run].How == Ending::OutOfFuel)
      continue;
    Expected<Outcome> Actual = runExecutable(Files, Case.Runs[Run]);
    if (!Actual)
      return Finding{"the executable did not start",
                     toString(Actual.takeError())};
    if (auto Broken = brokenPromise(Wanted[Run], *Actual, C.Level != 0))
      return mismatch(*Broken, Run, *Actual);
    if (Optimized[Run].How == Ending::Error &&
        (Actual->Status != Optimized[Run].Status ||
         Actual->Output != Optimized[Run].Output))
      return mismatch("the back end lost an error", Run, *Actual);
    if (C.Level == 0 && Actual->Errors != Wanted[Run].Errors)
      return mismatch("wrong error message", Run, *Actual);
  }
  ++Counts.NativePrograms;
  Counts.AllocationChecked += C.CheckAllocations ? 1 : 0;
  return std::nullopt;
}

static std::string summarize(const Outcome &Run) {
  constexpr size_t MostShown = 300;
  std::string Text;
  raw_string_ostream Out(Text);
  Out << "status " << Run.Status;
  if (Run.Decisions != 0)
    Out << ", " << Run.Decisions << " decisions";
  for (auto [Name, Bytes] :
       {std::pair<StringRef, StringRef>{"output", Run.Output},
        {"errors", Run.Errors}})
    if (!Bytes.empty())
      (Out << ", " << Name << " \"").write_escaped(Bytes.take_front(MostShown))
          << (Bytes.size() > MostShown ? "\"..." : "\"");
  return Text;
}

Finding Checker::mismatch(const Twine &Kind, size_t Run,
                          const Outcome &Actual) const {
  return {Kind.str(), "on:     " + join(Case.Runs[Run], " ") +
                          "\nwanted: " + summarize(Wanted[Run]) +
                          "\ngot:    " + summarize(Actual)};
}

} // namespace floey::fuzz
