#include "floey/Analysis/Induction.h"

#include "llvm/ADT/STLExtras.h"

using namespace floey;
using namespace llvm;

/// How many additions and joins are looked through for one value.
static constexpr unsigned MostSteps = 64;

const InductionVariable *LoopInduction::find(Atom A) const {
  const InductionVariable *It = find_if(
      Variables, [&](const auto &V) { return Atom::ofVariable(V.Var) == A; });
  return It == Variables.end() ? nullptr : It;
}

static Predicate negate(Predicate P) {
  using enum Predicate;
  constexpr Predicate Negated[] = {GreaterEqual, Greater,  LessEqual,
                                   Less,         NotEqual, Equal};
  return Negated[static_cast<unsigned>(P)];
}

static Predicate swapOperands(Predicate P) {
  using enum Predicate;
  constexpr Predicate Swapped[] = {Greater,   GreaterEqual, Less,
                                   LessEqual, Equal,        NotEqual};
  return Swapped[static_cast<unsigned>(P)];
}

static std::optional<Predicate> predicateOf(Operation Op) {
  if (Op.Code != Opcode::Primitive)
    return std::nullopt;
  switch (Op.primitive()) {
  case Primitive::Less:
  case Primitive::UnsignedLess:
    return Predicate::Less;
  case Primitive::LessEqual:
    return Predicate::LessEqual;
  case Primitive::Greater:
    return Predicate::Greater;
  case Primitive::GreaterEqual:
    return Predicate::GreaterEqual;
  case Primitive::Equal:
    return Predicate::Equal;
  case Primitive::NotEqual:
    return Predicate::NotEqual;
  default:
    return std::nullopt;
  }
}

/// How many of First, First + Step, ... in a row stand to Limit as \p P says,
/// when all are read as unsigned.
static std::optional<uint64_t> countTrips(Predicate P, uint64_t First,
                                          uint64_t Step, uint64_t Limit) {
  bool Descends = static_cast<int64_t>(Step) < 0;
  switch (P) {
  case Predicate::Equal:
    return First == Limit ? 1 : 0;
  case Predicate::NotEqual: {
    uint64_t Distance = Descends ? First - Limit : Limit - First;
    uint64_t Size = Descends ? -Step : Step;
    return Distance % Size == 0 ? std::optional(Distance / Size) : std::nullopt;
  }
  case Predicate::Greater:
  case Predicate::GreaterEqual:
    // Complementing reverses the order.
    return countTrips(swapOperands(P), ~First, -Step, ~Limit);
  case Predicate::Less:
    return Limit == 0
               ? 0
               : countTrips(Predicate::LessEqual, First, Step, Limit - 1);
  case Predicate::LessEqual:
    break;
  }
  if (First > Limit)
    return 0;
  uint64_t Trips = (Limit - First) / Step;
  uint64_t Last = First + Trips * Step;
  if (Descends || Last + Step < Last)
    return std::nullopt;
  return Trips + 1;
}

namespace {

/// Base + Offset, and Stride added or subtracted if it is valid.
struct Sum {
  Atom Base;
  uint64_t Offset = 0;
  Atom Stride;
  bool SubtractsStride = false;

  bool operator==(const Sum &) const = default;
};

class InductionFinder {
public:
  InductionFinder(const Module &M, const Function &F, const FlowGraph &Graph,
                  const UseAnalysis &Uses, BlockId Header, bool IsGuess)
      : M(M), F(F), Graph(Graph), Uses(Uses), Header(Header), IsGuess(IsGuess) {
  }
  LoopInduction run();

private:
  bool isInvariant(Atom A) const {
    return A.isConstant() ||
           !Graph.loopContains(Header, Uses.blockOf(A.variable()));
  }
  std::optional<Sum> sumOf(Atom A, unsigned &Steps) const;
  std::optional<Sum> sumAtJoin(VarId Param, unsigned &Steps) const;
  std::optional<int64_t> valueIn(BlockId B, VarId Var) const;
  void addVariable(unsigned Index);
  bool setCounter(ExitTest &Test, Atom Tested) const;
  bool readComparison(ExitTest &Test, const BlockEnd &End) const;
  bool readSwitch(ExitTest &Test, const BlockEnd &End) const;
  void addExitTest(BlockId At, BlockId Exit);

  const Module &M;
  const Function &F;
  const FlowGraph &Graph;
  const UseAnalysis &Uses;
  BlockId Header;
  bool IsGuess;
  LoopInduction Found;
};

} // namespace

/// What every way into the entry that binds \p Param gives it.
std::optional<Sum> InductionFinder::sumAtJoin(VarId Param,
                                              unsigned &Steps) const {
  BlockId Join = Uses.blockOf(Param);
  if (Graph.isLoopHeader(Join))
    return std::nullopt;
  ArrayRef<VarId> Params = F.Blocks[Join].Params;
  size_t Index = llvm::find(Params, Param) - Params.begin();
  std::optional<Sum> Common;
  for (BlockId From : Graph.predecessors(Join)) {
    const BlockEnd &End = F.Blocks[From].End;
    std::optional<Sum> Own =
        End.isExit() ? sumOf(End.Test.Args[Index], Steps) : std::nullopt;
    if (!Own || (Common && Common != Own))
      return std::nullopt;
    Common = Own;
  }
  return Common;
}

/// \p A in terms of a parameter of the header.
std::optional<Sum> InductionFinder::sumOf(Atom A, unsigned &Steps) const {
  if (isInvariant(A) || ++Steps > MostSteps)
    return std::nullopt;
  const Decision *D = Uses.definition(A);
  if (!D)
    return Uses.blockOf(A.variable()) == Header
               ? Sum{A}
               : sumAtJoin(A.variable(), Steps);
  if (D->Op.Code == Opcode::Copy ||
      ((IsGuess || D->Claimed.NoWrap) && M.cutRange(*D)))
    return sumOf(D->Args[0], Steps);
  bool Subtracts = D->Op.is(Primitive::Subtract);
  if (!Subtracts && !D->Op.is(Primitive::Add))
    return std::nullopt;
  Atom Varying = D->Args[0], Added = D->Args[1];
  if (!Subtracts && isInvariant(Varying))
    std::swap(Varying, Added);
  std::optional<Sum> S =
      isInvariant(Added) ? sumOf(Varying, Steps) : std::nullopt;
  if (!S || (Added.isVariable() && S->Stride.isValid()))
    return std::nullopt;
  if (Added.isVariable())
    return Sum{S->Base, S->Offset, Added, Subtracts};
  auto Amount = static_cast<uint64_t>(M.constant(Added).Bits);
  S->Offset += Subtracts ? -Amount : Amount;
  return S;
}

/// What a `case` above \p B has found \p Var to be.
std::optional<int64_t> InductionFinder::valueIn(BlockId B, VarId Var) const {
  for (unsigned Steps = 0; B != Header && Steps != MostSteps; ++Steps) {
    const BlockEnd &End = F.Blocks[Graph.dominator(B)].End;
    if (End.isCase() && End.Test.Args[0] == Atom::ofVariable(Var))
      for (const Arm &A : End.Arms)
        if (A.Target == B && !A.IsDefault)
          return A.Value;
    B = Graph.dominator(B);
  }
  return std::nullopt;
}

void InductionFinder::addVariable(unsigned Index) {
  VarId Var = F.Blocks[Header].Params[Index];
  if (F.Variables[Var].Type != IntType)
    return;
  SmallVector<Atom, 2> Starts;
  std::optional<Sum> Next;
  for (BlockId From : Graph.predecessors(Header)) {
    Atom Value = F.Blocks[From].End.Test.Args[Index];
    if (!Graph.isBackEdge(From, Header)) {
      Starts.push_back(Value);
      continue;
    }
    unsigned Steps = 0;
    std::optional<Sum> Own = sumOf(Value, Steps);
    // Where the variable is known, its next value has been folded.
    if (Value.isConstant())
      if (std::optional<int64_t> Known = valueIn(From, Var))
        Own = {Atom::ofVariable(Var),
               static_cast<uint64_t>(M.constant(Value).Bits) - *Known};
    if (!Own || Own->Base != Atom::ofVariable(Var) || (Next && Next != Own))
      return;
    Next = Own;
  }
  // The step is a constant or a stride, not both.
  if (!Next || Next->Stride.isValid() == (Next->Offset != 0))
    return;
  int64_t Step = Next->Offset != 0       ? static_cast<int64_t>(Next->Offset)
                 : Next->SubtractsStride ? -1
                                         : 1;
  Found.Variables.push_back(
      {Var, all_equal(Starts) ? Starts[0] : Atom(), Step, Next->Stride});
}

bool InductionFinder::setCounter(ExitTest &Test, Atom Tested) const {
  unsigned Steps = 0;
  std::optional<Sum> S = sumOf(Tested, Steps);
  const InductionVariable *Counter = S ? Found.find(S->Base) : nullptr;
  if (!Counter || S->Stride.isValid())
    return false;
  Test.Counter = *Counter;
  Test.Offset = static_cast<int64_t>(S->Offset);
  return true;
}

bool InductionFinder::readComparison(ExitTest &Test,
                                     const BlockEnd &End) const {
  const Decision *D = Uses.definition(End.Test.Args[0]);
  std::optional<Predicate> Holds = D ? predicateOf(D->Op) : std::nullopt;
  if (!Holds)
    return false;
  bool LimitIsFirst = isInvariant(D->Args[0]);
  Test.Limit = D->Args[LimitIsFirst ? 0 : 1];
  if (!isInvariant(Test.Limit) ||
      !setCounter(Test, D->Args[LimitIsFirst ? 1 : 0]))
    return false;
  Predicate P = LimitIsFirst ? swapOperands(*Holds) : *Holds;
  Test.Continues = End.armFor(1).Target == Test.Exit ? negate(P) : P;
  Test.IsUnsigned = D->Op.is(Primitive::UnsignedLess);
  if (Test.Limit.isConstant())
    Test.ConstantLimit = M.constant(Test.Limit).Bits;
  return true;
}

bool InductionFinder::readSwitch(ExitTest &Test, const BlockEnd &End) const {
  const Arm *Leaving =
      find_if(End.Arms, [&](const Arm &A) { return A.Target == Test.Exit; });
  if (Leaving->IsDefault && End.Arms.size() != 2)
    return false;
  Test.Continues = Leaving->IsDefault ? Predicate::Equal : Predicate::NotEqual;
  Test.ConstantLimit = Leaving->IsDefault ? End.Arms[0].Value : Leaving->Value;
  return setCounter(Test, End.Test.Args[0]);
}

void InductionFinder::addExitTest(BlockId At, BlockId Exit) {
  const BlockEnd &End = F.Blocks[At].End;
  ExitTest Test = {At, Exit};
  if (!(M.typeOf(F, End.Test.Args[0]) == IntType ? readSwitch(Test, End)
                                                 : readComparison(Test, End)))
    return;
  const InductionVariable &Counter = Test.Counter;
  if (Test.ConstantLimit && Counter.Start.isConstant() &&
      Counter.hasConstantStep()) {
    // Adding this maps the signed order onto the unsigned.
    uint64_t Bias = Test.IsUnsigned ? 0 : uint64_t{1} << 63;
    Test.TripCount = countTrips(
        Test.Continues, Bias + M.constant(Counter.Start).Bits + Test.Offset,
        Counter.Step, Bias + *Test.ConstantLimit);
  }
  if (Test.TripCount)
    Found.MaxTripCount =
        std::min(*Test.TripCount, Found.MaxTripCount.value_or(UINT64_MAX));
  Found.Exits.push_back(Test);
}

LoopInduction InductionFinder::run() {
  for (unsigned I = 0; I != F.Blocks[Header].Params.size(); ++I)
    addVariable(I);
  BlockId Latch = NoId;
  for (BlockId From : Graph.predecessors(Header))
    if (Graph.isBackEdge(From, Header))
      Latch = Latch == NoId ? From : Graph.commonDominator(Latch, From);
  unsigned WaysOut = 0;
  for (BlockId B : Graph.loopBlocks(Header))
    for (const Arm &A : F.Blocks[B].End.Arms) {
      if (Graph.loopContains(Header, A.Target))
        continue;
      ++WaysOut;
      if (F.Blocks[B].End.isCase() && Graph.loopOf(B) == Header &&
          Graph.dominates(B, Latch))
        addExitTest(B, A.Target);
    }
  if (WaysOut == 1)
    Found.TripCount = Found.MaxTripCount;
  return std::move(Found);
}

LoopInduction floey::analyzeInduction(const Module &M, const Function &F,
                                      const FlowGraph &Graph,
                                      const UseAnalysis &Uses, BlockId Header,
                                      bool IsGuess) {
  assert(Graph.isLoopHeader(Header) && "a loop is named by its header");
  return InductionFinder(M, F, Graph, Uses, Header, IsGuess).run();
}
