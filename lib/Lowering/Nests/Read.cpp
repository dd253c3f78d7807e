// Reads a loop of the IR, with all that is in it, into a tree. Each loop must
// test a counter at its top and have no other way out, and run on every trip of
// the loop around it.

#include "../Proofs.h"
#include "Forms.h"
#include "Stages.h"

using namespace llvm;

namespace floey::nests {

/// These keep all arithmetic on bounds from wrapping, wherever a rewrite puts
/// it.
static constexpr unsigned BoundBits = 49, MaxDepth = 5;
static constexpr int64_t MaxStep = 1024, MaxSlope = 2;
/// What the cost model takes for the trips of a loop that nothing bounds.
static constexpr double UsualTrips = 500;

static constexpr const char *NotCounted = "a loop is not counted";

namespace {

class Reader {
public:
  Reader(Nest &N, const FlowGraph &Flow, const UseAnalysis &Uses)
      : N(N), M(N.M), F(N.F), Flow(Flow), Uses(Uses), Form(N, Flow, Uses) {}
  const char *run();

private:
  bool refuse(const char *Why) {
    Problem = Problem ? Problem : Why;
    return false;
  }
  bool readLoop(BlockId Header, NodeList &Into);
  SmallVector<Polynomial> findSteps(BlockId Header);
  bool readCounter(Node &Loop, const Decision &Test, bool GoesOnIf);
  bool addBounds(SmallVectorImpl<Polynomial> &Bounds, Atom Limit, int64_t Sign,
                 Primitive Choice, const Polynomial &Offset);
  void estimateTrips(Node &Loop);
  bool readBody(Node &Loop);
  bool readDecision(const Decision &D);
  bool readAccess(const Decision &D);
  bool readFromRow(const Decision &D, const Decision &Row);
  bool readEnd(BlockId Id);
  bool isUsedAfter(VarId Var) const;

  void add(Instruction I);
  void addLabel(BlockId Id);
  void addCopy(VarId To, Atom Value);
  Atom use(Atom A);
  void removeDeadCode();

  Nest &N;
  Module &M;
  Function &F;
  const FlowGraph &Flow;
  const UseAnalysis &Uses;
  Forms Form;
  const char *Problem = nullptr;

  LoopPath Outer;
  BlockId Current = NoId;
  bool IsConditional = false;
  /// The statement being read.
  Statement Code;
  /// For each carried variable, what the trip leaves for the next.
  DenseMap<VarId, VarId> Next;
};

} // namespace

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

bool Reader::isUsedAfter(VarId Var) const {
  unsigned Inside = 0;
  for (BlockId Id : Flow.loopBlocks(N.Header))
    forEachNode(F.Blocks[Id], [&](const Decision &D) {
      Inside += count(D.Args, Atom::ofVariable(Var));
    });
  return Inside != Uses.numUses(Var);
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

/// For each parameter, the invariant that every trip adds, if there is one.
SmallVector<Polynomial> Reader::findSteps(BlockId Header) {
  ArrayRef<VarId> Params = F.Blocks[Header].Params;
  SmallVector<Polynomial> Steps;
  for (VarId Param : Params)
    Form.bind(Param, Steps.emplace_back(Polynomial::ofSymbol(N.addSymbol())));
  for (auto [I, Step] : enumerate(Steps))
    Step = Form.passedTo(Header, I, /*ByBackEdges=*/true) - Step;
  for (auto [Param, Step] : zip_equal(Params, Steps)) {
    Form.bind(Param, Polynomial::invalid());
    if (!N.isInvariant(Step))
      Step = Polynomial::invalid();
  }
  return Steps;
}

/// Adds Sign times \p Limit plus \p Offset; a \p Choice gives several bounds.
bool Reader::addBounds(SmallVectorImpl<Polynomial> &Bounds, Atom Limit,
                       int64_t Sign, Primitive Choice,
                       const Polynomial &Offset) {
  Polynomial Bound = Form.of(Limit);
  if (const Decision *D = Uses.definition(Limit);
      D && !Bound.isValid() && D->Op.is(Choice) && Bounds.size() < 2)
    return all_of(D->Args, [&](Atom Operand) {
      return Form.of(Operand).isValid() &&
             addBounds(Bounds, Operand, Sign, Choice, Offset);
    });
  auto IsLinear = [](const Polynomial &P) {
    return all_of(P.terms(), [](auto &T) { return T.Product.isLinear(); });
  };
  if (!IsLinear(Bound))
    Bound = Form.asSymbol(Limit);
  Bound = Bound.combine(Sign, Offset, 1);
  int64_t Slope = 0;
  for (const Polynomial::Term &T : Bound.terms())
    Slope += N.isCounter(T.Product.latest()) ? std::abs(T.Coefficient) : 0;
  Bounds.push_back(Bound);
  return IsLinear(Bound) && Slope <= MaxSlope && N.limit(Bound, BoundBits);
}

/// Finds the bounds, and gives each parameter that steps evenly its form.
bool Reader::readCounter(Node &Loop, const Decision &Test, bool GoesOnIf) {
  const BlockId Header = Loop.Origin;
  ArrayRef<VarId> Params = F.Blocks[Header].Params;
  ArrayRef<Atom> Starts = F.Blocks[preheaderOf(Flow, Header)].End.Test.Args;
  const SmallVector<Polynomial> Steps = findSteps(Header);
  Loop.Counter = N.addSymbol();
  const Polynomial Counter = Polynomial::ofSymbol(Loop.Counter);

  Primitive P = Test.Op.primitive();
  if (P == Primitive::UnsignedLess && Test.Claimed.NonNegative)
    P = Primitive::Less;
  const bool IsLess = P == Primitive::Less || P == Primitive::LessEqual;
  const bool IsOrder =
      IsLess || P == Primitive::Greater || P == Primitive::GreaterEqual;
  if (!IsOrder && P != (GoesOnIf ? Primitive::NotEqual : Primitive::Equal))
    return false;
  const bool IsStrict =
      !IsOrder || (P == Primitive::Less || P == Primitive::Greater) == GoesOnIf;

  for (auto [Param, Start, Step] : zip_equal(Params, Starts, Steps)) {
    if (!Step.isConstant() || Step.constant() == 0 ||
        Step.constant() > MaxStep || Step.constant() < -MaxStep)
      continue;
    const int64_t Sign = Step.constant() > 0 ? 1 : -1;
    Form.bind(Param, Counter * Sign);
    const unsigned Side = uses(Form.of(Test.Args[0]), Loop.Counter) ? 0 : 1;
    const Polynomial Offset =
        Counter.combine(1, Form.of(Test.Args[Side]), -Sign);
    Form.bind(Param, Polynomial::invalid());
    Loop.Step = static_cast<int64_t>(Step.constant()) * Sign;
    // A counter that does not wrap cannot have started past a limit that it
    // must hit.
    if (!Offset.isValid() || uses(Offset, Loop.Counter) ||
        (IsOrder ? ((IsLess == GoesOnIf) == (Side == 0)) != (Sign > 0)
                 : Loop.Step != 1))
      continue;
    auto [Least, Greatest] = std::pair(Primitive::Min, Primitive::Max);
    if (Sign < 0)
      std::swap(Least, Greatest);
    if (!addBounds(Loop.Lower, Start, Sign, Greatest, 0) ||
        !addBounds(Loop.Upper, Test.Args[1 - Side], Sign, Least,
                   Offset + (IsStrict ? 0 : 1)))
      return false;
    // The range takes in the value that ends the loop.
    if (const Interval Range = F.Variables[Param].Stored.Range;
        Range.fits<int32_t>())
      Loop.Values = Sign > 0 ? Range : Interval{-Range.Hi, -Range.Lo};

    SmallVector<Polynomial> Values;
    for (auto [Other, From, By] : zip_equal(Params, Starts, Steps))
      Values.push_back(Other == Param ? Counter * Sign
                       : Loop.Step == 1 && Loop.Lower.size() == 1
                           ? Form.of(From) + By * (Counter - Loop.Lower[0])
                           : Polynomial::invalid());
    for (auto [Other, Value] : zip_equal(Params, Values))
      Form.bind(Other, Value);
    return true;
  }
  return false;
}

/// With the outer counters halfway.
void Reader::estimateTrips(Node &Loop) {
  const double Most =
      static_cast<double>(Loop.Values.Hi) - static_cast<double>(Loop.Values.Lo);
  double Span = Most;
  for (const Polynomial &Upper : Loop.Upper)
    for (const Polynomial &Lower : Loop.Lower) {
      const Polynomial Gap = Upper - Lower;
      const Polynomial Widest = extreme(N, Gap, Outer, /*IsGreatest=*/true);
      const double Full = Widest.isConstant()
                              ? static_cast<double>(Widest.constant())
                              : std::min(UsualTrips, Most);
      Span = std::min(Span, N.isInvariant(Gap) ? Full : Full / 2);
    }
  N.Spans[Loop.Origin] =
      extreme(N, Loop.Upper[0] - Loop.Lower[0], Outer, /*IsGreatest=*/true);
  Loop.Trips = std::max(Span / static_cast<double>(Loop.Step), 1.0);
}

bool Reader::readLoop(BlockId Header, NodeList &Into) {
  const Block &Top = F.Blocks[Header];
  if (Outer.size() == MaxDepth)
    return refuse("it is too deep");
  if (Top.Effort == LoopEffort::Fallback)
    return refuse("an index is checked");
  if (!Top.End.isCase() || Top.End.Arms.size() != 2)
    return refuse(NotCounted);
  const Atom Tested = Top.End.Test.Args[0];
  const Arm &First = Top.End.Arms[0];
  const bool FirstGoesOn = Flow.loopContains(Header, First.Target);
  const BlockId Exit = Top.End.Arms[FirstGoesOn ? 1 : 0].Target;
  // A `case` on an Int compares it with the value of its first arm.
  const bool IsOnInt = M.typeOf(F, Tested) == IntType;
  const Decision Equals = {Operation::of(Primitive::Equal),
                           {Tested, M.getInt(First.Value)}};
  const Decision *Test = IsOnInt ? &Equals : Uses.definition(Tested);
  Node Loop = {.Origin = Header, .Effort = Top.Effort};
  if (Flow.loopContains(Header, Exit) || !Test ||
      Test->Op.Code != Opcode::Primitive || Test->Args.size() != 2 ||
      !readCounter(Loop, *Test, FirstGoesOn == (IsOnInt || First.Value != 0)))
    return refuse(NotCounted);
  if (Outer.empty())
    N.Exit = Exit;
  else if (Flow.loopOf(Exit) != Flow.parentLoop(Header))
    return refuse("a loop has a second way out");
  estimateTrips(Loop);

  Current = preheaderOf(Flow, Header);
  for (auto [Param, Start] :
       zip_equal(Top.Params, F.Blocks[Current].End.Test.Args)) {
    if (Form.of(Atom::ofVariable(Param)).isValid())
      continue;
    if (!isScalar(F.Variables[Param].Type))
      return refuse("an array is chosen inside it, or holds data");
    addCopy(Param, use(Start));
    Loop.Carried.push_back(Param);
    Next[Param] = cloneVariable(F, Param);
  }
  append(Into, Node{.Code = std::exchange(Code, {})});

  Outer.push_back(&Loop);
  const bool IsRead = readBody(Loop);
  Outer.pop_back();
  for (VarId Param : Top.Params)
    Form.bind(Param, Polynomial::invalid());
  Into.push_back(std::move(Loop));
  return IsRead;
}

/// Such as the tests of the loops.
void Reader::removeDeadCode() {
  DenseMap<VarId, unsigned> Reads;
  for (VarId Var : N.Body.back().Carried)
    ++Reads[Var];
  auto Count = [&](const Instruction &I, int By) {
    for (Atom Operand : I.D.Args)
      if (Operand.isVariable())
        Reads[Operand.variable()] += By;
  };
  forEachInstruction(N.Body, [&](const Instruction &I) { Count(I, 1); });
  walk(N.Body, [&](Node &Part) {
    for (auto I = std::ssize(Part.Code); I-- != 0;)
      if (VarId Result = Part.Code[I].D.Result;
          Result != NoId && Reads[Result] == 0) {
        Count(Part.Code[I], -1);
        Part.Code.erase(Part.Code.begin() + I);
      }
  });
  walk(N.Body, [&](Node &Part) {
    // An empty loop keeps its one statement.
    if (Part.Body.size() > 1)
      append(Part.Body, std::exchange(Part.Body, {}));
    if (Part.isLoop() && Part.Body.empty())
      Part.Body.emplace_back();
  });
}

const char *Reader::run() {
  if (!readLoop(N.Header, N.Body) || Problem)
    return Problem;
  const Block &Top = F.Blocks[N.Header];
  for (VarId Param : Top.Params)
    if (!Next.contains(Param) && isUsedAfter(Param))
      return "a counter is used after its loop";
  for (const Decision &D : Top.Run)
    if (isUsedAfter(D.Result))
      return "a counter is used after its loop";
  removeDeadCode();
  return nullptr;
}

const char *read(Nest &N, const FlowGraph &Flow, const UseAnalysis &Uses) {
  return Reader(N, Flow, Uses).run();
}

} // namespace floey::nests
