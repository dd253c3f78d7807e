// Chooses the pieces of a loop's range. Each comes from a walk that picks an
// outcome for the tests on counters as it meets them, and assumes it from there
// on.
//
// A test marks a *border* if all but a few trips have one outcome: `i > 0`,
// `i == k`, or `x + dx < w` in a *window*, an inner loop over the neighbours of
// x. Every piece has that outcome. Any other test marks a *seam*, and each side
// of it gets a piece.

#include "Outcomes.h"

using namespace floey;
using namespace floey::splitting;
using llvm::ArrayRef;

/// How many values a `case` on a counter may have.
static constexpr unsigned MaxCaseValues = 4;

namespace {

using Conditions = std::optional<std::vector<Polynomial>>;

/// What a walk is to do at the seams, and what it met.
struct Seams {
  /// Whether to go above each. The walk adds to it, up to Most.
  llvm::SmallVector<bool> Above;
  unsigned Most = 0;
  /// If not empty, every seam is taken to lie near an end of the range. These
  /// are the symbols of those ends.
  llvm::SmallVector<Symbol> Ends;
  bool MetLower = false, MetUpper = false;
};

class PieceFinder : public RangeObserver {
public:
  PieceFinder(RangeRegion &Region, const Counters &Steps, Module &M,
              Seams &Chosen);

  void enterBlock(BlockId Id) override;
  void afterDecision(const Decision &D) override;
  void atEnd(const BlockEnd &End) override;
  void atExit(BlockId Label, ArrayRef<Atom> Args, bool IsBackEdge) override;

  Piece Found;
  bool IsPossible = true;
  /// The conditions that keep the loop going.
  std::vector<Polynomial> Limits;

private:
  bool isLoopParameter(Symbol S) const {
    const VarId Var = Symbols.quantity(S).Variable;
    return Var != NoId && Flow.isLoopHeader(Symbols.binder(S)) &&
           !Symbols.definition(Atom::ofVariable(Var)) &&
           Flow.loopContains(Symbols.binder(S), Current);
  }
  bool hasCounter(const Polynomial &P) const {
    return mentions(P, [&](Symbol S) { return isLoopParameter(S); });
  }
  bool leaves(const Arm &A) const {
    return !Flow.loopContains(Flow.loopOf(Current), A.Target);
  }
  bool isNearlyAlways(const Conditions &All) const {
    return All && llvm::all_of(*All, [&](const Polynomial &P) {
             return State.Known.prove(P + FewTrips);
           });
  }
  bool isCandidate(const Fork &Test) const;
  bool isAboveInMiddle(const Fork &Test);
  std::optional<bool> chooseSide(const Decision &D, const Fork &Test,
                                 const Conditions &Below,
                                 const Conditions &Above);
  bool decideUnequal(const Polynomial &Gap);
  const Outcome *decide(const Decision &D, const Fork &Test);
  void require(ArrayRef<Polynomial> All);
  bool endsTrip(BlockId Arm) const;
  bool decideExit(const BlockEnd &End, BlockId Stay);
  std::optional<bool> valueOf(Atom Tested) const;
  BlockId decideCase(const BlockEnd &End);

  RangeState &State;
  const SymbolTable &Symbols;
  const Function &F;
  const FlowGraph &Flow;
  const Counters &Steps;
  Module &M;
  Seams &Chosen;
  const BlockId Header;
  /// Beside a long inner loop, the tests of this one cost nothing.
  bool HoldsLongLoop;
  BlockId Current = NoId;
  unsigned NumSeams = 0;
  /// The blocks that the piece reaches, and what all ways in pass to a label.
  llvm::DenseMap<BlockId, llvm::SmallVector<Polynomial, 2>> Reached;
};

} // namespace

PieceFinder::PieceFinder(RangeRegion &Region, const Counters &Steps, Module &M,
                         Seams &Chosen)
    : State(Region.State), Symbols(State.Symbols), F(Symbols.F),
      Flow(Symbols.Flow), Steps(Steps), M(M), Chosen(Chosen),
      Header(Region.Top),
      HoldsLongLoop(llvm::any_of(Region.blocks().drop_front(), [&](BlockId Id) {
        return Flow.isLoopHeader(Id) && !Steps.isShort(Id);
      })) {
  Reached[Header];
}

void PieceFinder::atExit(BlockId Label, ArrayRef<Atom> Args, bool) {
  if (Current == NoId)
    return;
  auto [Entry, IsFirst] = Reached.try_emplace(Label);
  if (Flow.isLoopHeader(Label))
    return;
  for (auto [I, Arg] : llvm::enumerate(Args)) {
    const Polynomial Form =
        M.typeOf(F, Arg) == IntType ? State.formOf(Arg) : Polynomial::invalid();
    if (IsFirst)
      Entry->second.push_back(Form);
    else if (Entry->second[I] != Form)
      Entry->second[I] = Polynomial::invalid();
  }
}

void PieceFinder::enterBlock(BlockId Id) {
  Current = Reached.contains(Id) ? Id : NoId;
  if (Current == NoId)
    return;
  for (auto [Form, Param] :
       llvm::zip_first(Reached.at(Id), F.Blocks[Id].Params))
    if (Form.isValid() && !mentions(Form, [&](Symbol S) {
          return !Flow.dominates(Symbols.binder(S), Id);
        }))
      State.bind(Param, State.Known.range(Symbols.of(Param)), Form);
}

/// Whether only counters make \p Test vary.
bool PieceFinder::isCandidate(const Fork &Test) const {
  const Polynomial Gap = Test.Right - Test.Left;
  return hasCounter(Gap) && !mentions(Gap, [&](Symbol S) {
           return S >= Steps.FirstVariant &&
                  (S < Steps.FirstInBody ? Steps.stepOf(S) == 0
                                         : !isLoopParameter(S));
         });
}

/// A guess for a test that is taken to keep an index in range: what lies
/// between 0 and a size is the usual case.
bool PieceFinder::isAboveInMiddle(const Fork &Test) {
  if (hasCounter(Test.Left) && hasCounter(Test.Right))
    return mentions(Test.Left, [&](Symbol S) { return Steps.stepOf(S) != 0; });
  const bool BoundIsRight = hasCounter(Test.Left);
  const Polynomial &Bound = BoundIsRight ? Test.Right : Test.Left;
  const bool IsUpper =
      Bound.constant() > FewTrips || mentions(Bound, [&](Symbol S) {
        return Chosen.Ends.empty() || llvm::is_contained(Chosen.Ends, S);
      });
  (IsUpper ? Chosen.MetUpper : Chosen.MetLower) = true;
  return IsUpper != BoundIsRight;
}

/// Whether the piece lies above the point where \p Test changes.
std::optional<bool> PieceFinder::chooseSide(const Decision &D, const Fork &Test,
                                            const Conditions &Below,
                                            const Conditions &Above) {
  if ((Below && Below->empty()) || (Above && Above->empty()))
    return Above && Above->empty();
  if (isNearlyAlways(Below) != isNearlyAlways(Above))
    return isNearlyAlways(Above);
  if (isNearlyAlways(Below))
    return std::nullopt;
  const Polynomial Gap = Test.Right - Test.Left;
  const std::optional<int64_t> Slope = Steps.slopeOf(Gap);
  if (isDivision(D.Op.primitive())) {
    // The counter must not go round the divisor again and again.
    const Polynomial Counted = Test.Left.substitute([&](Symbol S) {
      return S < Steps.FirstVariant ? 0 : Polynomial::ofSymbol(S);
    });
    if (!Slope || !Steps.isInvariant(Test.Right) ||
        !State.Known.prove(Test.Right + FewTrips - Counted) ||
        !State.Known.prove(Test.Right + FewTrips + Counted) ||
        State.rangeOf(D.Args[1]).Hi <= 2 * FewTrips)
      return std::nullopt;
  }
  // Unlike `i - k >= 0`, a test `k < i` is as likely a seam of the inner loop.
  if (Gap.latest() >= Steps.FirstInBody && hasCounter(Test.Left) &&
      hasCounter(Test.Right) && !Steps.isShort(Symbols.binder(Gap.latest())))
    return std::nullopt;
  if (Gap.latest() >= Steps.FirstInBody || !Chosen.Ends.empty())
    return Slope == 0 ? std::nullopt : std::optional(isAboveInMiddle(Test));
  if (Slope == 0 || HoldsLongLoop || !Below || !Above)
    return std::nullopt;
  if (NumSeams == Chosen.Above.size() && NumSeams < Chosen.Most)
    Chosen.Above.push_back(false);
  if (NumSeams == Chosen.Above.size())
    return std::nullopt;
  return Chosen.Above[NumSeams++];
}

void PieceFinder::require(ArrayRef<Polynomial> All) {
  for (const Polynomial &P : All) {
    auto Alike = llvm::find_if(Found.Conditions, [&](const Polynomial &Old) {
      return Old.terms() == P.terms();
    });
    if (Alike == Found.Conditions.end())
      Found.Conditions.push_back(P);
    else if (P.constant() < Alike->constant())
      *Alike = P;
    State.Known.assume(P, Facts::Tight);
  }
}

/// Leaves out of the piece the one trip on which \p Gap is 0.
bool PieceFinder::decideUnequal(const Polynomial &Gap) {
  const std::optional<int64_t> Slope = Steps.slopeOf(Gap);
  if (!Slope)
    return false;
  for (const Polynomial &Side : {Gap, -Gap}) {
    if (State.Known.prove(Side - 1))
      return true;
    if (State.Known.prove(Side + FewTrips) &&
        !State.Known.prove(FewTrips - Side) &&
        (State.Known.prove(Side) || Side.isSimple())) {
      require(Side - 1);
      return true;
    }
  }
  const Disequality Needed = {*Slope < 0 ? Gap : -Gap};
  if (*Slope != 0 && !llvm::is_contained(Found.Disequalities, Needed))
    Found.Disequalities.push_back(Needed);
  return *Slope != 0;
}

const Outcome *PieceFinder::decide(const Decision &D, const Fork &Test) {
  const Polynomial Gap = Test.Right - Test.Left;
  const bool IsInWindow = Gap.latest() >= Steps.FirstInBody;
  const bool Counts =
      IsInWindow || (!HoldsLongLoop && Steps.slopeOf(Gap).value_or(0) != 0);
  const size_t Before = Found.Conditions.size() + Found.Disequalities.size();
  const Outcome *Taken = nullptr;
  bool IsNew = false;
  if (Test.IsEquality) {
    Taken = decideUnequal(Gap) ? &Test.Below : nullptr;
    IsNew = Found.Conditions.size() + Found.Disequalities.size() != Before;
  } else {
    const Conditions Below =
                         conditionsFor(State.Known, Steps, Test.Below.Needs),
                     Above =
                         conditionsFor(State.Known, Steps, Test.Above.Needs);
    if (const std::optional<bool> IsAbove = chooseSide(D, Test, Below, Above))
      if (const Conditions &Needed = *IsAbove ? Above : Below;
          Needed && (Needed->empty() || llvm::any_of(*Needed, [&](auto &P) {
                       return hasCounter(P);
                     }))) {
        require(*Needed);
        Taken = *IsAbove ? &Test.Above : &Test.Below;
        IsNew = !Needed->empty();
      }
  }
  if (Taken && Counts && (IsNew || Found.NumTests > 0))
    ++Found.NumTests;
  // Then it is for the inner loop to be split.
  if (!Taken && IsInWindow && !isDivision(D.Op.primitive()) &&
      !Steps.isShort(Symbols.binder(Gap.latest())))
    IsPossible = false;
  return Taken;
}

void PieceFinder::afterDecision(const Decision &D) {
  if (Current == NoId)
    return;
  const BlockEnd &End = F.Blocks[Current].End;
  if (End.isCase() && End.Test.Args[0] == Atom::ofVariable(D.Result) &&
      llvm::any_of(End.Arms, [&](const Arm &A) { return leaves(A); }))
    return;
  const std::optional<Fork> Test = forkOf(M, State, D);
  const Outcome *Taken =
      Test && isCandidate(*Test) ? decide(D, *Test) : nullptr;
  if (!Taken)
    return;
  const Decision &Simpler = Found.Simplified[D.Result] = Taken->Result;
  if (F.Variables[D.Result].Type != IntType)
    return;
  State.bind(D.Result, State.Known.range(Symbols.of(D.Result)),
             Simpler.Op.Code == Opcode::Copy    ? State.formOf(Simpler.Args[0])
             : Simpler.Op.is(Primitive::Negate) ? -Test->Left
                                                : Test->Left - Test->Right);
}

/// Whether \p Arm only steps the counters and goes round.
bool PieceFinder::endsTrip(BlockId Arm) const {
  const Block &B = F.Blocks[Arm];
  return B.End.isExit() && B.End.Target == Header &&
         llvm::all_of(B.Run, [&](const Decision &D) {
           return D.isFree() || M.cutRange(D) || D.Op.is(Primitive::Add) ||
                  D.Op.is(Primitive::Subtract);
         });
}

/// Ends the piece before the loop leaves at \p End.
bool PieceFinder::decideExit(const BlockEnd &End, BlockId Stay) {
  const Atom Tested = End.Test.Args[0];
  std::optional<Fork> Test;
  const Decision *D = Symbols.definition(Tested);
  if (!End.isCase() || End.Arms.size() != 2)
    return false;
  if (M.typeOf(F, Tested) == IntType && End.Arms[1].Target == Stay)
    Test = Fork{.Left = State.formOf(Tested),
                .Right = End.Arms[0].Value,
                .IsEquality = true};
  else if (M.typeOf(F, Tested) == BoolType && D)
    Test = forkOf(M, State, *D);
  if (!Test)
    return false;
  auto Stays = [&](const Outcome &O) {
    return O.Result.Args.empty() ||
           End.armFor(M.constant(O.Result.Args[0]).Bits).Target == Stay;
  };
  const Polynomial Gap = Test->Right - Test->Left;
  const int64_t Slope = Steps.slopeOf(Gap).value_or(0);
  const Outcome &Toward = Slope < 0 ? Test->Below : Test->Above;
  if (Slope == 0 || !Stays(Toward))
    return false;
  const bool IsBottom = endsTrip(Stay);
  if (!IsBottom && llvm::any_of(Flow.predecessors(Header), [&](BlockId From) {
        return Flow.isBackEdge(From, Header) && !Flow.dominates(Current, From);
      }))
    return false;

  auto Needs = Toward.Needs;
  if (Test->IsEquality)
    Needs = {(Slope < 0 ? Gap : -Gap) - 1};
  for (Polynomial &Need : Needs) {
    const std::optional<int64_t> Own = Steps.slopeOf(Need);
    if (!Own)
      return false;
    // At the bottom, a trip depends on the test of the one before.
    Need = IsBottom && *Own < 0 ? Need - *Own : Need;
    if (*Own < 0 || !State.Known.prove(Need))
      require(Need);
  }
  if (IsBottom)
    Found.BottomTests.push_back(Current);
  if (Found.Counter == 0)
    Found.Counter = Gap.latest();
  Limits.push_back(Gap);
  return true;
}

std::optional<bool> PieceFinder::valueOf(Atom Tested) const {
  bool IsNegated = false;
  while (const Decision *D = Symbols.definition(Tested)) {
    if (auto Simpler = Found.Simplified.find(D->Result);
        Simpler != Found.Simplified.end())
      return (Simpler->second.Args[0] == M.getBool(true)) != IsNegated;
    if (!D->Op.is(Primitive::Not) && D->Op.Code != Opcode::Copy)
      break;
    IsNegated ^= D->Op.is(Primitive::Not);
    Tested = D->Args[0];
  }
  return std::nullopt;
}

/// The arm that the piece takes, or NoId.
BlockId PieceFinder::decideCase(const BlockEnd &End) {
  const Atom Tested = End.Test.Args[0];
  if (M.typeOf(F, Tested) == BoolType) {
    const std::optional<bool> Value = valueOf(Tested);
    return Value ? End.armFor(*Value ? 1 : 0).Target : NoId;
  }
  if (M.typeOf(F, Tested) != IntType || End.Arms.size() > MaxCaseValues + 1 ||
      leaves(End.Arms.back()))
    return NoId;
  for (const Arm &A : ArrayRef(End.Arms).drop_back()) {
    const Fork Test = {
        .Left = State.formOf(Tested), .Right = A.Value, .IsEquality = true};
    if (leaves(A) || !isCandidate(Test) || !decide(End.Test, Test))
      return NoId;
  }
  return End.Arms.back().Target;
}

void PieceFinder::atEnd(const BlockEnd &End) {
  if (Current == NoId || !End.isBranch())
    return;
  BlockId Taken = End.isCase() ? decideCase(End) : NoId;
  // An arm that ends the program is a check, and stays.
  const Arm *Out = llvm::find_if(End.Arms, [&](const Arm &A) {
    return !Flow.loopContains(Header, A.Target) &&
           F.Blocks[A.Target].End.Kind != EndKind::Stop;
  });
  if (Out != End.Arms.end()) {
    Taken = End.Arms[Out == End.Arms.begin() ? 1 : 0].Target;
    IsPossible &= Flow.loopOf(Current) == Header && decideExit(End, Taken);
  }
  if (Taken != NoId)
    Found.Taken[Current] = Taken;
  IsPossible &= Taken == NoId || Flow.loopContains(Header, Taken);
  for (const Arm &A : End.Arms)
    if (Taken == NoId || Taken == A.Target)
      Reached[A.Target];
}

std::vector<Piece> splitting::findPieces(RangeRegion &Region,
                                         const Counters &Steps, Module &M,
                                         unsigned MaxPieces) {
  std::vector<Piece> Pieces;
  std::vector<Polynomial> Ends(Steps.Starts.begin(), Steps.Starts.end());
  auto AddPiece = [&](Seams &Chosen) {
    PieceFinder Finder(Region, Steps, M, Chosen);
    Region.walk(Finder);
    llvm::append_range(Ends, Finder.Limits);
    Pieces.push_back(std::move(Finder.Found));
    return Finder.IsPossible && Pieces.back().Counter != 0;
  };

  for (unsigned Most = MaxPieces;; --Most) {
    Seams Chosen = {.Most = Most};
    Pieces.clear();
    do {
      if (!Chosen.Above.empty())
        Chosen.Above.back() = true;
      if (!AddPiece(Chosen))
        return {};
      while (!Chosen.Above.empty() && Chosen.Above.back())
        Chosen.Above.pop_back();
    } while (!Chosen.Above.empty() && Pieces.size() <= MaxPieces);
    if (Pieces.size() <= MaxPieces)
      return Pieces;
    if (Most != MaxPieces)
      continue;

    // Too many seams at both ends are likely to be borders of unknown width.
    Seams Middle;
    for (const Polynomial &End : Ends)
      for (const Polynomial::Term &T : End.terms())
        llvm::append_range(Middle.Ends, T.Product.factors());
    Pieces.clear();
    if (AddPiece(Middle) && Middle.MetLower && Middle.MetUpper)
      return Pieces;
  }
}
