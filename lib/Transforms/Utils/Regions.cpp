#include "Utils/Regions.h"

#include "floey/IR/Edit.h"
#include "floey/IR/Graft.h"
#include "floey/IR/Repair.h"
#include "floey/Transforms/Passes.h"

#include "floey/Analysis/Uses.h"

#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/STLExtras.h"

using namespace floey;
using namespace llvm;

static constexpr size_t MostWaysOut = 8;

std::optional<Region>
RegionFinder::collect(Region R, Filter Allows,
                      function_ref<bool(BlockId)> IsWayOut) {
  SmallDenseSet<BlockId, 16> Seen = {R.Start};
  R.Blocks = {R.Start};
  // Breadth first, so that a block comes after those that dominate it.
  for (size_t I = 0; I != R.Blocks.size(); ++I) {
    BlockId Id = R.Blocks[I];
    const Block &B = F.Blocks[Id];
    if (Fuel == 0 || B.End.numSuccessors() == 0 ||
        ((I != 0 || R.IsLoop) && !all_of(B.Run, Allows)) || !Allows(B.End.Test))
      return std::nullopt;
    --Fuel;
    if (B.End.isExit() && Graph.isBackEdge(Id, B.End.Target) &&
        (!Graph.dominates(R.Start, B.End.Target) ||
         (B.End.Target == R.Start && !R.IsLoop)))
      return std::nullopt;
    forEachTarget(B.End, [&](BlockId To) {
      if (Seen.insert(To).second)
        IsWayOut(To) ? R.WaysOut.push_back(To) : R.Blocks.push_back(To);
    });
  }
  if (R.WaysOut.empty() || R.WaysOut.size() > MostWaysOut)
    return std::nullopt;
  return R;
}

std::optional<Region> RegionFinder::loopAt(BlockId Header, Filter Allows) {
  return collect({Header, /*IsLoop=*/true}, Allows,
                 [&](BlockId B) { return !Graph.loopContains(Header, B); });
}

std::optional<Region> RegionFinder::closedAt(BlockId Start, bool IsLoop,
                                             Filter Allows) {
  BlockId Join = After.next(Start);
  while (IsLoop && Join != NoId && Graph.loopContains(Start, Join))
    Join = After.next(Join);
  if (Join == NoId)
    return std::nullopt;
  // The join may have ways in from elsewhere; no other block may.
  std::optional<Region> R = collect({Start, IsLoop}, Allows, [&](BlockId B) {
    return B == Join || !Graph.dominates(Start, B);
  });
  if (!R || R->WaysOut.size() != 1 || R->WaysOut[0] != Join)
    return std::nullopt;
  return R;
}

std::optional<Region> RegionFinder::closedAt(BlockId Start, Filter Allows) {
  std::optional<Region> R;
  if (Graph.isLoopHeader(Start))
    R = closedAt(Start, /*IsLoop=*/true, Allows);
  if (!R && F.Blocks[Start].End.Arms.size() > 1)
    R = closedAt(Start, /*IsLoop=*/false, Allows);
  return R;
}

namespace {

/// Builds the control operation for one region, and the statement for its
/// place.
class RegionCutter {
public:
  RegionCutter(Function &F, const FlowGraph &Graph, const Region &R,
               ArrayRef<VarId> Escaping, const UseAnalysis &Uses);

  Function takeOperation() { return std::move(Operation); }
  void replaceByCall(FunctionId Id);

private:
  VarId local(VarId Var);
  VarId bind(VarId Var);
  Block translate(const Block &B, bool SkipsRun);
  void addWayOut(BlockId Target, ArrayRef<VarId> Escaping,
                 const UseAnalysis &Uses);

  Function &F;
  const FlowGraph &Graph;
  const Region &R;
  Function Operation;
  DenseMap<VarId, VarId> Locals;
  BlockMap Blocks;
  /// The variables from outside, in the order of the operation's parameters.
  SmallVector<VarId, 8> Free;
  /// For each way out, the variables from inside that are used beyond it.
  SmallVector<SmallVector<VarId, 2>, 2> Results;
};

} // namespace

VarId RegionCutter::bind(VarId Var) {
  return Locals[Var] = Operation.addVariable(F.Variables[Var]);
}

VarId RegionCutter::local(VarId Var) {
  if (auto It = Locals.find(Var); It != Locals.end())
    return It->second;
  Free.push_back(Var);
  Operation.Blocks[StartBlock].Params.push_back(bind(Var));
  return Locals[Var];
}

Block RegionCutter::translate(const Block &B, bool SkipsRun) {
  Block Copy = SkipsRun ? Block{{}, {}, B.End} : B;
  for (VarId &Param : Copy.Params)
    Param = bind(Param);
  forEachNode(Copy, [&](Decision &D) {
    for (Atom &Operand : D.Args)
      if (Operand.isVariable())
        Operand = Atom::ofVariable(local(Operand.variable()));
    if (D.Result != NoId)
      D.Result = bind(D.Result);
  });
  retarget(Copy.End, Blocks);
  return Copy;
}

void RegionCutter::addWayOut(BlockId Target, ArrayRef<VarId> Escaping,
                             const UseAnalysis &Uses) {
  Block Out;
  for (VarId Param : F.Blocks[Target].Params)
    Out.Params.push_back(Operation.addVariable(F.Variables[Param]));
  SmallVector<VarId, 4> Values(ArrayRef(Out.Params));
  auto &Passed = Results.emplace_back();
  for (VarId Var : Escaping)
    if (Graph.dominates(Uses.blockOf(Var), Target)) {
      Passed.push_back(Var);
      Values.push_back(Locals[Var]);
    }
  Out.End = BlockEnd::leave(Operation.Branches.size(), atomsOf(Values));
  BranchSpec &Branch = Operation.Branches.emplace_back();
  for (VarId Var : Values)
    Branch.Types.push_back(Operation.Variables[Var].Type);
  Operation.Blocks.push_back(std::move(Out));
}

RegionCutter::RegionCutter(Function &F, const FlowGraph &Graph, const Region &R,
                           ArrayRef<VarId> Escaping, const UseAnalysis &Uses)
    : F(F), Graph(Graph), R(R) {
  Operation.Name = R.IsLoop ? "loop" : "diamond";
  Operation.IsControl = true;
  Operation.addBlock();
  for (BlockId B : concat<const BlockId>(R.Blocks, R.WaysOut))
    Blocks.insert({B, BlockId(Blocks.size() + 1)});

  // A loop's initial values are its first parameters.
  if (R.IsLoop)
    for (VarId Param : F.Blocks[R.Start].Params)
      Operation.Blocks[StartBlock].Params.push_back(
          Operation.addVariable(F.Variables[Param]));
  Operation.Blocks[StartBlock].End =
      BlockEnd::exit(BlockId(1), atomsOf(Operation.params()));
  for (BlockId B : R.Blocks) {
    Block Copy = translate(F.Blocks[B], B == R.Start && !R.IsLoop);
    Operation.Blocks.push_back(std::move(Copy));
  }
  for (BlockId Target : R.WaysOut)
    addWayOut(Target, Escaping, Uses);
}

void RegionCutter::replaceByCall(FunctionId Id) {
  SmallVector<Arm, 2> Arms;
  for (auto [Index, Target] : enumerate(R.WaysOut)) {
    BlockId Next = addForwarder(F, Target);
    append_range(F.Blocks[Next].Params, Results[Index]);
    Arms.push_back({static_cast<int64_t>(Index), Next});
  }
  Block &B = F.Blocks[R.Start];
  Decision Call = {{Opcode::Call, Id}, {}, NoId, B.End.Test.Loc};
  if (R.IsLoop) {
    for (VarId &Param : B.Params)
      Param = cloneVariable(F, Param);
    append_range(Call.Args, atomsOf(B.Params));
    Call.Loc = B.Loc;
    B.Run.clear();
  }
  append_range(Call.Args, atomsOf(Free));
  B.End = BlockEnd::branch(std::move(Call), Arms);
}

/// Equal for operations that differ in names and positions alone.
static Words shapeOf(const Function &Operation) {
  Words Shape;
  for (const Variable &Var : Operation.Variables)
    Shape.append({Var.Type, Var.Aliases});
  for (const Block &B : Operation.Blocks) {
    Shape.append({NoId, static_cast<uint32_t>(B.Params.size()),
                  static_cast<uint32_t>(B.Run.size()),
                  static_cast<uint32_t>(B.End.Kind), B.End.Target,
                  B.End.Branch});
    append_range(Shape, B.Params);
    forEachNode(B, [&](const Decision &D) {
      Shape.push_back(D.Args.size());
      append_range(Shape, keyOf(Operation, D));
    });
    for (const Arm &A : B.End.Arms) {
      appendWide(Shape, A.IsDefault ? 0 : A.Value);
      Shape.append({A.Target, A.IsDefault ? 1U : 0U});
    }
  }
  return Shape;
}

/// For each region, the variables that it binds and code outside it uses.
static std::vector<SmallVector<VarId, 2>>
findEscaping(const Function &F, const FlowGraph &Graph, const UseAnalysis &Uses,
             ArrayRef<Region> Regions) {
  std::vector<unsigned> RegionOf(F.Blocks.size(), NoId);
  for (auto [Index, R] : enumerate(Regions))
    for (BlockId B : drop_begin(R.Blocks, R.IsLoop ? 0 : 1))
      RegionOf[B] = Index;
  std::vector<SmallVector<VarId, 2>> Escaping(Regions.size());
  std::vector<bool> Listed(F.Variables.size());
  for (BlockId B : Graph.order())
    forEachNode(F.Blocks[B], [&](const Decision &D) {
      for (Atom Operand : D.Args) {
        if (!Operand.isVariable() || Listed[Operand.variable()])
          continue;
        unsigned Home = RegionOf[Uses.blockOf(Operand.variable())];
        if (Home != NoId && Home != RegionOf[B]) {
          Listed[Operand.variable()] = true;
          Escaping[Home].push_back(Operand.variable());
        }
      }
    });
  for (auto &Vars : Escaping)
    sort(Vars);
  return Escaping;
}

void Outliner::cutOut(Function &F, const FlowGraph &Graph,
                      ArrayRef<Region> Regions) {
  UseAnalysis Uses(F, Graph);
  auto Escaping = findEscaping(F, Graph, Uses, Regions);
  for (auto [R, Vars] : zip(Regions, Escaping)) {
    RegionCutter Cutter(F, Graph, R, Vars, Uses);
    Function Operation = Cutter.takeOperation();
    FunctionId Id(First + Shapes.idOf(shapeOf(Operation)));
    if (Id == Context.M.Functions.size())
      Context.addRegion(std::move(Operation));
    Cutter.replaceByCall(Id);
  }
  repair(F);
}

void Outliner::makeStatements(Function &F) {
  for (Block &B : F.Blocks)
    if (isOwn(B.End.Test) && B.End.Arms.size() == 1)
      if (const BlockId Next = B.End.Arms[0].Target;
          F.Blocks[Next].Params.size() == 1) {
        B.Run.push_back(std::move(B.End.Test));
        B.Run.back().Result = F.Blocks[Next].Params.pop_back_val();
        B.End = BlockEnd::exit(Next, {});
      }
  collectEntries(F, Context);
}

void Outliner::putBack(Function &F) {
  auto Inline = [&](BlockId B) {
    inlineControl(F, B, Context.M.Functions[F.Blocks[B].End.Test.callee()]);
  };
  FlowGraph Graph(F);
  for (BlockId B : Graph.order()) {
    if (isOwn(F.Blocks[B].End.Test))
      Inline(B);
    for (size_t Index = F.Blocks[B].Run.size(); Index-- != 0;)
      if (isOwn(F.Blocks[B].Run[Index])) {
        const Arm Rest = {.Target = splitAfter(F, B, Index)};
        Block &Before = F.Blocks[B];
        Before.End = BlockEnd::branch(std::move(Before.Run.back()), Rest);
        Before.End.Test.Result = NoId;
        Before.Run.pop_back();
        Inline(B);
      }
  }
}

bool Outliner::tryOn(Function &F, const FlowGraph &Graph,
                     ArrayRef<Region> Regions,
                     function_ref<bool(Function &)> Rewrite) {
  if (Regions.empty())
    return false;
  Function Trial = F;
  cutOut(Trial, Graph, Regions);
  collectEntries(Trial, Context);
  if (!Rewrite(Trial))
    return false;
  putBack(Trial);
  F = std::move(Trial);
  return true;
}
