#include "VariableNames.h"

#include "llvm/ADT/STLExtras.h"

using namespace llvm;

namespace floey::printer {
namespace {

/// A block's position, and then 0 for its head or 1 + an index into its run.
/// All that can follow a point, short of going round a loop, is greater.
using Point = std::pair<unsigned, unsigned>;

class Namer {
public:
  Namer(const CollectedFunction &Collected, const FlowGraph &Graph,
        NameTable &Table)
      : Collected(Collected), F(Collected.Code), Graph(Graph), Table(Table),
        LastUse(F.Variables.size()), Names(F.Variables.size()) {}

  std::vector<StringRef> run() {
    for (BlockId B : reverse(Graph.order()))
      findLastUses(B);
    nameSubtree(StartBlock);
    return std::move(Names);
  }

private:
  void findLastUses(BlockId Id);
  void nameSubtree(BlockId Id);
  void name(VarId V, Point Binding);

  const CollectedFunction &Collected;
  const Function &F;
  const FlowGraph &Graph;
  NameTable &Table;
  std::vector<Point> LastUse;
  std::vector<StringRef> Names;
  /// For each source name, the variables in scope that had it.
  StringMap<SmallVector<VarId, 1>> Bearers;
};

void Namer::findLastUses(BlockId Id) {
  const Block &B = F.Blocks[Id];
  const unsigned Position = Graph.position(Id);
  auto Use = [&](VarId V, Point At) { LastUse[V] = std::max(LastUse[V], At); };
  for (unsigned I = B.Run.size() + 1; I-- > 0;) {
    const Decision &D = I == B.Run.size() ? B.End.Test : B.Run[I];
    const Point At =
        Collected.isStatement(D) ? Point{Position, I + 1} : LastUse[D.Result];
    for (Atom A : D.Args)
      if (A.isVariable())
        Use(A.variable(), At);
  }
  // Two parameters of one list need two names, used or not.
  for (VarId V : B.Params)
    Use(V, {Position, 1});
}

// Only variables of which one dominates the other can be in scope together.
void Namer::nameSubtree(BlockId Id) {
  const Block &B = F.Blocks[Id];
  const size_t Mark = Table.mark();
  SmallVector<VarId> Named;
  auto Name = [&](VarId V, unsigned Index) {
    name(V, {Graph.position(Id), Index});
    Named.push_back(V);
  };
  const bool NamesAll =
      Id == StartBlock || (Graph.isLoopHeader(Id) && !isLoopInPlace(Graph, Id));
  for (VarId V : B.Params)
    if (NamesAll || Collected.Uses[V] != 0)
      Name(V, 0);
  for (auto [I, D] : enumerate(B.Run))
    if (D.Result != NoId && Collected.isStatement(D) &&
        Collected.Uses[D.Result] != 0)
      Name(D.Result, I + 1);
  for (BlockId Below : Graph.dominated(Id))
    nameSubtree(Below);
  for (VarId V : Named)
    Bearers[F.Variables[V].Name].pop_back();
  Table.releaseTo(Mark);
}

void Namer::name(VarId V, Point Binding) {
  const StringRef Wanted = F.Variables[V].Name;
  SmallVectorImpl<VarId> &Earlier = Bearers[Wanted];
  if (Wanted.empty())
    Names[V] = Table.claim("t", NameTable::Style::Numbers);
  else if (!Earlier.empty() && LastUse[Earlier.back()] <= Binding)
    Names[V] = Names[Earlier.back()];
  else
    Names[V] = Table.claim(Wanted);
  Earlier.push_back(V);
}

} // namespace

std::vector<StringRef> nameVariables(const CollectedFunction &F,
                                     const FlowGraph &Graph, NameTable &Table) {
  return Namer(F, Graph, Table).run();
}

} // namespace floey::printer
