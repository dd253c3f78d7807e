// The counter, the bounds and the carried variables of each loop.

#include "Reader.h"
#include "Stages.h"

using namespace llvm;

namespace floey::nests {

/// With BoundBits, these keep the bounds of inner loops from wrapping.
static constexpr unsigned MaxDepth = 5;
static constexpr int64_t MaxStep = 1024, MaxSlope = 2;
/// What the cost model takes for the trips of a loop that nothing bounds.
static constexpr double UsualTrips = 500;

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

bool Reader::isUsedAfter(VarId Var) const {
  unsigned Inside = 0;
  for (BlockId Id : Flow.loopBlocks(N.Header))
    forEachNode(F.Blocks[Id], [&](const Decision &D) {
      Inside += count(D.Args, Atom::ofVariable(Var));
    });
  return Inside != Uses.numUses(Var);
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
