#include "floey/Compare/Comparison.h"

#include "ClangLoops.h"
#include "LoopLedger.h"
#include "Measure.h"
#include "Profile.h"
#include "floey/Pipeline/Pipeline.h"
#include "floey/Printer/Printer.h"
#include "floey/Tool/InputKind.h"
#include "floey/Tool/Process.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringSet.h"
#include "llvm/Support/CommandLine.h"
#include "llvm/Support/StringSaver.h"

using namespace llvm;

namespace floey::compare {

const Build *Comparison::find(Way How) const {
  auto Found = std::ranges::find(Builds, How, &Build::How);
  return Found == Builds.end() ? nullptr : &*Found;
}

bool Comparison::agrees() const {
  return Failure.empty() &&
         all_of(Builds, [](const Build &B) { return B.Difference.empty(); });
}

/// The words of the first comment `-- args: ...` or `// args: ...`.
static std::vector<std::string> argumentsInComment(StringRef Text) {
  for (StringRef Line : split(Text, '\n')) {
    if (!Line.consume_front("-- args:") && !Line.consume_front("// args:"))
      continue;
    BumpPtrAllocator Memory;
    StringSaver Saver(Memory);
    SmallVector<const char *> Words;
    cl::TokenizeGNUCommandLine(Line, Saver, Words);
    return {Words.begin(), Words.end()};
  }
  return {};
}

static Error drawGraphs(const Module &M, ProgramView &View) {
  raw_string_ostream Out(View.Dot);
  StringSet<> Drawn;
  for (const Function &F : M.Functions)
    if (!F.isExtern() && Drawn.insert(F.Name).second)
      if (Error E = writeDot(M, F.Name, Out))
        return E;
  return Error::success();
}

static bool readsInput(const Module &M) {
  bool Reads = false;
  for (const Function &F : M.Functions)
    for (const Block &B : F.Blocks)
      forEachNode(B, [&](const Decision &D) {
        Reads |= D.Op.is(Primitive::ReadInt) || D.Op.is(Primitive::ReadReal) ||
                 D.Op.is(Primitive::ReadChar) || D.Op.is(Primitive::ReadByte);
      });
  return Reads;
}

namespace {

/// The stages of one comparison.
class Comparer {
public:
  Comparer(const Program &What, const Options &Settings,
           DiagnosticEngine &Diags, Comparison &Result)
      : What(What), Settings(Settings), Diags(Diags), Result(Result) {}

  Error run();

private:
  bool isC() const { return !What.CFiles.empty(); }
  Error readSource();
  Error study(const FloeyBuilder &Builder, LoopLedger &Ledger);
  Error illustrate(const FloeyBuilder &Builder);
  Error add(Expected<Executable> Built);
  Error buildAll(const FloeyBuilder &Builder);
  void note(const Twine &Lack, Error Why);
  void reportLoops(LoopLedger &Ledger);
  Error listCFiles();

  const Program &What;
  const Options &Settings;
  DiagnosticEngine &Diags;
  Comparison &Result;
  std::unique_ptr<Module> Source;
  double FrontEndSeconds = 0;
  std::vector<Executable> Builds;
};

constexpr Way FloeyWays[] = {Way::Unoptimized, Way::LICM, Way::Unswitch,
                             Way::Reduction,   Way::LLVM, Way::Together};

} // namespace

Error Comparer::readSource() {
  std::vector<Listing> &Files = Result.Source.Files;
  if (isC())
    if (Error E = inputsOfC(What, Settings).moveInto(Result.CInputs))
      return E;
  double Start = secondsUsed();
  if (isC()) {
    std::string Original, Translated;
    if (Error E = readFile(Result.Path).moveInto(Original))
      return E;
    if (Error E = translateC(What, Settings).moveInto(Translated))
      return E;
    Files.push_back({Result.Path, Original});
    Source = compileBuffer(Result.Path + ".fly", Translated, Settings.Frontend,
                           Diags);
  } else {
    if (Error E = checkIsFloey(Result.Path))
      return E;
    Source = compileFile(Result.Path, Settings.Frontend, Diags);
  }
  FrontEndSeconds = secondsUsed() - Start;
  if (!Source)
    return createStringError("the program does not compile");
  if (Source->Main == NoId)
    return createStringError("the program has no 'main:' to run");
  if (Settings.Input.empty() && readsInput(*Source))
    Result.Notes.emplace_back(
        "The program's standard input is empty: --input gives it a file.");

  for (const SourceFile &File : Diags.sources().files())
    Files.push_back({File.Name, File.Text});
  Result.Arguments =
      Settings.Arguments.value_or(argumentsInComment(Files.front().Text));
  return Error::success();
}

// This also takes LLVM's start-up out of the first build's time.
Error Comparer::study(const FloeyBuilder &Builder, LoopLedger &Ledger) {
  for (Way How : drop_begin(FloeyWays))
    if (Error E = Builder.observe(How, Ledger))
      return E;
  return Settings.Illustrate ? illustrate(Builder) : Error::success();
}

Error Comparer::illustrate(const FloeyBuilder &Builder) {
  if (Error E = drawGraphs(*Source, Result.Source))
    return E;
  auto Reduced = Builder.optimized(Way::Together);
  if (!Reduced)
    return Reduced.takeError();
  Result.Reduced.Files.push_back({"reduced", printModule(**Reduced)});
  return drawGraphs(**Reduced, Result.Reduced);
}

Error Comparer::add(Expected<Executable> Built) {
  if (Built)
    Builds.push_back(std::move(*Built));
  return Built.takeError();
}

Error Comparer::buildAll(const FloeyBuilder &Builder) {
  for (Way How : FloeyWays)
    if (Error E = add(Builder.build(How)))
      return E;
  if (!isC())
    return Error::success();
  if (const auto Clang = CCompiler::find(Way::Clang, Settings); !Clang)
    Result.Notes.emplace_back(
        "There is no clang build: Clang is not installed.");
  else if (Error E = add(Clang->build(What)))
    return E;
  const auto GCC = CCompiler::find(Way::GCC, Settings);
  note("There is no gcc build",
       GCC ? add(GCC->build(What)) : createStringError("GCC is not installed"));
  return Error::success();
}

/// For a failure that leaves the rest of the report standing.
void Comparer::note(const Twine &Lack, Error Why) {
  if (Why)
    Result.Notes.push_back(
        (Lack + ": " + toString(std::move(Why)) + ".").str());
}

void Comparer::reportLoops(LoopLedger &Ledger) {
  Settings.OnProgress("finding the hottest loops");
  note("The loops are in the order of the source",
       profileLoops(*Source, Diags.sources(), Settings,
                    commandFor("", Result, Settings), Ledger));
  Result.Loops = Ledger.takeLoops();
  if (const auto Clang = CCompiler::find(Way::Clang, Settings);
      Clang && isC() && !Result.Loops.empty())
    note("The loops of the clang build are not shown",
         addClangFates(*Clang, What, Result.Loops));
}

/// Lists the further C files and headers that hold a loop, before the
/// translation. A directive in the C may name any file, so only inputs count.
Error Comparer::listCFiles() {
  std::vector<Listing> &Files = Result.Source.Files;
  StringSet<> Inputs, Named;
  for (const std::string &Input : Result.CInputs)
    Inputs.insert(realPath(Input));
  auto Next = std::next(Files.begin());
  for (const LoopReport &Loop : Result.Loops) {
    const std::string &Name = Loop.Where.File;
    if (!Named.insert(Name).second || !Inputs.contains(realPath(Name)))
      continue;
    if (realPath(Name) == realPath(What.Path)) {
      Files.front().Name = Name;
      continue;
    }
    Next = Files.insert(Next, {Name});
    if (Error E = readFile(Name).moveInto(Next++->Text))
      return E;
  }
  return Error::success();
}

Error Comparer::run() {
  if (Error E = readSource())
    return E;
  Settings.OnProgress("building");
  const std::unique_ptr<Module> Used = Source->clone();
  if (Error E = optimize(*Used, {.Passes = {"prune"}}))
    return E;
  LoopLedger Ledger(*Used, Diags.sources());
  FloeyBuilder Builder(*Source, Diags.sources(), Settings, FrontEndSeconds);
  if (Error E = study(Builder, Ledger))
    return E;
  if (Error E = buildAll(Builder))
    return E;
  if (Error E = measure(Builds, Settings, Result))
    return E;
  reportLoops(Ledger);
  return isC() ? listCFiles() : Error::success();
}

Comparison compareBuilds(const Program &What, const Options &Settings,
                         DiagnosticEngine &Diags) {
  Comparison Result = {.Path = What.Path};
  for (const CFile &File : What.CFiles)
    if (File.Path != What.Path)
      Result.Parts.push_back(File.Path);
  if (Error E = Comparer(What, Settings, Diags, Result).run())
    Result.Failure = toString(std::move(E));
  return Result;
}

} // namespace floey::compare
