#include "floey/Compare/Comparison.h"

#include "Builder.h"
#include "LoopLedger.h"
#include "Measure.h"
#include "floey/Pipeline/Pipeline.h"
#include "floey/Printer/Printer.h"
#include "floey/Tool/InputKind.h"
#include "floey/Tool/Process.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringSet.h"
#include "llvm/Support/CommandLine.h"
#include "llvm/Support/Path.h"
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
  Comparer(const Options &Settings, DiagnosticEngine &Diags, Comparison &Result)
      : Settings(Settings), Diags(Diags), Result(Result) {}

  Error run();

private:
  bool isC() const { return sys::path::extension(Result.Path) == ".c"; }
  Error readSource();
  Error study(const FloeyBuilder &Builder);
  Error illustrate(const FloeyBuilder &Builder);
  Error add(Expected<Executable> Built);
  Error buildAll(const FloeyBuilder &Builder);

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
    if (Error E = inputsOfC(Result.Path, Settings).moveInto(Result.CInputs))
      return E;
  double Start = secondsUsed();
  if (isC()) {
    std::string Original, Translated;
    if (Error E = readFile(Result.Path).moveInto(Original))
      return E;
    if (Error E = translateC(Result.Path, Settings).moveInto(Translated))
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
Error Comparer::study(const FloeyBuilder &Builder) {
  std::unique_ptr<Module> Used = Source->clone();
  if (Error E = optimize(*Used, {.Passes = {"prune"}}))
    return E;
  LoopLedger Ledger(*Used, Diags.sources());
  for (Way How : drop_begin(FloeyWays))
    if (Error E = Builder.observe(How, Ledger))
      return E;
  Result.Loops = Ledger.takeLoops();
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
  Result.Notes.emplace_back("Loops and positions are those of the translation "
                            "that floey-from-c prints.");
  if (std::string Clang = findClang(Settings); !Clang.empty())
    return add(buildWithClang(Clang, Result.Path, Settings));
  Result.Notes.emplace_back("There is no clang build: Clang is not installed.");
  return Error::success();
}

Error Comparer::run() {
  if (Error E = readSource())
    return E;
  Settings.OnProgress("building");
  FloeyBuilder Builder(*Source, Diags.sources(), Settings, FrontEndSeconds);
  if (Error E = study(Builder))
    return E;
  if (Error E = buildAll(Builder))
    return E;
  return measure(Builds, Settings, Result);
}

Comparison compareBuilds(StringRef Path, const Options &Settings,
                         DiagnosticEngine &Diags) {
  Comparison Result = {.Path = Path.str()};
  if (Error E = Comparer(Settings, Diags, Result).run())
    Result.Failure = toString(std::move(E));
  return Result;
}

} // namespace floey::compare
