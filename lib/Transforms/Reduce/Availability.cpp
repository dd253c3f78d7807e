#include "Reduce/Availability.h"

#include "floey/IR/Edit.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/SetVector.h"

using namespace floey;
using namespace llvm;

/// Past these, an operand stands for itself and not for its expression.
static constexpr unsigned DeepestOperand = 32, MostReaders = 12;
/// How many stores one question looks at before it takes them for a barrier.
static constexpr ptrdiff_t MostWriters = 64;
/// All searches in a function end after so many steps a node, and some more.
/// Those of a large function past the first get fewer, to keep compiling quick.
static constexpr int64_t StepsPerNode = 32, SpareSteps = 20000,
                         FirstNodes = 1500, StepsPerLaterNode = 2;
static constexpr size_t LargestTree = 96;

Availability::Availability(const Function &F, PassContext &Context,
                           const FlowGraph &Graph)
    : Uses(F, Graph), Updates(Context, F, &Graph), F(F), Context(Context),
      Graph(Graph), Table(Context.M, F, Graph, Uses), Starts(F.Blocks.size()),
      Times(F.Variables.size()), Forms(F.Variables.size()) {
  unsigned Time = 0;
  for (BlockId B : Graph.order()) {
    Starts[B] = Time;
    forEachNode(F.Blocks[B], [&](const Decision &D) {
      if (ArraySet Writes = Context.effects(F, D).Writes; !Writes.empty()) {
        Written.merge(Writes);
        Writers.push_back({Time, std::move(Writes)});
      }
      ++Time;
    });
  }
  const int64_t First = std::min<int64_t>(Time, FirstNodes);
  Fuel = SpareSteps + StepsPerNode * First + StepsPerLaterNode * (Time - First);
  for (BlockId B : Graph.order())
    for (auto [Index, D] : enumerate(F.Blocks[B].Run))
      if (D.isStore())
        addStore(D, B, Starts[B] + Index);
      else if (D.Result != NoId)
        addStatement(D, B, Starts[B] + Index);
}

/// Whether a node at \p From or later, but before \p To, may change \p E.
bool Availability::isOverwritten(ExpressionId E, unsigned From, unsigned To) {
  for (ExpressionId Reader : Table[E].Readers) {
    const ArraySet &Reads = Table[Reader].Reads;
    if (!Reads.intersects(Written))
      continue;
    const auto First = partition_point(
        Writers, [&](const Writer &W) { return W.Time < From; });
    for (auto W = First; W != Writers.end() && W->Time < To; ++W)
      if (W - First == MostWriters ||
          (Reads.intersects(W->Writes) &&
           (W->Element == NoId || !Table.areApart(Reader, W->Element))))
        return true;
  }
  return false;
}

/// What \p A stands for, where the node at \p Time in \p B uses it.
ExpressionId Availability::operand(Atom A, Spelling How, BlockId B,
                                   unsigned Time) {
  if (!A.isVariable() || Forms[A.variable()].Whole == NoId)
    return Table.leaf(A);
  auto IsShallow = [&](ExpressionId E) {
    return Table[E].Depth < DeepestOperand;
  };
  const auto [Whole, AboveLoads] = Forms[A.variable()];
  if (How == &Form::Whole && Whole != NoId && !Table[Whole].Readers.empty() &&
      Table[Whole].Readers.size() <= MostReaders && IsShallow(Whole)) {
    // All of a loop that the use stands in may have run since the binding.
    BlockId Loop = Graph.loopOf(B);
    for (unsigned Steps = 0;
         Loop != NoId && !Graph.loopContains(Loop, Uses.blockOf(A.variable()));
         Loop = Graph.parentLoop(Loop)) {
      if (++Steps == DeepestOperand)
        return Table.leaf(A);
      Time = endOf(Graph.loopBlocks(Loop).back()) + 1;
    }
    if (!isOverwritten(Whole, Times[A.variable()], Time))
      return Whole;
  }
  return Table[AboveLoads].Readers.empty() && IsShallow(AboveLoads)
             ? AboveLoads
             : Table.leaf(A);
}

/// For a store, the load of its element.
ExpressionId Availability::spell(const Decision &D, Spelling How, BlockId B,
                                 unsigned Time, const ArraySet &Reads) {
  SmallVector<ExpressionId, 4> Operands;
  for (Atom A : D.isStore() ? D.element() : ArrayRef(D.Args))
    Operands.push_back(operand(A, How, B, Time));
  if (D.isStore())
    return Table.apply({Opcode::Load}, Operands,
                       Context.M.typeOf(F, D.Args.back()), Reads);
  return Table.apply(D.Op, Operands, F.Variables[D.Result].Type, Reads);
}

void Availability::provide(ExpressionId E, BlockId B, Provider Given) {
  Provider &Last = Providers[{E, B}];
  NumProviders[E] += Last.Value.isValid() && Last.Time == Given.Time ? 0 : 1;
  Last = Given;
}

void Availability::addStore(const Decision &D, BlockId B, unsigned Time) {
  const auto Own =
      partition_point(Writers, [&](const Writer &W) { return W.Time < Time; });
  if (Own == Writers.end() || Own->Time != Time)
    return;
  const Atom Value = D.Args.back();
  const bool IsExact =
      Context.M.storesExactly(F, D) ||
      (Context.M.typeOf(F, Value) == IntType &&
       Table.liesIn(Value, rangeOf(Context.M.shapeOf(F, D.array()).Size)));
  for (Spelling How : {&Form::AboveLoads, &Form::Whole}) {
    const ExpressionId Element = spell(D, How, B, Time, Own->Writes);
    Own->Element = Element;
    // As `a[a[0]] <- 1` may, a store can change its own index.
    if (IsExact && none_of(Table[Element].Operands, [&](ExpressionId Part) {
          return any_of(Table[Part].Readers, [&](ExpressionId Reader) {
            return Table[Reader].Reads.intersects(Own->Writes);
          });
        }))
      provide(Element, B, {Time, Value, /*IsStore=*/true});
  }
}

void Availability::addStatement(const Decision &D, BlockId B, unsigned Time) {
  Times[D.Result] = Time;
  const Effects Does = Context.effects(F, D);
  if (!Does.isRepeatable())
    return;
  const ExpressionId Whole = spell(D, &Form::Whole, B, Time, Does.Reads);
  const Form Own = {Whole,
                    Table[Whole].Readers.size() == (Does.Reads.empty() ? 0 : 1)
                        ? Whole
                        : spell(D, &Form::AboveLoads, B, Time, Does.Reads)};
  if (D.Op.Code != Opcode::Copy)
    for (ExpressionId E : {Own.Whole, Own.AboveLoads})
      provide(E, B, {Time, Atom::ofVariable(D.Result)});
  if (!Updates.isStep(D))
    Forms[D.Result] = Own;
}

/// \p E, which speaks of the start of the label \p To, at the end of \p From.
ExpressionId Availability::beforeJump(ExpressionId E, Spelling How,
                                      BlockId From, BlockId To) {
  const Expression &Old = Table[E];
  if (Old.Home != To)
    return E;
  if (ExpressionId Known = BeforeJumps.lookup({E, From}).*How; Known != NoId)
    return Known;
  --Fuel;
  ExpressionId New = NoId;
  if (Old.Leaf.isValid()) {
    New = operand(argsBeforeJump(F, Old.Leaf, From, To)[0], How, From,
                  endOf(From));
  } else {
    SmallVector<ExpressionId, 4> Operands;
    for (ExpressionId Part : Old.Operands)
      Operands.push_back(beforeJump(Part, How, From, To));
    New = Table.apply(Old.Op, Operands, Old.Type, Old.Reads);
  }
  return BeforeJumps[{E, From}].*How = New;
}

Availability::Statements Availability::treeOf(const Decision &D,
                                              BlockId Top) const {
  SmallSetVector<const Decision *, 8> Tree;
  Tree.insert(&D);
  for (size_t I = 0; I != Tree.size(); ++I) {
    if (I == LargestTree || Forms[Tree[I]->Result].Whole == NoId)
      return {};
    for (Atom A : Tree[I]->Args)
      if (Uses.definition(A) &&
          Graph.dominates(Top, Uses.blockOf(A.variable())))
        Tree.insert(Uses.definition(A));
  }
  Statements Sorted(Tree.getArrayRef());
  sort(Sorted, [&](const Decision *A, const Decision *B) {
    return Times[A->Result] < Times[B->Result];
  });
  return Sorted;
}

Sparing Availability::sparing(ArrayRef<const Decision *> Tree, BlockId B) {
  Sparing Spared;
  for (const Decision *D : Tree)
    Spared.Time += Context.timeOf(F, *D);
  if (const BlockId Loop = Graph.loopOf(B); Loop != NoId) {
    auto [It, IsNew] = MayVectorize.try_emplace(Loop);
    if (IsNew)
      It->second = Graph.isInnermost(Loop) &&
                   Context.profit().mayVectorize(F, Graph.loopBlocks(Loop));
    Spared.IsInVectorLoop = It->second;
  }
  return Spared;
}

bool Availability::isWorthCarrying(const Decision &D, const Sources &Found,
                                   bool CopiesLoops) {
  const BlockId B = Uses.blockOf(D.Result), Loop = Graph.loopOf(B);
  // A second holder would keep cells from being updated in place.
  if (Loop == NoId || expressionOf(D).IsPolynomial ||
      Context.Types.mayHoldCells(F.Variables[D.Result].Type))
    return false;
  // The next trip would wait for the store. LLVM sees just one trip back.
  if (!CopiesLoops && tripsSinceStore(D) > 1)
    return true;
  Statements Tree = treeOf(D, Loop);
  // An index costs next to nothing, and an invariant leaves anyway.
  erase_if(Tree, [&](const Decision *Part) {
    return expressionOf(*Part).IsPolynomial ||
           !Graph.loopContains(Loop, expressionOf(*Part).Home);
  });
  Sparing Spared = sparing(Tree.empty() ? Statements{&D} : Tree, B);
  Spared.Variables = Found.Trips;
  Spared.CopiesLoops = CopiesLoops;
  return Context.profit().isWorthSparing(Spared);
}
