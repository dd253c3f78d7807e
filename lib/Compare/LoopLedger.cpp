#include "LoopLedger.h"

#include "floey/IR/FlowGraph.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringSwitch.h"

using namespace llvm;

namespace floey::compare {

using Kind = LoopEvent::Kind;

StringRef LoopEvent::verb() const {
  static constexpr StringLiteral Verbs[] = {
      "hoisted", "unswitched", "peeled", "vectorized", "changed", "missed"};
  return Verbs[static_cast<size_t>(What)];
}

LoopLedger::LoopLedger(const Module &Source, const SourceManager &Sources)
    : Source(Source), Sources(Sources) {
  for (const Function &F : Source.Functions) {
    FlowGraph Graph(F);
    for (BlockId Id : Graph.loops()) {
      const Block &Header = F.Blocks[Id];
      Loops[Header.Loc] = {Header.Name.str(), F.Name.str(),
                           placeOf(Header.Loc)};
    }
  }
}

Place LoopLedger::placeOf(SourceLoc Loc) const {
  Position At = Sources.physicalPosition(Loc);
  return {At.File.str(), At.Line, At.Column};
}

// The optimizer makes loops of its own, out of recursion or of a loop's parts.
LoopReport &LoopLedger::loopAt(SourceLoc Header) {
  auto [Found, IsNew] = Loops.try_emplace(Header);
  LoopReport &Loop = Found->second;
  if (!IsNew)
    return Loop;
  Loop.Where = placeOf(Header);
  SourceLoc Nearest;
  for (const Function &F : Source.Functions)
    if (Nearest < F.Loc && F.Loc <= Header) {
      Nearest = F.Loc;
      Loop.Function = F.Name;
    }
  return Loop;
}

void LoopLedger::record(Way How, SourceLoc Header, const Remark &R, Kind What,
                        bool ByLLVM) {
  if (R.Outcome == Remark::Kind::Missed)
    What = Kind::Missed;
  loopAt(Header).Fates[How].Events.push_back(
      {What, ByLLVM, placeOf(R.Loc.isValid() ? R.Loc : Header), R.Message});
}

RemarkHandler LoopLedger::floeyRemarks(Way How) {
  return [this, How](const Remark &R) {
    Kind What = StringSwitch<Kind>(R.Pass)
                    .Case("hoist", Kind::Hoisted)
                    .Case("unswitch", Kind::Unswitched)
                    .Case("peel", Kind::Peeled)
                    .Default(Kind::Changed);
    if (R.Loop.isValid())
      record(How, R.Loop, R, What, /*ByLLVM=*/false);
  };
}

void LoopLedger::recordLLVM(Way How, const Remark &R) {
  auto Record = [&](SourceLoc Header, Kind What) {
    record(How, Header, R, What, /*ByLLVM=*/true);
  };
  // The vectorizer is no loop pass, but its remarks stand at the header.
  if (R.Pass == "loop-vectorize" && Loops.contains(R.Loc) &&
      StringRef(R.Message).starts_with("vectorized"))
    Record(R.Loc, Kind::Vectorized);
  if (!R.Loop.isValid())
    return;
  if (R.Pass == "loops")
    ++loopAt(R.Loop).Fates[How].Copies;
  else if (R.Pass == "simple-loop-unswitch")
    Record(R.Loop, Kind::Unswitched);
  else if (R.Pass == "licm")
    Record(R.Loop, StringRef(R.Message).starts_with("hoisting")
                       ? Kind::Hoisted
                       : Kind::Changed);
}

RemarkHandler LoopLedger::llvmRemarks(Way How) {
  return [this, How](const Remark &R) { recordLLVM(How, R); };
}

std::vector<LoopReport> LoopLedger::takeLoops() {
  std::vector<LoopReport> Result;
  for (LoopReport &Loop : make_second_range(Loops)) {
    for (Way How :
         {Way::LICM, Way::Unswitch, Way::Reduction, Way::LLVM, Way::Together}) {
      std::vector<LoopEvent> &Events = Loop.Fates[How].Events;
      llvm::sort(Events);
      Events.erase(std::unique(Events.begin(), Events.end()), Events.end());
    }
    Loop.Fates[Way::LLVM].IsTracked = !Loop.Name.empty();
    Result.push_back(std::move(Loop));
  }
  return Result;
}

} // namespace floey::compare
