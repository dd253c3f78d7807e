#include "Collect.h"

#include "llvm/ADT/STLExtras.h"

using namespace llvm;

namespace floey::printer {

bool needsType(const Module &M, const Function &F, const Decision &D) {
  if (!D.Op.is(Primitive::NewArray) && !D.Op.is(Primitive::ArrayOf))
    return false;
  const Shape Of = M.Types[F.Variables[D.Result].Type].Sequence;
  return Of.Size != Width::Full;
}

bool isLoopInPlace(const FlowGraph &Graph, BlockId Header) {
  return Graph.isLoopHeader(Header) &&
         count_if(Graph.predecessors(Header), [&](BlockId From) {
           return !Graph.isBackEdge(From, Header);
         }) == 1;
}

namespace {

/// A statement with this many operations takes in no further named value.
constexpr unsigned NamedLimit = 6;
/// One with this many takes in nothing further.
constexpr unsigned TemporaryLimit = 40;

bool isPure(const Decision &D) {
  if (D.Op.Code != Opcode::Primitive)
    return D.isFree() || D.Op.Code == Opcode::Construct ||
           D.Op.Code == Opcode::Dimension;
  const PrimitiveBehaviour Behaviour =
      primitiveInfo(D.Op.primitive()).Behaviour;
  return Behaviour == PrimitiveBehaviour::Pure ||
         Behaviour == PrimitiveBehaviour::PerTarget;
}

class Collector {
public:
  Collector(const Module &M, const SourceLines &Lines,
            CollectedFunction &Result)
      : M(M), Lines(Lines), Result(Result), F(Result.Code), Graph(F),
        Index(F.Variables.size(), NoId), Size(F.Variables.size(), 1),
        IsDone(F.Blocks.size()) {}

  void run();

private:
  void finish(BlockId B);
  bool mergeShortCircuit(BlockId B);
  bool mergeShortCircuit(BlockId B, bool IsAnd);
  void collectRun(BlockId Id);
  SourceLine lineOfEnd(BlockId B) const;
  void collectOperands(const Block &B, const Decision &User);
  void skipCollected(const Block &B);

  const Module &M;
  const SourceLines &Lines;
  CollectedFunction &Result;
  Function &F;
  const FlowGraph Graph;
  /// For a variable of the run in hand, its place there.
  std::vector<uint32_t> Index;
  /// The operations that a variable's decision has before any collecting.
  std::vector<unsigned> Size;
  std::vector<bool> IsDone;
  /// How much of the run in hand stands before the expression being built.
  size_t Remaining = 0;
  unsigned StatementSize = 0;
  SourceLine StatementLine;
};

void Collector::run() {
  Result.Uses.resize(F.Variables.size());
  Result.IsCollected.resize(F.Variables.size());
  for (const Decision &D : F.Prologue)
    Result.IsCollected[D.Result] = true;
  for (BlockId B : Graph.order())
    forEachNode(F.Blocks[B], [&](const Decision &D) {
      for (Atom A : D.Args)
        if (A.isVariable())
          ++Result.Uses[A.variable()];
    });
  for (BlockId B : Graph.order())
    finish(B);
}

void Collector::finish(BlockId B) {
  if (IsDone[B])
    return;
  IsDone[B] = true;
  while (mergeShortCircuit(B)) {
  }
  collectRun(B);
}

bool Collector::mergeShortCircuit(BlockId B) {
  const BlockEnd &End = F.Blocks[B].End;
  return !M.IsLowered && End.isCase() && End.Arms.size() == 2 &&
         M.typeOf(F, End.Test.Args[0]) == BoolType &&
         (mergeShortCircuit(B, true) || mergeShortCircuit(B, false));
}

// case a of [True. exit j(b) | False. exit j(False)]   =>   t <- a && b.
bool Collector::mergeShortCircuit(BlockId B, bool IsAnd) {
  Block &Head = F.Blocks[B];
  const Block &Short = F.Blocks[Head.End.armFor(IsAnd ? 0 : 1).Target];
  if (!Short.Run.empty() || !Short.End.isExit() ||
      Short.End.Test.Args.size() != 1)
    return false;
  const Atom Decided = Short.End.Test.Args[0];
  const BlockId JoinId = Short.End.Target;
  Block &Join = F.Blocks[JoinId];
  if (!Decided.isConstant() || M.constant(Decided).Type != BoolType ||
      M.constant(Decided).Bits != (IsAnd ? 0 : 1) || !Join.Name.empty() ||
      Graph.predecessors(JoinId).size() != 2 || Graph.isLoopHeader(JoinId))
    return false;

  const BlockId LongId = Head.End.armFor(IsAnd ? 1 : 0).Target;
  finish(LongId);
  Block &Long = F.Blocks[LongId];
  if (!Long.End.isExit() || Long.End.Target != JoinId ||
      any_of(Long.Run,
             [&](const Decision &D) { return Result.isStatement(D); }))
    return false;

  SourceLine Line = Lines.lineOf(F, Head.End.Test);
  SourceLoc Loc = Head.End.Test.Loc;
  for (const Decision &D : Long.Run) {
    if (!Line.isKnown())
      Loc = D.Loc;
    if (!Line.merge(Lines.lineOf(F, D)))
      return false;
  }

  const VarId Value = Join.Params[0];
  Size[Value] += Long.Run.size();
  append_range(Head.Run, Long.Run);
  Head.Run.push_back({{IsAnd ? Opcode::And : Opcode::Or},
                      {Head.End.Test.Args[0], Long.End.Test.Args[0]},
                      Value,
                      Line.isKnown() ? Loc : SourceLoc()});
  append_range(Head.Run, Join.Run);
  Head.End = Join.End;
  IsDone[JoinId] = true;
  return true;
}

/// The values with which a loop starts stand on the line of its head.
SourceLine Collector::lineOfEnd(BlockId B) const {
  const BlockEnd &End = F.Blocks[B].End;
  if (End.isExit() && !Graph.isBackEdge(B, End.Target) &&
      isLoopInPlace(Graph, End.Target))
    return Lines.lineOf(F.Blocks[End.Target].Loc);
  return Lines.lineOf(F, End.Test);
}

void Collector::collectRun(BlockId Id) {
  Block &B = F.Blocks[Id];
  for (auto [I, D] : enumerate(B.Run))
    if (D.Result != NoId)
      Index[D.Result] = I;
  Remaining = B.Run.size();
  for (const Decision *Statement = &B.End.Test;;
       Statement = &B.Run[--Remaining]) {
    StatementSize = 0;
    StatementLine =
        Statement == &B.End.Test ? lineOfEnd(Id) : Lines.lineOf(F, *Statement);
    collectOperands(B, *Statement);
    skipCollected(B);
    if (Remaining == 0)
      break;
  }
  for (const Decision &D : B.Run)
    if (D.Result != NoId)
      Index[D.Result] = NoId;
}

// Works from right to left, against the order of evaluation, so what is not
// pure may come in only when nothing is left between it and the statement.
void Collector::collectOperands(const Block &B, const Decision &User) {
  ArrayRef<Atom> Operands = User.Args;
  if (!M.IsLowered &&
      (User.Op.Code == Opcode::And || User.Op.Code == Opcode::Or))
    Operands = Operands.take_front();
  // `g[i][j]` would be read as one access, which checks `i` later; and a store
  // reads best when it starts with a name.
  auto IsIndexed = [&](Atom A, const Decision &D) {
    return User.isAccess() && A == User.array() &&
           D.Op.Code != Opcode::Reference &&
           (User.isStore() || D.Op.Code == Opcode::Row || D.isFree());
  };
  for (Atom A : reverse(Operands)) {
    if (!A.isVariable())
      continue;
    const VarId V = A.variable();
    if (Index[V] == NoId || Result.Uses[V] != 1)
      continue;
    const Decision &D = B.Run[Index[V]];
    skipCollected(B);
    const unsigned Limit =
        F.Variables[V].Name.empty() ? TemporaryLimit : NamedLimit;
    // In lowered code nothing may seem to move past a count.
    const bool MayMove = isPure(D) && !M.IsLowered;
    if (StatementSize + Size[V] > Limit || D.Op.Code == Opcode::Data ||
        needsType(M, F, D) || IsIndexed(A, D) ||
        (!MayMove && Index[V] + 1 != Remaining) ||
        !StatementLine.merge(Lines.lineOf(F, D)))
      continue;
    Result.IsCollected[V] = true;
    StatementSize += Size[V];
    collectOperands(B, D);
  }
}

void Collector::skipCollected(const Block &B) {
  while (Remaining > 0 && !Result.isStatement(B.Run[Remaining - 1]))
    --Remaining;
}

/// What follows `fail` may use its result, whose type the text would not fix.
void cutAfterStops(Function &F) {
  for (Block &B : F.Blocks) {
    auto Stop =
        find_if(B.Run, [](const Decision &D) { return D.Op.endsProgram(); });
    if (Stop == B.Run.end())
      continue;
    B.Run.erase(std::next(Stop), B.Run.end());
    B.End = {};
  }
}

/// Keeps loops that follow one another from nesting in the text.
void makeEntriesAfterLoops(Function &F) {
  const FlowGraph Graph(F);
  std::vector<bool> HoldsLoop(F.Blocks.size());
  for (BlockId B : reverse(Graph.order())) {
    const BlockEnd End = F.Blocks[B].End;
    if (End.isExit())
      HoldsLoop[B] =
          Graph.isLoopHeader(End.Target) && Graph.dominator(End.Target) == B;
    const BlockId Loop = Graph.loopOf(B);
    for (const Arm &A : End.Arms) {
      if (!HoldsLoop[A.Target])
        continue;
      if (Loop == NoId || Graph.loopContains(Loop, A.Target)) {
        HoldsLoop[B] = true;
        continue;
      }
      const BlockId After = F.addBlock();
      Block &Way = F.Blocks[A.Target];
      F.Blocks[After].Name = "after";
      F.Blocks[After].Run.swap(Way.Run);
      F.Blocks[After].End = std::exchange(Way.End, BlockEnd::exit(After, {}));
    }
  }
}

} // namespace

CollectedFunction collect(const Module &M, const Function &F,
                          const SourceLines &Lines) {
  CollectedFunction Result{F};
  cutAfterStops(Result.Code);
  Collector(M, Lines, Result).run();
  makeEntriesAfterLoops(Result.Code);
  return Result;
}

} // namespace floey::printer
