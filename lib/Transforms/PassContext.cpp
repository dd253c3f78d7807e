#include "floey/Transforms/PassContext.h"

#include "floey/Analysis/Layout.h"
#include "floey/Analysis/Ranges.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/Format.h"
#include "llvm/Support/raw_ostream.h"

using namespace floey;
using namespace llvm;

PassContext::PassContext(Module &M, const OptimizerOptions &Options)
    : M(M), Options(Options), Limits(Budgets::forLevel(Options.Level)),
      Types(M) {
  uint64_t Size = 0;
  for (const Function &F : M.Functions)
    Size += sizeOf(F);
  Pools.fill(Limits.PoolBase + Size * Limits.PoolPercent / 100);
}

PassContext::~PassContext() = default;

const CallGraph &PassContext::calls() {
  return Calls ? *Calls : Calls.emplace(M);
}

RangeAnalysis &PassContext::ranges() {
  if (!Ranges)
    Ranges = std::make_unique<RangeAnalysis>(M, calls());
  return *Ranges;
}

const TypeLayouts &PassContext::layouts() {
  if (!Layouts)
    Layouts = std::make_unique<TypeLayouts>(M);
  return *Layouts;
}

void PassContext::forgetSnapshots() {
  Calls.reset();
  Ranges.reset();
}

const EffectAnalysis &PassContext::effectAnalysis() {
  if (!Analysis) {
    Analysis.emplace(M, calls());
    Profit = ProfitAnalysis::create(Options.Profit, M, Types, *Analysis);
    BuildsCells.assign(M.Functions.size(), false);
    for (const auto &Group : calls().groups())
      if (any_of(Group,
                 [&](FunctionId Id) { return buildsCells(M.Functions[Id]); }))
        for (FunctionId Id : Group)
          BuildsCells[Id] = true;
  }
  return *Analysis;
}

bool PassContext::buildsCells(const Function &F, const Decision &D) const {
  if (D.Op.Code == Opcode::Construct)
    return Types.mayHoldCells(F.Variables[D.Result].Type);
  return D.isCall() && BuildsCells[D.callee()];
}

bool PassContext::buildsCells(const Function &F) const {
  // C code may call any exported function.
  bool Builds = F.Link == Linkage::Extern;
  FlowGraph Graph(F);
  for (BlockId B : Graph.order())
    forEachNode(F.Blocks[B],
                [&](const Decision &D) { Builds |= buildsCells(F, D); });
  return Builds;
}

FunctionId PassContext::addRegion(Function Body) {
  FunctionId Id = M.Functions.nextId();
  unsigned Size = sizeOf(Body);
  RegionSizes[Id] = Size;
  BuildsCells.resize(Id);
  BuildsCells.push_back(buildsCells(Body));
  M.Functions.push_back(std::move(Body));
  Analysis->addFunction(Id);
  return Id;
}

void PassContext::dropRegions(FunctionId First) {
  while (M.Functions.size() > First) {
    M.Functions.pop_back();
    RegionSizes.erase(M.Functions.nextId());
  }
}

unsigned PassContext::sizeOf(const Decision &D) const {
  return isRegion(D) ? RegionSizes.lookup(D.callee()) : 1;
}

unsigned PassContext::sizeOf(const Block &B) const {
  return B.Run.size() + sizeOf(B.End.Test);
}

unsigned PassContext::sizeOf(const Function &F,
                             ArrayRef<BlockId> Blocks) const {
  unsigned Size = 0;
  for (BlockId B : Blocks)
    Size += sizeOf(F.Blocks[B]);
  return Size;
}

unsigned PassContext::sizeOf(const Function &F) const {
  unsigned Size = 0;
  for (const Block &B : F.Blocks)
    Size += sizeOf(B);
  return Size;
}

unsigned PassContext::timeOf(const Function &F, const Decision &D) const {
  if (!isRegion(D) || effects(D.callee()).MayHang)
    return Profit->timeOf(F, D);
  const Function &Body = M.Functions[D.callee()];
  unsigned Time = 0;
  for (const Block &B : Body.Blocks)
    forEachNode(B, [&](const Decision &Part) { Time += timeOf(Body, Part); });
  return Time;
}

bool PassContext::spend(Growth Pool, unsigned Nodes) {
  if (Nodes > remaining(Pool))
    return false;
  Pools[static_cast<unsigned>(Pool)] -= Nodes;
  return true;
}

bool PassContext::spendOnLoop(const Block &Header, unsigned Nodes,
                              bool GainsLittle) {
  assert(Header.SourceLoop != NoId && "numberLoops() is due");
  unsigned &Spent = SpentOnLoop[Header.SourceLoop];
  unsigned Fraction = GainsLittle ? Budgets::SmallGainFraction : 1;
  if ((Nodes != 0 && Spent + Nodes > Limits.LoopGrowth / Fraction) ||
      !spend(Growth::Loops, Nodes))
    return false;
  Spent += Nodes;
  return true;
}

void PassContext::count(StringRef Rewrite, unsigned Times) {
  if (Options.Statistics && Times != 0)
    Counts[Rewrite] += Times;
}

void PassContext::printStatistics(raw_ostream &OS) const {
  SmallVector<StringRef, 32> Rewrites(Counts.keys());
  sort(Rewrites);
  for (StringRef Rewrite : Rewrites)
    OS << format("%8u ", Counts.lookup(Rewrite)) << Rewrite << '\n';
}

std::string PassContext::describe(const Function &F, const Decision &D) const {
  auto Quoted = [](StringRef Before, StringRef Name) {
    return (Before + "'" + Name + "'").str();
  };
  auto Named = [&](StringRef What, StringRef Link) {
    StringRef Name = M.nameOfArray(F, D.Args[0]);
    return What.str() + (Name.empty() ? "" : Quoted(Link, Name));
  };
  switch (D.Op.Code) {
  case Opcode::Primitive:
    return Quoted("", primitiveInfo(D.Op.primitive()).Spelling);
  case Opcode::Construct:
    return "constructor";
  case Opcode::Call:
    return isRegion(D) ? M.Functions[D.callee()].Name.str()
                       : Quoted("call of ", M.Functions[D.callee()].Name);
  case Opcode::Load:
    return Named("load", " from ");
  case Opcode::Store:
    return Named("store", " to ");
  case Opcode::Row:
    return Named("row", " of ");
  case Opcode::Dimension:
    return Named("length", " of ");
  case Opcode::Case: {
    Atom Tested = D.Args[0];
    StringRef Name =
        Tested.isVariable() ? F.Variables[Tested.variable()].Name : "";
    return Name.empty() ? "test" : Quoted("test of ", Name);
  }
  default:
    return "copy";
  }
}

void PassContext::remark(Remark::Kind Outcome, StringRef Pass,
                         const Function &F, const Decision &D,
                         const Twine &Happened, SourceLoc Loop) {
  if (Options.OnRemark)
    remark(Outcome, Pass, D.Loc, describe(F, D) + " " + Happened, Loop);
}

void PassContext::remark(Remark::Kind Outcome, StringRef Pass, SourceLoc Loc,
                         const Twine &Message, SourceLoc Loop) {
  if (!Options.OnRemark)
    return;
  std::string Text = Message.str();
  std::string Key =
      (Twine(Loc.Offset) + " " + Twine(Loop.Offset) + Pass + Text).str();
  if (Reported.insert(Key).second)
    Options.OnRemark({Outcome, Pass.str(), Loc, Loop, std::move(Text)});
}
