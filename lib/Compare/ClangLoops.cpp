// Clang notes on each back edge where its loop starts and ends in the source.
// The unoptimized IR thus lists the loops, and the optimized IR their copies.
// A remark goes to the innermost loop whose lines hold it.

#include "ClangLoops.h"

#include "LoopLedger.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Analysis/LoopInfo.h"
#include "llvm/IR/DebugInfoMetadata.h"
#include "llvm/IR/Dominators.h"
#include "llvm/IR/Module.h"
#include "llvm/IRReader/IRReader.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/Regex.h"
#include "llvm/Support/SourceMgr.h"

using namespace llvm;

namespace floey::compare {
namespace {

/// A real path, and a line.
using Line = std::pair<std::string, unsigned>;

struct CLoop {
  unsigned LastLine = 0;
  LoopFate Fate;
};

class Reader {
public:
  explicit Reader(const CCompiler &Clang) : Clang(Clang) {}

  Error read(const CFile &File);
  LoopFate fateOf(const LoopReport &Loop);

private:
  using Visitor = function_ref<void(const Loop &)>;

  const std::string &real(const std::string &Path);
  Line lineOf(const DILocation &At);
  CLoop *sourceOf(const Loop &L);
  Expected<std::string> visitLoops(const CFile &File, const char *Level,
                                   Visitor Visit);
  void fileRemarks(StringRef Diagnostics);

  const CCompiler &Clang;
  std::map<Line, CLoop> Loops;
  StringMap<std::string> RealPaths;
};

} // namespace

const std::string &Reader::real(const std::string &Path) {
  std::string &Real = RealPaths[Path];
  if (Real.empty())
    Real = realPath(Path);
  return Real;
}

Line Reader::lineOf(const DILocation &At) {
  SmallString<128> Path(
      sys::path::is_absolute(At.getFilename()) ? "" : At.getDirectory());
  sys::path::append(Path, At.getFilename());
  return {real(Path.str().str()), At.getLine()};
}

/// A copy that has lost its note still has a back edge on the loop's line.
CLoop *Reader::sourceOf(const Loop &L) {
  SmallVector<BasicBlock *> Latches;
  L.getLoopLatches(Latches);
  SmallVector<DebugLoc> Places;
  if (L.getLoopID())
    Places.push_back(L.getStartLoc());
  for (const BasicBlock *Latch : Latches)
    Places.push_back(Latch->getTerminator()->getDebugLoc());
  for (const DebugLoc &At : Places)
    if (const auto Found = At ? Loops.find(lineOf(*At)) : Loops.end();
        Found != Loops.end())
      return &Found->second;
  return nullptr;
}

/// Gives what Clang said.
Expected<std::string> Reader::visitLoops(const CFile &File, const char *Level,
                                         Visitor Visit) {
  auto Compiled = Clang.compile(
      File, {Level, "-c", "-emit-llvm", "-gline-tables-only",
             "-Rpass=licm|loop-vectorize", "-Rpass-missed=licm|loop-vectorize",
             "-fno-caret-diagnostics"});
  if (!Compiled)
    return Compiled.takeError();
  LLVMContext Context;
  SMDiagnostic Why;
  const std::unique_ptr<llvm::Module> Code =
      parseIR({Compiled->Bytes, File.Path}, Why, Context);
  if (!Code)
    return createStringError("its IR cannot be read: " + Why.getMessage());
  for (llvm::Function &F : *Code) {
    if (F.isDeclaration())
      continue;
    const DominatorTree Dominators(F);
    const LoopInfo Found(Dominators);
    for (const Loop *L : Found.getLoopsInPreorder())
      Visit(*L);
  }
  return std::move(Compiled->Diagnostics);
}

void Reader::fileRemarks(StringRef Diagnostics) {
  const Regex Form(
      R"(^(.*):([0-9]+):[0-9]+: remark: (.*) \[-Rpass(-missed)?=([a-z-]+)\]$)");
  for (const StringRef Said : split(Diagnostics, '\n')) {
    SmallVector<StringRef> Parts;
    unsigned Number = 0;
    if (!Form.match(Said, &Parts) || Parts[2].getAsInteger(10, Number))
      continue;
    const Remark Made = {.Outcome = Parts[4].empty() ? Remark::Kind::Passed
                                                     : Remark::Kind::Missed,
                         .Pass = Parts[5].str(),
                         .Message = Parts[3].str()};
    const std::optional<LoopEvent::Kind> What = kindOfLLVMRemark(Made);
    const Line At = {real(Parts[1].str()), Number};
    for (auto Before = std::reverse_iterator(Loops.upper_bound(At));
         What && Before != Loops.rend() && Before->first.first == At.first;
         ++Before)
      if (Number <= Before->second.LastLine) {
        Before->second.Fate.Events.push_back(
            {*What, /*ByLLVM=*/true, {.Line = Number}, Made.Message});
        break;
      }
  }
}

Error Reader::read(const CFile &File) {
  auto List = [&](const Loop &L) {
    if (!L.getLoopID())
      return;
    const Loop::LocRange Range = L.getLocRange();
    if (!Range)
      return;
    unsigned &Last = Loops[lineOf(*Range.getStart())].LastLine;
    Last = std::max(Last, Range.getEnd().getLine());
  };
  auto Count = [&](const Loop &L) {
    CLoop *Source = sourceOf(L);
    // A loop with several back edges may have been split into a nest.
    if (Source && (L.isOutermost() || sourceOf(*L.getParentLoop()) != Source))
      ++Source->Fate.Copies;
  };
  if (Error E = visitLoops(File, "-O0", List).takeError())
    return E;
  Expected<std::string> Said = visitLoops(File, "-O3", Count);
  if (Said)
    fileRemarks(*Said);
  return Said.takeError();
}

LoopFate Reader::fateOf(const LoopReport &Loop) {
  const auto Found = Loops.find({real(Loop.Where.File), Loop.Where.Line});
  if (Found == Loops.end())
    return {.IsTracked = false};
  LoopFate Fate = Found->second.Fate;
  for (LoopEvent &Event : Fate.Events) {
    Event.Where.File = Loop.Where.File;
    Event.Where.Read = Loop.Where.Read;
  }
  sortEvents(Fate);
  return Fate;
}

Error addClangFates(const CCompiler &Clang, const Program &What,
                    std::vector<LoopReport> &Loops) {
  Reader Build(Clang);
  for (const CFile &File : What.CFiles)
    if (Error E = Build.read(File))
      return E;
  for (LoopReport &Loop : Loops)
    Loop.Fates[Way::Clang] = Build.fateOf(Loop);
  return Error::success();
}

} // namespace floey::compare
