// Static single assignment by dominance frontiers (Cytron and others, 1991).
// Labels get more parameters than they need; removeUnusedValues drops those.

#include "Finish/Finish.h"

#include "floey/IR/FlowGraph.h"

#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/STLExtras.h"

using namespace llvm;

namespace floey::cimport {

namespace {

using BlockList = SmallVector<BlockId, 1>;

class Converter {
public:
  Converter(Module &M, Function &F)
      : M(M), F(F), Graph(F), Merged(F.Blocks.size()),
        Current(F.Variables.size()) {}

  void run() {
    placeParameters();
    rename(StartBlock);
  }

private:
  std::vector<BlockList> findFrontiers() const;
  void placeParameters();
  void rename(BlockId Id);
  /// Binds the result of the copy \p D, and tells whether \p D must stay.
  bool renameCopy(Decision &D);
  Atom valueOf(Atom A) const;
  void bind(VarId Var, Atom Value) {
    Undo.emplace_back(Var, std::exchange(Current[Var], Value));
  }

  Module &M;
  Function &F;
  FlowGraph Graph;
  /// The variables that each label takes as parameters.
  std::vector<SmallVector<VarId, 2>> Merged;
  std::vector<Atom> Current;
  std::vector<std::pair<VarId, Atom>> Undo;
  DenseMap<uint32_t, Atom> CopiedFrom;
};

} // namespace

std::vector<BlockList> Converter::findFrontiers() const {
  std::vector<BlockList> Frontiers(F.Blocks.size());
  for (BlockId Join : Graph.order())
    for (BlockId Id : Graph.predecessors(Join))
      for (; Id != Graph.dominator(Join); Id = Graph.dominator(Id)) {
        if (!Frontiers[Id].empty() && Frontiers[Id].back() == Join)
          break;
        Frontiers[Id].push_back(Join);
      }
  return Frontiers;
}

void Converter::placeParameters() {
  std::vector<BlockList> WrittenIn(F.Variables.size());
  std::vector<bool> CrossesBlocks(F.Variables.size());
  for (BlockId Id : Graph.order()) {
    auto IsWrittenHere = [&](VarId Var) {
      return !WrittenIn[Var].empty() && WrittenIn[Var].back() == Id;
    };
    for (VarId Param : F.Blocks[Id].Params)
      WrittenIn[Param].push_back(Id);
    forEachNode(F.Blocks[Id], [&](const Decision &D) {
      for (Atom A : D.Args)
        if (A.isVariable() && !IsWrittenHere(A.variable()))
          CrossesBlocks[A.variable()] = true;
      if (D.Result != NoId && !IsWrittenHere(D.Result))
        WrittenIn[D.Result].push_back(Id);
    });
  }

  std::vector<BlockList> Frontiers = findFrontiers();
  for (auto [Var, Work] : enumerate(WrittenIn))
    while (CrossesBlocks[Var] && !Work.empty())
      for (BlockId Join : Frontiers[Work.pop_back_val()])
        if (Merged[Join].empty() || Merged[Join].back() != Var) {
          Merged[Join].emplace_back(Var);
          Work.push_back(Join);
        }
}

Atom Converter::valueOf(Atom A) const {
  if (!A.isVariable())
    return A;
  Atom Value = Current[A.variable()];
  return Value.isValid() ? Value
                         : M.getScalar(F.Variables[A.variable()].Type, 0);
}

bool Converter::renameCopy(Decision &D) {
  VarId Target = D.Result;
  Variable Declared = F.Variables[Target];
  Atom Source = D.Args[0];
  if (Source.isVariable() && F.Variables[Source.variable()].Name.empty())
    F.Variables[Source.variable()].Name = Declared.Name;
  else if (!Declared.Name.empty() &&
           !(Source.isVariable() &&
             F.Variables[Source.variable()].Name == Declared.Name)) {
    D.Result = F.addVariable(Declared);
    bind(Target, Atom::ofVariable(D.Result));
    CopiedFrom[Atom::ofVariable(D.Result).key()] = Source;
    return true;
  }
  bind(Target, Source);
  return false;
}

void Converter::rename(BlockId Id) {
  size_t Mark = Undo.size();
  Block &B = F.Blocks[Id];
  for (VarId Param : B.Params)
    bind(Param, Atom::ofVariable(Param));
  for (VarId Var : Merged[Id]) {
    B.Params.push_back(F.addVariable(F.Variables[Var]));
    bind(Var, Atom::ofVariable(B.Params.back()));
  }

  for (Decision &D : std::exchange(B.Run, {})) {
    for (Atom &A : D.Args)
      A = valueOf(A);
    if (D.Op.Code == Opcode::Copy && !renameCopy(D))
      continue;
    if (D.Op.Code != Opcode::Copy && D.Result != NoId)
      bind(D.Result, Atom::ofVariable(D.Result));
    B.Run.push_back(std::move(D));
  }

  for (Atom &A : B.End.Test.Args)
    A = valueOf(A);
  // `i <- 0. loop l(i <- i)` reads better as `loop l(i <- 0)`.
  if (B.End.isExit())
    for (VarId Var : Merged[B.End.Target]) {
      Atom Value = valueOf(Atom::ofVariable(Var));
      auto Copy = CopiedFrom.find(Value.key());
      B.End.Test.Args.push_back(Copy == CopiedFrom.end() ? Value
                                                         : Copy->second);
    }

  for (BlockId Below : Graph.dominated(Id))
    rename(Below);
  for (; Undo.size() > Mark; Undo.pop_back())
    Current[Undo.back().first] = Undo.back().second;
}

void convertToSSA(Module &M, Function &F) { Converter(M, F).run(); }

} // namespace floey::cimport
