#include "floey/Analysis/PointsTo.h"

#include "floey/IR/FlowGraph.h"

using namespace floey;
using namespace llvm;

/// Keeps the cost linear.
static constexpr size_t LargestSet = 128;
/// The variables of all copies. Past that, calls share their callee.
static constexpr size_t MostCopied = 1 << 18;

PointsTo::PointsTo(const Module &M, Question Asked)
    : M(M), Types(M), Asked(Asked), Anywhere(addNode()), Outside(addNode()),
      IsLibrary(M.isLibrary()) {
  for (size_t I = 0; I != M.Arrays.size(); ++I)
    addSite();
  if (Asked == Question::Overlap)
    add(Outside, {addSite(), Direct});
  for (FunctionId Id{0}; Id < M.Functions.size() + Copies.size(); ++Id)
    constrain(Id);
  solve();
}

const PointsTo::Copy *PointsTo::asCopy(FunctionId Id) const {
  return Id < M.Functions.size() ? nullptr : &Copies[Id - M.Functions.size()];
}

const Function &PointsTo::codeOf(FunctionId Id) const {
  return M.Functions[asCopy(Id) ? asCopy(Id)->Source : Id];
}

FunctionId PointsTo::calleeOf(FunctionId Caller, const Decision &Call) {
  const Function &Callee = M.Functions[Call.callee()];
  if (Asked != Question::LoansByCall || Callee.isExtern() ||
      CopiedSize > MostCopied)
    return Call.callee();
  auto IsFollowed = [&](TypeId Type) { return isFollowed(Type); };
  if (none_of(Callee.params(),
              [&](VarId V) { return isFollowed(Callee.Variables[V].Type); }) &&
      none_of(Callee.Branches, [&](const BranchSpec &Branch) {
        return any_of(Branch.Types, IsFollowed);
      }))
    return Call.callee();
  // A recursion stays within the copies that it has made.
  for (FunctionId Id = Caller; asCopy(Id); Id = asCopy(Id)->Caller) {
    ++CopiedSize;
    if (asCopy(Id)->Source == Call.callee())
      return Id;
  }
  CopiedSize += 1 + Callee.Variables.size();
  Copies.push_back({Call.callee(), Caller});
  return FunctionId(M.Functions.size() + Copies.size() - 1);
}

bool PointsTo::isFollowed(TypeId Type) const {
  return Asked == Question::Overlap ? Types.holdsArray(Type)
                                    : Types.holdsSequence(Type);
}

PointsTo::NodeId PointsTo::addNode() {
  Nodes.emplace_back();
  return Nodes.size() - 1;
}

ArrayId PointsTo::addSite() {
  Elements.push_back(addNode());
  addEdge(Anywhere, {Elements.back()});
  return ArrayId(Elements.size() - 1);
}

/// NoId for what refers to nothing.
PointsTo::NodeId PointsTo::nodeOf(FunctionId F, Atom A) {
  if (M.declaration(A)) {
    auto [Entry, IsNew] = Names.try_emplace(M.arrayId(A));
    if (IsNew)
      add(Entry->second = addNode(), {M.arrayId(A), Direct});
    return Entry->second;
  }
  if (!A.isVariable() || !isFollowed(M.typeOf(codeOf(F), A)))
    return NoId;
  auto [Entry, IsNew] = Variables.try_emplace({F, A.variable()});
  if (IsNew)
    Entry->second = addNode();
  return Entry->second;
}

PointsTo::FieldId PointsTo::fieldOf(TypeId Type, int64_t Tag, unsigned Index) {
  return Fields.try_emplace({Type, Tag, Index}, Fields.size() + 1)
      .first->second;
}

void PointsTo::constrain(FunctionId Id) {
  const Function &F = codeOf(Id);
  if (!asCopy(Id))
    constrainParameters(Id);
  const FlowGraph Flow(F);
  for (BlockId B : Flow.order()) {
    for (const Decision &D : F.Blocks[B].Run)
      constrainDecision(Id, D);
    constrainEnd(Id, F.Blocks[B].End);
  }
}

void PointsTo::constrainParameters(FunctionId Id) {
  const Function &F = codeOf(Id);
  for (VarId Param : F.params()) {
    const NodeId N = nodeOf(Id, Atom::ofVariable(Param));
    if (N == NoId)
      continue;
    if (F.isExtern()) {
      addEdge(N, {Outside});
    } else if (F.Link == Linkage::Export && Asked == Question::Overlap) {
      addEdge(Outside, {N});
    } else if (F.Link == Linkage::Export) {
      Loans.push_back({Id, Param, addSite()});
      add(N, {Loans.back().Site, Direct});
    }
    // A library's callers are unknown, and so are the command line's arrays.
    if (Id == M.Main && M.isSequence(F.Variables[Param].Type) &&
        !Types.holdsArray(M.Types[F.Variables[Param].Type].Sequence.Element))
      add(N, {addSite(), Direct});
    else if (Asked == Question::Overlap &&
             (Id == M.Main || (F.Parent == NoId && IsLibrary)))
      addAll(N);
  }
}

void PointsTo::constrainDecision(FunctionId Id, const Decision &D) {
  const Function &F = codeOf(Id);
  const NodeId Result =
      D.Result == NoId ? NoId : nodeOf(Id, Atom::ofVariable(D.Result));
  switch (D.Op.Code) {
  case Opcode::Copy:
  case Opcode::Reference:
  case Opcode::Row:
    return addEdge(nodeOf(Id, D.Args[0]), {Result});
  case Opcode::Construct:
    for (auto [I, Field] : enumerate(D.Args))
      addEdge(nodeOf(Id, Field),
              {Result, Every,
               M.isSequence(M.typeOf(F, Field))
                   ? fieldOf(F.Variables[D.Result].Type, D.Op.Id, I)
                   : Every});
    return;
  case Opcode::Load:
    if (NodeId Array = nodeOf(Id, D.array()); Array != NoId && Result != NoId)
      Nodes[Array].Loaded.push_back(Result);
    return;
  case Opcode::Store:
    if (NodeId Array = nodeOf(Id, D.array()), Value = nodeOf(Id, D.Args.back());
        Array != NoId && Value != NoId)
      Nodes[Array].Stored.push_back(Value);
    return;
  case Opcode::Call:
    if (const FunctionId Callee = constrainCall(Id, D); Result != NoId)
      addEdge(resultOf(Callee, 0, 0), {Result});
    return;
  case Opcode::Primitive:
    return constrainPrimitive(Id, D);
  default:
    assert(D.Op.Code != Opcode::Data && "the data operations hide the flow");
  }
}

/// Passes the arguments, and gives the callee.
FunctionId PointsTo::constrainCall(FunctionId Id, const Decision &Call) {
  const FunctionId Callee = calleeOf(Id, Call);
  for (auto [Arg, Param] : zip(Call.Args, codeOf(Callee).params()))
    addEdge(nodeOf(Id, Arg), {nodeOf(Callee, Atom::ofVariable(Param))});
  return Callee;
}

void PointsTo::constrainPrimitive(FunctionId Id, const Decision &D) {
  auto Operand = [&](size_t I) { return nodeOf(Id, D.Args[I]); };
  auto Store = [&](NodeId Array, NodeId Value) {
    if (Array != NoId && Value != NoId)
      Nodes[Array].Stored.push_back(Value);
  };
  const NodeId Result = nodeOf(Id, Atom::ofVariable(D.Result));
  switch (D.Op.primitive()) {
  case Primitive::NewArray:
  case Primitive::ArrayOf:
  case Primitive::ToBytes:
    add(Result, {addSite(), Direct});
    if (!D.Op.is(Primitive::ToBytes))
      for (size_t I = 0; I != D.Args.size(); ++I)
        Store(Result, Operand(I));
    return;
  case Primitive::Slice:
    return addEdge(Operand(0), {Result});
  case Primitive::Fill:
    return Store(Operand(0), Operand(1));
  case Primitive::CopyElements:
    if (NodeId From = Operand(1); From != NoId) {
      const NodeId Moved = addNode();
      Nodes[From].Loaded.push_back(Moved);
      Store(Operand(0), Moved);
    }
    return;
  default:
    return;
  }
}

void PointsTo::constrainEnd(FunctionId Id, const BlockEnd &End) {
  const Function &F = codeOf(Id);
  for (auto [I, Arg] : enumerate(End.Test.Args))
    if (NodeId From = nodeOf(Id, Arg); From != NoId && End.isExit())
      addEdge(From,
              {nodeOf(Id, Atom::ofVariable(F.Blocks[End.Target].Params[I]))});
    else if (From != NoId && End.isLeave())
      addEdge(From, {resultOf(Id, End.Branch, I)});
  FunctionId Callee = NoId;
  if (End.Test.isCall())
    Callee = constrainCall(Id, End.Test);

  for (const Arm &A : End.Arms)
    for (auto [I, Param] : enumerate(F.Blocks[A.Target].Params)) {
      const NodeId To = nodeOf(Id, Atom::ofVariable(Param));
      if (To == NoId)
        continue;
      if (End.Test.isCall())
        addEdge(resultOf(Callee, A.Value, I), {To});
      else if (End.isCase() && M.isSequence(F.Variables[Param].Type))
        addEdge(
            nodeOf(Id, End.Test.Args[0]),
            {To, fieldOf(M.typeOf(F, End.Test.Args[0]), A.Value, I), Direct});
      else if (End.isCase())
        addEdge(nodeOf(Id, End.Test.Args[0]), {To});
    }
}

PointsTo::NodeId PointsTo::resultOf(FunctionId F, unsigned Branch, unsigned I) {
  auto [Entry, IsNew] = Results.try_emplace({F, Branch, I});
  if (IsNew)
    Entry->second = addNode();
  return Entry->second;
}

void PointsTo::enqueue(NodeId N) {
  if (!std::exchange(Nodes[N].IsQueued, true))
    Queue.push_back(N);
}

void PointsTo::addAll(NodeId N) {
  if (!std::exchange(Nodes[N].IsAll, true))
    enqueue(N);
}

void PointsTo::add(NodeId N, Reference R) {
  if (Nodes[N].IsAll || !Members.insert({N, R}).second)
    return;
  if (Asked == Question::Overlap && Nodes[N].Set.size() == LargestSet)
    return addAll(N);
  Nodes[N].Set.push_back(R);
  enqueue(N);
}

void PointsTo::pass(Reference R, Edge E) {
  if (E.From == Every || E.From == R.second)
    add(E.To, {R.first, E.Into == Every ? R.second : E.Into});
}

void PointsTo::addEdge(NodeId From, Edge E) {
  if (From == NoId || E.To == NoId ||
      (E.From == Every && E.Into == Every &&
       !PlainEdges.insert({From, E.To}).second))
    return;
  Nodes[From].Edges.push_back(E);
  if (Nodes[From].IsAll)
    addAll(E.To);
  for (unsigned I = 0; I != Nodes[From].NumDone; ++I)
    pass(Nodes[From].Set[I], E);
}

// By index, since a node's lists can grow while they are gone through.
void PointsTo::solve() {
  while (!Queue.empty()) {
    const NodeId Id = Queue.back();
    Queue.pop_back();
    Node &N = Nodes[Id];
    N.IsQueued = false;
    if (N.IsAll) {
      for (Edge E : N.Edges)
        addAll(E.To);
      for (NodeId Loaded : N.Loaded)
        addAll(Loaded);
      for (NodeId Stored : N.Stored)
        addEdge(Stored, {Anywhere});
      continue;
    }
    while (N.NumDone != N.Set.size()) {
      const Reference R = N.Set[N.NumDone++];
      for (size_t I = 0; I != N.Edges.size(); ++I)
        pass(R, N.Edges[I]);
      for (NodeId Loaded : N.Loaded)
        addEdge(Elements[R.first], {Loaded});
      for (NodeId Stored : N.Stored)
        addEdge(Stored, {Elements[R.first]});
    }
  }
}

ArraySet PointsTo::sitesOf(NodeId N) const {
  ArraySet Sites;
  if (Nodes[N].IsAll)
    Sites.insertAll();
  for (Reference R : Nodes[N].Set)
    Sites.insert(R.first);
  return Sites;
}

ArraySet PointsTo::of(FunctionId F, VarId Var) const {
  auto Found = Variables.find({F, Var});
  return Found == Variables.end() ? ArraySet() : sitesOf(Found->second);
}

ArraySet PointsTo::ofResults(FunctionId F) const {
  ArraySet Sites;
  for (auto It = Results.lower_bound({F, 0, 0});
       It != Results.end() && std::get<0>(It->first) == F; ++It)
    Sites.merge(sitesOf(It->second));
  return Sites;
}

ArraySet PointsTo::ofOutside() const { return sitesOf(Outside); }

std::optional<DenseSet<ArrayId>> PointsTo::closure(ArrayRef<ArrayId> From,
                                                   size_t Limit) const {
  DenseSet<ArrayId> Found(From.begin(), From.end());
  SmallVector<ArrayId> Work(From);
  while (!Work.empty()) {
    const Node &Held = Nodes[Elements[Work.pop_back_val()]];
    if (Held.IsAll || Found.size() > Limit)
      return std::nullopt;
    for (Reference R : Held.Set)
      if (Found.insert(R.first).second)
        Work.push_back(R.first);
  }
  return Found;
}
