// The body of a loop: its blocks become statements.

#include "../Proofs.h"
#include "Reader.h"

using namespace llvm;

namespace floey::nests {

static bool isChecked(const Decision &Access) {
  return numChecks(Access, Access.Claimed) != 0;
}

void Reader::add(Instruction I) {
  I.IsConditional = IsConditional;
  if (I.D.Result != NoId && I.D.Result < Uses.definitions().size())
    N.Widths[I.D.Result] = Form.storageOf(Atom::ofVariable(I.D.Result));
  Code.push_back(std::move(I));
}

void Reader::addLabel(BlockId Id) {
  auto LeadsHere = [&](const Instruction &I) {
    return (I.Is == Instruction::Jump && I.Target == Id) ||
           any_of(I.Arms, [&](const Arm &A) { return A.Target == Id; });
  };
  if (!Code.empty() && Code.back().Target == Id &&
      count_if(Code, LeadsHere) == 1)
    Code.pop_back();
  else if (any_of(Code, LeadsHere))
    add({.Is = Instruction::Label, .Target = Id});
}

void Reader::addCopy(VarId To, Atom Value) {
  add({.D = makeCopy(To, Value, F.Blocks[Current].End.Test.Loc)});
}

/// Makes \p A, which the current block uses, available in the statement.
Atom Reader::use(Atom A) {
  if (!Form.isInside(A))
    return A;
  if (const Polynomial Value = Form.of(A); Value.isValid()) {
    // One that is computed afresh has no claims.
    const VarId Var = F.addVariable({.Type = IntType});
    add({.Is = Instruction::Affine, .D = {.Result = Var}, .Indices = {Value}});
    return Atom::ofVariable(Var);
  }
  const BlockId Loop = Flow.loopOf(Uses.blockOf(A.variable()));
  if (!Flow.loopContains(Loop, Current) && !Next.contains(A.variable()))
    refuse("a counter is used after its loop");
  return A;
}

/// \p D loads from what \p Row has loaded from an array of arrays.
bool Reader::readFromRow(const Decision &D, const Decision &Row) {
  const ArrayPath Path = Form.pathTo(Row.array());
  if (!Path.Array.isValid() || M.shapeOf(F, Path.Array).Rank != 1 ||
      D.indices().size() != 1 || !isScalar(F.Variables[D.Result].Type))
    return refuse("an array is chosen inside it, or holds data");
  Instruction I = {
      .Is = Instruction::Access,
      .D = {D.Op, {Path.Array, Atom(), Atom()}, D.Result, D.Loc},
      .Indices = {Form.of(Row.indices()[0]), Form.of(D.indices()[0])}};
  I.Subscripts = I.Indices;
  I.View =
      find_if(N.Views, [&](const View &V) { return V.Array == Path.Array; }) -
      N.Views.begin();
  if (I.View == N.Views.size())
    N.Views.push_back({.Array = Path.Array,
                       .Element = F.Variables[D.Result].Type,
                       .Held = M.elementStorage(F, D.array()),
                       .Row = Row.Result});
  View &Of = N.Views[I.View];
  for (auto [K, Index] : enumerate(I.Indices))
    for (bool IsGreatest : {false, true}) {
      const Polynomial End = extreme(N, Index, Outer, IsGreatest);
      if (!N.limit(End, BoundBits))
        return refuse("an index is checked");
      if (auto &Ends = IsGreatest ? Of.Greatest[K] : Of.Least[K];
          !is_contained(Ends, End))
        Ends.push_back(End);
    }
  add(std::move(I));
  return true;
}

bool Reader::readAccess(const Decision &D) {
  if (const Decision *Row = Uses.definition(D.array());
      D.isLoad() && Row && Row->isLoad() && Form.isInside(D.array()))
    return readFromRow(D, *Row);
  if (isChecked(D))
    return refuse("an index is checked");
  // What takes a row looks back to where it comes from.
  if (D.Op.Code == Opcode::Row ||
      (D.isLoad() &&
       (Uses.numUses(D.Result) == 0 || M.isArray(F.Variables[D.Result].Type))))
    return true;
  ArrayPath Path = Form.pathTo(D.array());
  if (!Path.Array.isValid() || !isScalar(M.shapeOf(F, Path.Array).Element))
    return refuse("an array is chosen inside it, or holds data");
  append_range(Path.Indices, D.indices());
  if (Path.Indices.size() >= Claims::MaxIndices)
    return refuse("an index is checked");

  Instruction I = {.Is = Instruction::Access,
                   .D = {D.Op, {Path.Array}, D.Result, D.Loc}};
  for (Atom Index : Path.Indices) {
    const bool HasForm = I.Indices.emplace_back(Form.of(Index)).isValid();
    I.D.Args.push_back(HasForm ? Atom() : use(Index));
  }
  I.Subscripts = I.Indices;
  if (D.isStore())
    I.D.Args.push_back(use(D.Args.back()));
  I.View =
      find_if(N.Views, [&](const View &V) { return V.Array == Path.Array; }) -
      N.Views.begin();
  if (I.View == N.Views.size())
    N.Views.push_back({Path.Array, M.shapeOf(F, Path.Array).Element,
                       M.elementStorage(F, Path.Array)});
  N.Views[I.View].IsStored |= D.isStore();
  add(std::move(I));
  return true;
}

bool Reader::readDecision(const Decision &D) {
  if (D.isAccess()) {
    // A load that has a form is made before the nest.
    return (D.isLoad() && Form.of(Atom::ofVariable(D.Result)).isValid()) ||
           readAccess(D);
  }
  if (D.Op.Code == Opcode::Reference)
    return true;
  if (D.Op.Code == Opcode::Dimension)
    return Form.of(Atom::ofVariable(D.Result)).isValid() ||
           refuse("an array is chosen inside it, or holds data");
  if (!isArithmetic(M, F, D))
    return refuse("it has an operation that may fail or has an effect");
  if (Form.of(Atom::ofVariable(D.Result)).isValid())
    return true;
  Instruction I = {.D = D};
  for (Atom &Operand : I.D.Args)
    Operand = use(Operand);
  add(std::move(I));
  return true;
}

bool Reader::readEnd(BlockId Id) {
  const BlockEnd &End = F.Blocks[Id].End;
  const BlockId Header = Flow.loopOf(Id);
  for (unsigned I = 0; I != End.numSuccessors(); ++I)
    if (!Flow.loopContains(Header, End.successor(I)))
      return refuse("a loop has a second way out");
  if (End.isBranch()) {
    if (!End.isCase() || !isScalar(M.typeOf(F, End.Test.Args[0])))
      return refuse("it has an operation that may fail or has an effect");
    Instruction I = {.Is = Instruction::Branch, .D = End.Test};
    I.D.Args[0] = use(I.D.Args[0]);
    append_range(I.Arms, End.Arms);
    add(std::move(I));
    return true;
  }
  // The loop that it leads to takes its first values itself.
  if (End.Target != Header && Flow.isLoopHeader(End.Target))
    return true;
  for (auto [Param, Value] :
       zip_equal(F.Blocks[End.Target].Params, End.Test.Args)) {
    if (Form.of(Atom::ofVariable(Param)).isValid())
      continue;
    if (!isScalar(F.Variables[Param].Type))
      return refuse("an array is chosen inside it, or holds data");
    addCopy(End.Target == Header ? Next.at(Param) : Param, use(Value));
  }
  add({.Is = Instruction::Jump, .Target = End.Target});
  return true;
}

bool Reader::readBody(Node &Loop) {
  const BlockId Header = Loop.Origin;
  ArrayRef<BlockId> Blocks = Flow.loopBlocks(Header);
  while (!Blocks.empty()) {
    const BlockId Id = Blocks.front();
    const bool IsInner = Id != Header && Flow.isLoopHeader(Id);
    Blocks = Blocks.drop_front(IsInner ? Flow.loopBlocks(Id).size() : 1);
    IsConditional = any_of(Flow.predecessors(Header), [&](BlockId From) {
      return Flow.isBackEdge(From, Header) && !Flow.dominates(Id, From);
    });
    if (IsInner) {
      if (IsConditional)
        return refuse("an inner loop runs only on some trips");
      if (!readLoop(Id, Loop.Body))
        return false;
      continue;
    }
    Current = Id;
    addLabel(Id);
    for (const Decision &D : F.Blocks[Id].Run) {
      // The header runs once more than the body, which only a plain load may
      // miss.
      if (Id == Header && D.isAccess() && (D.isStore() || isChecked(D)))
        return refuse(NotCounted);
      if (!readDecision(D))
        return false;
    }
    if (Id != Header && !readEnd(Id))
      return false;
  }
  IsConditional = false;
  addLabel(Header);
  for (VarId Var : Loop.Carried)
    addCopy(Var, Atom::ofVariable(Next.at(Var)));
  append(Loop.Body, Node{.Code = std::exchange(Code, {})});
  return true;
}

} // namespace floey::nests
