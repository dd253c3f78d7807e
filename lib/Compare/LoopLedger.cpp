#include "LoopLedger.h"

#include "floey/IR/FlowGraph.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/SetVector.h"
#include "llvm/ADT/StringSwitch.h"

using namespace llvm;

namespace floey::compare {

using Kind = LoopEvent::Kind;

StringRef LoopEvent::verb() const {
  static constexpr StringLiteral Verbs[] = {
      "hoisted", "unswitched", "peeled", "vectorized", "changed", "missed"};
  return Verbs[static_cast<size_t>(What)];
}

std::optional<Kind> kindOfLLVMRemark(const Remark &R) {
  const StringRef Message = R.Message;
  if (R.Pass == "loop-vectorize" && Message.starts_with("vectorized"))
    return Kind::Vectorized;
  if (R.Pass == "simple-loop-unswitch")
    return Kind::Unswitched;
  if (R.Pass != "licm")
    return std::nullopt;
  if (R.Outcome == Remark::Kind::Missed)
    return Kind::Missed;
  return Message.starts_with("hoisting") ? Kind::Hoisted : Kind::Changed;
}

void sortEvents(LoopFate &Fate) {
  std::vector<LoopEvent> &Events = Fate.Events;
  llvm::sort(Events);
  Events.erase(std::unique(Events.begin(), Events.end()), Events.end());
}

static std::string titleOf(const Block &Header, const Function &F) {
  if (Header.Name == "for" || Header.Name == "while")
    return (Header.Name + " loop in " + F.Name).str();
  return ("loop " + Header.Name + " in " + F.Name).str();
}

LoopLedger::LoopLedger(const Module &Source, const SourceManager &Sources)
    : Source(Source), Sources(Sources) {
  for (const Function &F : Source.Functions) {
    Sites[F.Loc] = {&F};
    if (F.isExtern())
      continue;
    const FlowGraph Graph(F);
    for (const BlockId Id : Graph.order()) {
      const BlockId Header = Graph.loopOf(Id);
      const Site Here = {&F, Header == NoId ? nullptr : &F.Blocks[Header]};
      Sites.emplace(F.Blocks[Id].Loc, Here);
      forEachNode(F.Blocks[Id], [&](const Decision &D) {
        Site &Known = Sites.emplace(D.Loc, Here).first->second;
        if (D.isCall())
          Known.Callee = &Source.Functions[D.callee()];
      });
    }
    for (const BlockId Id : Graph.loops()) {
      const Block &Header = F.Blocks[Id];
      const Place Where = placeOf(Header.Loc);
      Loops.emplace(Where, LoopReport{Header.Name.str(), F.Name.str(),
                                      titleOf(Header, F), Where});
    }
  }
  Sites.erase(SourceLoc());
}

Place LoopLedger::placeOf(SourceLoc Loc) const {
  const Position At = Sources.position(Loc);
  const Position Read = Sources.physicalPosition(Loc);
  // A directive says nothing of columns.
  const bool IsMoved = At.File != Read.File || At.Line != Read.Line;
  return {At.File.str(),
          At.Line,
          IsMoved ? 0 : At.Column,
          {Read.File.str(), Read.Line}};
}

bool LoopLedger::isRecursive(const Function &F) const {
  SetVector<const Function *> Reached;
  auto AddCallees = [&](const Function &Caller) {
    for (const Block &B : Caller.Blocks)
      forEachNode(B, [&](const Decision &D) {
        if (D.isCall())
          Reached.insert(&Source.Functions[D.callee()]);
      });
  };
  AddCallees(F);
  for (size_t Next = 0; Next < Reached.size() && !Reached.contains(&F); ++Next)
    AddCallees(*Reached[Next]);
  return Reached.contains(&F);
}

/// The optimizer makes loops of its own, out of recursion or of a loop's parts.
void LoopLedger::nameMadeLoop(const Site &At, LoopReport &Loop) {
  Loop.IsMade = true;
  Loop.Function = At.In->Name;
  const Function *Recursive = nullptr;
  if (At.Callee && isRecursive(*At.Callee))
    Recursive = At.Callee;
  else if (!At.Loop && isRecursive(*At.In))
    Recursive = At.In;

  if (Recursive) {
    Loop.Title = ("recursion of " + Recursive->Name).str();
    Recursions.try_emplace(Recursive->Name, &Loop);
    Loop.IsRecursion = true;
  } else if (At.Loop) {
    Loop.PartOf = placeOf(At.Loop->Loc);
    Loop.Title = "part of " + titleOf(*At.Loop, *At.In);
  } else {
    Loop.Title = ("loop that starts in " + At.In->Name).str();
  }
}

LoopReport &LoopLedger::loopAt(SourceLoc Header) {
  const auto [Found, IsNew] = Loops.try_emplace(placeOf(Header));
  if (IsNew) {
    Found->second.Where = Found->first;
    const auto After = Sites.upper_bound(Header);
    nameMadeLoop((After == Sites.begin() ? After : std::prev(After))->second,
                 Found->second);
  }
  return Found->second;
}

/// The loop of the source that most of the decisions in \p Blocks stood in.
const LoopLedger::Site *LoopLedger::mainSite(const Function &F,
                                             ArrayRef<BlockId> Blocks) const {
  std::map<const Block *, unsigned> Votes;
  const Site *Best = nullptr;
  for (const BlockId Id : Blocks)
    forEachNode(F.Blocks[Id], [&](const Decision &D) {
      const auto Found = Sites.find(D.Loc);
      if (Found == Sites.end() || !Found->second.Loop)
        return;
      const unsigned Count = ++Votes[Found->second.Loop];
      if (!Best || Count > Votes[Best->Loop])
        Best = &Found->second;
    });
  return Best;
}

void LoopLedger::traceMadeLoops(const Module &Optimized) {
  for (const Function &F : Optimized.Functions) {
    if (F.isExtern())
      continue;
    const FlowGraph Graph(F);
    for (const BlockId Header : Graph.loops()) {
      LoopReport *Loop = find(F.Blocks[Header].Loc);
      if (!Loop || !Loop->IsMade || Loop->PartOf || Loop->IsRecursion)
        continue;
      if (const Site *From = mainSite(F, Graph.loopBlocks(Header)))
        nameMadeLoop({From->In, From->Loop}, *Loop);
    }
  }
}

LoopReport *LoopLedger::find(SourceLoc Header) {
  const auto Found = Loops.find(placeOf(Header));
  return Found == Loops.end() ? nullptr : &Found->second;
}

LoopReport *LoopLedger::findRecursion(StringRef Function) {
  return Recursions.lookup(Function);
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
  const std::optional<Kind> What = kindOfLLVMRemark(R);
  // The vectorizer is no loop pass, but its remarks stand at the header.
  if (What == Kind::Vectorized && find(R.Loc))
    record(How, R.Loc, R, Kind::Vectorized, /*ByLLVM=*/true);
  else if (R.Loop.isValid() && R.Pass == "loops")
    ++loopAt(R.Loop).Fates[How].Copies;
  else if (R.Loop.isValid() && What)
    record(How, R.Loop, R, *What, /*ByLLVM=*/true);
}

RemarkHandler LoopLedger::llvmRemarks(Way How) {
  return [this, How](const Remark &R) { recordLLVM(How, R); };
}

void LoopLedger::clearShares() {
  for (LoopReport &Loop : make_second_range(Loops))
    if (!Loop.PartOf)
      Loop.Share = 0;
}

std::vector<LoopReport> LoopLedger::takeLoops() {
  std::vector<LoopReport> Result;
  for (LoopReport &Loop : make_second_range(Loops)) {
    for (Way How :
         {Way::LICM, Way::Unswitch, Way::Reduction, Way::LLVM, Way::Together})
      sortEvents(Loop.Fates[How]);
    Loop.Fates[Way::LLVM].IsTracked = !Loop.IsMade;
    Result.push_back(std::move(Loop));
  }
  // The places are in order within each file. The files come as they were read.
  auto Rank = [&](const LoopReport &Loop) {
    return std::ranges::find(Sources.files(), Loop.Where.Read.File,
                             &SourceFile::Name);
  };
  std::ranges::stable_sort(Result, {}, Rank);
  return Result;
}

} // namespace floey::compare
