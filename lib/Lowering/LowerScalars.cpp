// Runs the range analysis over the whole program, and makes the plan from it.

#include "Widths.h"

#include "llvm/ADT/Twine.h"

using namespace floey;

namespace {

class Planner {
public:
  Planner(Module &M, ScalarPlan &Plan, const RemarkHandler &OnRemark)
      : M(M), Plan(Plan), OnRemark(OnRemark), Calls(M), Program(M),
        Analyses(M.Functions.size()) {}

  void run();

private:
  void planArray(ArrayId Id, const ArrayWidths &Widths);
  void planFunction(FunctionId Id, Findings &Found);
  std::vector<LoopVersion> takeVersions(FunctionId Id, Findings &Found);
  void remarkOnChecks(FunctionId Id, llvm::ArrayRef<BlockId> Blocks,
                      const Findings &Found) const;

  Module &M;
  ScalarPlan &Plan;
  const RemarkHandler &OnRemark;
  CallGraph Calls;
  Summaries Program;
  std::vector<std::unique_ptr<RangeAnalysis>> Analyses;
};

} // namespace

void Planner::run() {
  for (FunctionId Id = Program.next(); Id != NoId; Id = Program.next()) {
    if (!Analyses[Id])
      Analyses[Id] = std::make_unique<RangeAnalysis>(M, Id, Calls, Program);
    Analyses[Id]->visit();
  }
  Program.startOver();
  std::vector<Findings> Found(Analyses.size());
  for (auto [Analysis, Concluded] : llvm::zip_equal(Analyses, Found))
    if (Analysis)
      Concluded = Analysis->conclude();

  ArrayWidths Widths(M);
  for (auto [Id, Analysis] : llvm::zip(M.Functions.ids(), Analyses))
    if (Analysis)
      Widths.addUses(M.Functions[Id], Analysis->flow(), Found[Id]);
  for (ArrayId Id : M.Arrays.ids())
    planArray(Id, Widths);
  for (auto [Id, Analysis] : llvm::zip(M.Functions.ids(), Analyses))
    if (Analysis)
      planFunction(Id, Found[Id]);
}

static llvm::StringRef describe(Width Size) {
  switch (Size) {
  case Width::I8:
  case Width::U8:
    return "8 bits";
  case Width::I16:
  case Width::U16:
    return "16 bits";
  default:
    return "32 bits";
  }
}

void Planner::planArray(ArrayId Id, const ArrayWidths &Widths) {
  const Array &A = M.Arrays[Id];
  Plan.Arrays[Id] = Widths.choose(Id, Program.element(Id).Seen);
  if (Width Size = Plan.Arrays[Id].Size; OnRemark && Size != Width::Full)
    OnRemark(
        {Remark::Kind::Passed,
         "narrow",
         A.Loc,
         {},
         ("each element of '" + A.Name + "' is stored in " + describe(Size))
             .str()});
}

void Planner::planFunction(FunctionId Id, Findings &Found) {
  Function &F = M.Functions[Id];
  FunctionPlan &Planned = Plan.Functions[Id];
  llvm::ArrayRef<BlockId> Blocks = Analyses[Id]->flow().order();
  for (BlockId Block : Blocks)
    for (Decision &D : F.Blocks[Block].Run)
      D.Hints = Found.Hints.lookup(&D);
  if (OnRemark)
    remarkOnChecks(Id, Blocks, Found);

  RegisterWidths Widths(M, F, Blocks, Found, Plan.Arrays);
  Planned.Widths = Widths.ofLabels();
  for (auto [I, Var] : llvm::enumerate(F.params()))
    Planned.Params[I] = RegisterWidths::ofParameter(F.Variables[Var].Type,
                                                    Program.param(Id, I).Seen);
  for (auto [Branch, Results] : llvm::enumerate(Planned.Results))
    for (auto [I, Result] : llvm::enumerate(Results))
      Result = Widths.ofResult(Branch, I, Program.result(Id, Branch, I).Seen);
  Planned.Versions = takeVersions(Id, Found);
}

std::vector<LoopVersion> Planner::takeVersions(FunctionId Id, Findings &Found) {
  const FlowGraph &Flow = Analyses[Id]->flow();
  std::vector<LoopVersion> Versions;
  for (auto &[Version, Guarded] : Found.Versions) {
    Version.Widths =
        RegisterWidths(M, M.Functions[Id], Flow.loopBlocks(Version.Header),
                       Guarded, Plan.Arrays)
            .ofLabels();
    Version.Hints = std::move(Guarded.Hints);
    Version.Inner = takeVersions(Id, Guarded);
    Versions.push_back(std::move(Version));
  }
  llvm::sort(Versions, [&](const LoopVersion &A, const LoopVersion &B) {
    return Flow.position(A.Header) < Flow.position(B.Header);
  });
  return Versions;
}

/// Speaks of each loop's guarded copy, where it has one.
void Planner::remarkOnChecks(FunctionId Id, llvm::ArrayRef<BlockId> Blocks,
                             const Findings &Found) const {
  const Function &F = M.Functions[Id];
  const FlowGraph &Flow = Analyses[Id]->flow();
  llvm::DenseMap<BlockId, const Findings *> Copies;
  for (const auto &[Version, Guarded] : Found.Versions)
    Copies[Version.Header] = &Guarded;
  while (!Blocks.empty()) {
    BlockId Block = Blocks.front(), Loop = Flow.loopOf(Block);
    SourceLoc LoopLoc = Loop == NoId ? SourceLoc() : F.Blocks[Loop].Loc;
    if (const Findings *Guarded = Copies.lookup(Block)) {
      OnRemark({Remark::Kind::Passed, "bounds", LoopLoc, LoopLoc,
                "a test before the loop stands in for checks of indices"});
      remarkOnChecks(Id, Flow.loopBlocks(Block), *Guarded);
      Blocks = Blocks.drop_front(Flow.loopBlocks(Block).size());
      continue;
    }
    for (const Decision &D : F.Blocks[Block].Run)
      if (numChecks(M, D, Found.Hints.lookup(&D)) > 0)
        OnRemark({Remark::Kind::Missed, "bounds", D.Loc, LoopLoc,
                  ("an index of '" + M.arrayOf(D).Name +
                   "' is checked: it is not known to be in range")
                      .str()});
    Blocks = Blocks.drop_front();
  }
}

static ScalarPlan plainPlan(const Module &M) {
  ScalarPlan Plan;
  Plan.Arrays.resize(M.Arrays.size());
  for (const Function &F : M.Functions) {
    FunctionPlan &Planned = Plan.Functions.emplace_back();
    Planned.Params.resize(F.Blocks.empty() ? 0 : F.params().size());
    for (const BranchSpec &Branch : F.Branches)
      Planned.Results.emplace_back(Branch.Types.size());
  }
  return Plan;
}

ScalarPlan floey::lowerScalars(Module &M, bool Optimize,
                               const RemarkHandler &OnRemark) {
  ScalarPlan Plan = plainPlan(M);
  if (Optimize)
    Planner(M, Plan, OnRemark).run();
  return Plan;
}
