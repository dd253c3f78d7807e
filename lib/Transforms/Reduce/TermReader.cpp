// Order is kept by naming: a value that reads, fails or hangs has among its
// operands the state left by the last effect, so it equals no value from before
// that effect and cannot be placed above it. Every value likewise depends on
// the last call that may quit, past which nothing is sure to run.

#include "Reduce/TermReader.h"

#include "floey/IR/Edit.h"

#include "llvm/ADT/STLExtras.h"

using namespace floey;
using namespace llvm;

static constexpr unsigned LargestPiece = 600;
/// Leaves room, among a BinderSet's bits, for unfolding.
static constexpr unsigned MostBindersInPiece = 56;

/// No fewer than the binders that reading \p B adds.
static unsigned countBinders(const Block &B) {
  auto MayBeOrdered = [](const Decision &D) {
    Opcode Code = D.Op.Code;
    return Code == Opcode::Call || Code == Opcode::Store ||
           (Code == Opcode::Primitive &&
            primitiveInfo(D.Op.primitive()).Behaviour >=
                PrimitiveBehaviour::OnSequences);
  };
  return count_if(B.Run, MayBeOrdered) +
         (MayBeOrdered(B.End.Test) || !B.Params.empty() ? 1 : 0);
}

void Pieces::grow(const Function &F, BlockId Root) {
  Roots[Root] = Root;
  unsigned Binders = 0;
  SmallVector<BlockId, 16> Members = {Root};
  for (size_t I = 0; I != Members.size(); ++I)
    for (const Arm &A : F.Blocks[Members[I]].End.Arms) {
      const Block &B = F.Blocks[A.Target];
      unsigned Size = Sizes[Root] + B.Run.size() + 1;
      if (Size > LargestPiece || Binders + countBinders(B) > MostBindersInPiece)
        continue;
      Sizes[Root] = Size;
      Binders += countBinders(B);
      Roots[A.Target] = Root;
      Members.push_back(A.Target);
    }
}

Pieces::Pieces(const PassContext &Context, const Function &F,
               const FlowGraph &Graph)
    : Uses(F, Graph), Updates(Context, F, &Graph), Roots(F.Blocks.size(), NoId),
      Sizes(F.Blocks.size()), Escapes(F.Variables.size()) {
  for (BlockId B : Graph.order()) {
    if (Roots[B] == NoId)
      grow(F, B);
    forEachNode(F.Blocks[B], [&](const Decision &D) {
      for (Atom A : D.Args)
        if (A.isVariable() && of(Uses.blockOf(A.variable())) != of(B))
          Escapes[A.variable()] = true;
    });
  }
}

ValueId TermReader::valueOf(Atom A) {
  if (A.isVariable())
    if (auto It = Values.find(A.variable()); It != Values.end())
      return It->second;
  return Table.given(A);
}

void TermReader::bind(VarId Var, ValueId Id) {
  Values[Var] = Id;
  Path.push_back({Var, Id});
}

Value TermReader::describe(ValueKind Kind, const Decision &D, const Trail &So) {
  Value V = {Kind, Atom(), D.Op};
  for (Atom Operand : D.Args)
    V.Operands.push_back(valueOf(Operand));
  V.NumArgs = D.Args.size();
  V.Loc = D.Loc;
  if (D.Result != NoId)
    V.Result = F.Variables[D.Result];
  V.Does = Cut.Updates.effects(D);
  V.TakesCells =
      readsCells(Context, F, D) || (D.isCall() && mayReuseCells(Context, F, D));
  V.IsOrdered = V.Does.hasEffect() || V.Does.MakesArray ||
                (V.TakesCells && D.Op.Code != Opcode::Case);
  bool DependsOnState =
      V.IsOrdered || !V.Does.Reads.empty() || V.Does.MayFail || V.Does.MayHang;
  V.Operands.push_back(DependsOnState ? So.Ordered : So.Stopping);
  return V;
}

/// Makes the loads that \p V would spoil its operands.
ValueId TermReader::internOrdered(Value V, Trail &So) {
  erase_if(So.Loads, [&](ValueId Load) {
    if (!Table.value(Load).Does.Reads.intersects(V.Does.Writes))
      return false;
    V.Operands.push_back(Load);
    return true;
  });
  return Table.intern(std::move(V));
}

void TermReader::passArm(ValueId Head, int64_t ArmValue, Trail &So) {
  if (!Table.value(Head).IsOrdered)
    return;
  So.Ordered = Table.bound(Head, ArmValue, StateField);
  if (Table.value(Head).Does.MayStop)
    So.Stopping = So.Ordered;
}

TermId TermReader::readLeaf(const BlockEnd &End, const Trail &So) {
  Value V = {ValueKind::Leaf};
  V.Ending = End.Kind;
  V.Target = End.Target;
  V.Branch = End.Branch;
  V.Loc = End.Test.Loc;
  for (Atom Operand : End.Test.Args)
    V.Operands.push_back(valueOf(Operand));
  V.NumArgs = V.Operands.size();
  for (auto [Var, Id] : End.isExit() ? Scope(Path) : Scope()) {
    BlockId Home = Cut.Uses.blockOf(Var);
    if (Cut.escapes(Var) && Home != End.Target &&
        Graph.dominates(Home, End.Target)) {
      V.Carried.push_back(Var);
      V.Operands.push_back(Id);
    }
  }
  V.Operands.append({So.Ordered, So.Stopping});
  return Table.node(Table.intern(std::move(V)));
}

TermId TermReader::readTest(BlockId B, Trail So, TestVisitor Visit) {
  const BlockEnd &End = F.Blocks[B].End;
  Value V = describe(ValueKind::Test, End.Test, So);
  const Module &M = Context.M;
  if (End.isCase())
    V.NumOutcomes = M.Types[M.typeOf(F, End.Test.Args[0])].Constructors.size();
  else
    V.NumOutcomes =
        End.Test.isCall() ? M.Functions[End.Test.callee()].Branches.size() : 2;
  ValueId Head = internOrdered(std::move(V), So);

  SmallVector<TermArm, 2> Arms;
  for (const Arm &A : End.Arms) {
    size_t Mark = Path.size();
    Trail Below = So;
    passArm(Head, 0, Below);
    ArrayRef<VarId> Params = F.Blocks[A.Target].Params;
    for (auto [Field, Param] : enumerate(Params))
      bind(Param, Table.bound(Head, A.Value, Field, F.Variables[Param]));
    TermId Next =
        Cut.of(A.Target) == A.Target
            ? readLeaf(BlockEnd::exit(A.Target, atomsOf(Params)), Below)
            : readBlock(A.Target, std::move(Below), Visit);
    Arms.push_back({A.Value, A.IsDefault, Next});
    Path.truncate(Mark);
  }
  return Visit(B, Table.node(Head, Arms), Path);
}

TermId TermReader::readBlock(BlockId B, Trail So, TestVisitor Visit) {
  const Block &Source = F.Blocks[B];
  const Decision *TailCall = F.tailCall(Source);
  SmallVector<ValueId, 4> Pinned;
  TermId Rest = NoId;
  for (const Decision &D : Source.Run) {
    if (D.Op.Code == Opcode::Copy) {
      bind(D.Result, valueOf(D.Args[0]));
      continue;
    }
    Value V = describe(ValueKind::Computed, D, So);
    if (&D == TailCall) {
      V.Kind = ValueKind::TailCall;
      Rest = Table.node(Table.intern(std::move(V)));
      break;
    }
    if (!V.IsOrdered) {
      bool Loads = !V.Does.Reads.empty();
      bind(D.Result, Table.intern(std::move(V)));
      if (Loads)
        So.Loads.push_back(Path.back().second);
      continue;
    }
    V.Kind = ValueKind::Pinned;
    Pinned.push_back(internOrdered(std::move(V), So));
    passArm(Pinned.back(), 0, So);
    if (D.Result != NoId)
      bind(D.Result, Table.bound(Pinned.back(), 0, 0, F.Variables[D.Result]));
  }
  if (Rest == NoId)
    Rest = Source.End.isBranch() ? readTest(B, std::move(So), Visit)
                                 : readLeaf(Source.End, So);
  for (ValueId Head : reverse(Pinned))
    Rest = Table.node(Head, TermArm{0, false, Rest});
  return Rest;
}

void TermReader::read(BlockId Root, TestVisitor Visit) {
  readTest(Root, {}, Visit);
}

void TermReader::findLoads(ValueId Id, Trail &So) const {
  SmallVector<ValueId, 16> Reached = {Id};
  for (size_t I = 0; I != Reached.size(); ++I) {
    const Value &V = Table.value(Reached[I]);
    if (V.Kind != ValueKind::Computed)
      continue;
    if (!V.Does.Reads.empty())
      So.Loads.push_back(Reached[I]);
    for (ValueId Operand : ArrayRef(V.Operands).take_front(V.NumArgs))
      if (!is_contained(Reached, Operand))
        Reached.push_back(Operand);
  }
}

TermId TermReader::unfold(const Value &Leaf) {
  ArrayRef<ValueId> Operands = Leaf.Operands;
  Trail So = {Operands[Operands.size() - 2], Operands.back()};
  TermReader Inner(Context, F, Graph, Cut, Table);
  // Variables from above the label mean what they did on the way to the leaf.
  for (auto [Var, Id] : zip(Leaf.Carried, Operands.drop_front(Leaf.NumArgs)))
    Inner.bind(Var, Id);
  for (auto [Param, Id] : zip(F.Blocks[Leaf.Target].Params, Operands))
    Inner.bind(Param, Id);
  for (ValueId Id : Operands.drop_back(2))
    findLoads(Id, So);
  return Inner.readBlock(Leaf.Target, std::move(So),
                         [](BlockId, TermId Tree, Scope) { return Tree; });
}
