// The search for a use's binding follows Braun et al., "Simple and Efficient
// Construction of Static Single Assignment Form", but steps over whole
// diamonds and loops that hold no binding.

#include "floey/IR/Repair.h"

#include "floey/IR/Edit.h"

#include "llvm/ADT/STLExtras.h"

using namespace floey;
using namespace llvm;

namespace {

struct Binding {
  unsigned Position;
  /// The block's last.
  VarId Var;
};

/// A use that its own block does not bind.
struct OpenUse {
  BlockId In;
  /// The run's length stands for the block's end.
  unsigned Statement, Operand;
};

struct Reassigned {
  VarId Original;
  SmallVector<Binding, 2> Bindings;
  SmallVector<OpenUse, 2> Uses;
};

class Renamer {
public:
  explicit Renamer(Function &F)
      : F(F), Graph(F), AtStart(F.Blocks.size(), {NoId, NoId}) {}
  void run();

private:
  void findReassigned();
  void renameWithin(BlockId Id);
  const Binding *firstFrom(const Reassigned &R, unsigned Position) const;
  VarId boundIn(const Reassigned &R, BlockId B) const;
  bool bindingsMeetAt(const Reassigned &R, BlockId B) const;
  VarId valueAtStart(const Reassigned &R, BlockId B);
  void resolve(const Reassigned &R);

  Function &F;
  FlowGraph Graph;
  std::vector<unsigned> IndexOf;
  std::vector<Reassigned> All;
  /// For each block, the variable last asked for and the answer.
  std::vector<std::pair<VarId, VarId>> AtStart;
  SmallVector<BlockId, 8> LackingArguments;
};

} // namespace

void Renamer::findReassigned() {
  std::vector<bool> Seen(F.Variables.size());
  IndexOf.assign(F.Variables.size(), NoId);
  auto Note = [&](VarId Var) {
    if (Seen[Var] && IndexOf[Var] == NoId) {
      IndexOf[Var] = All.size();
      All.push_back({Var});
    }
    Seen[Var] = true;
  };
  for (BlockId B : Graph.order()) {
    for_each(F.Blocks[B].Params, Note);
    for (const Decision &D : F.Blocks[B].Run)
      if (D.Result != NoId)
        Note(D.Result);
  }
}

void Renamer::renameWithin(BlockId Id) {
  unsigned Position = Graph.position(Id);
  auto Bind = [&](VarId &Var) {
    if (IndexOf[Var] == NoId)
      return;
    auto &Bindings = All[IndexOf[Var]].Bindings;
    if (!Bindings.empty())
      Var = cloneVariable(F, Var);
    if (!Bindings.empty() && Bindings.back().Position == Position)
      Bindings.pop_back();
    Bindings.push_back({Position, Var});
  };
  for_each(F.Blocks[Id].Params, Bind);
  unsigned Statement = 0;
  forEachNode(F.Blocks[Id], [&](Decision &D) {
    for (unsigned I = 0; I != D.Args.size(); ++I) {
      if (!D.Args[I].isVariable() || IndexOf[D.Args[I].variable()] == NoId)
        continue;
      Reassigned &R = All[IndexOf[D.Args[I].variable()]];
      if (!R.Bindings.empty() && R.Bindings.back().Position == Position)
        D.Args[I] = Atom::ofVariable(R.Bindings.back().Var);
      else
        R.Uses.push_back({Id, Statement, I});
    }
    if (D.Result != NoId)
      Bind(D.Result);
    ++Statement;
  });
}

const Binding *Renamer::firstFrom(const Reassigned &R,
                                  unsigned Position) const {
  const Binding *It = partition_point(
      R.Bindings, [&](const Binding &B) { return B.Position < Position; });
  return It == R.Bindings.end() ? nullptr : It;
}

VarId Renamer::boundIn(const Reassigned &R, BlockId B) const {
  const Binding *Found = firstFrom(R, Graph.position(B));
  return Found && Found->Position == Graph.position(B) ? Found->Var : NoId;
}

// Every path from the dominator of B to B lies between the two in the order,
// or in B's own loop.
bool Renamer::bindingsMeetAt(const Reassigned &R, BlockId B) const {
  if (Graph.predecessors(B).size() < 2)
    return false;
  const Binding *Next = firstFrom(R, Graph.position(Graph.dominator(B)) + 1);
  return Next &&
         Next->Position < Graph.position(B) + Graph.loopBlocks(B).size();
}

VarId Renamer::valueAtStart(const Reassigned &R, BlockId B) {
  SmallVector<BlockId, 8> Passed;
  VarId Value = NoId;
  while (Value == NoId) {
    assert(B != StartBlock && "a path to a use passes no binding");
    Passed.push_back(B);
    if (AtStart[B].first == R.Original) {
      Value = AtStart[B].second;
    } else if (bindingsMeetAt(R, B)) {
      Value = cloneVariable(F, R.Original);
      F.Blocks[B].Params.push_back(Value);
      LackingArguments.push_back(B);
    } else {
      B = Graph.dominator(B);
      Value = boundIn(R, B);
    }
  }
  for (BlockId Each : Passed)
    AtStart[Each] = {R.Original, Value};
  return Value;
}

void Renamer::resolve(const Reassigned &R) {
  for (const OpenUse &Use : R.Uses) {
    Block &B = F.Blocks[Use.In];
    Decision &D =
        Use.Statement == B.Run.size() ? B.End.Test : B.Run[Use.Statement];
    D.Args[Use.Operand] = Atom::ofVariable(valueAtStart(R, Use.In));
  }
  while (!LackingArguments.empty())
    for (BlockId From : Graph.predecessors(LackingArguments.pop_back_val())) {
      VarId Value = boundIn(R, From);
      if (Value == NoId)
        Value = valueAtStart(R, From);
      F.Blocks[From].End.Test.Args.push_back(Atom::ofVariable(Value));
    }
}

void Renamer::run() {
  assert(Graph.isReducible() && "a cycle has two ways in");
  findReassigned();
  if (All.empty())
    return;
  for (BlockId B : Graph.order())
    renameWithin(B);
  for (const Reassigned &R : All)
    resolve(R);
}

static void splitSharedArms(Function &F) {
  FlowGraph Graph(F);
  for (BlockId B : Graph.order())
    for (unsigned I = 0; I != F.Blocks[B].End.Arms.size(); ++I)
      if (BlockId Target = F.Blocks[B].End.Arms[I].Target;
          Graph.predecessors(Target).size() > 1) {
        BlockId Own = addForwarder(F, Target);
        F.Blocks[B].End.Arms[I].Target = Own;
      }
}

void floey::repair(Function &F) {
  splitSharedArms(F);
  Renamer(F).run();
}
