#include "Guards.h"

#include "floey/IR/Builder.h"

#include "llvm/ADT/MapVector.h"

using namespace floey;
using llvm::ArrayRef;

static constexpr unsigned MaxGuards = 16;

namespace {

/// Watches an optimistic walk for the claims that it takes on trust.
class PreconditionFinder : public RangeObserver {
public:
  PreconditionFinder(RangeRegion &Region, CheckFilter IsWanted)
      : Region(Region), State(Region.State),
        FirstVariant(State.Symbols.firstIn(Region.Top)), IsWanted(IsWanted) {}

  void enterBlock(BlockId Id) override { Current = Id; }
  void beforeDecision(const Decision &D) override {
    if (D.Op.Code == Opcode::Primitive && isDivision(D.Op.primitive()) &&
        State.Symbols.isInteger(D.Args[1]) && Region.assumesPositive(D.Args[1]))
      OfAssumptions.push_back(State.formOf(D.Args[1]) - 1);
  }
  void beforeIndex(const Decision &Access, unsigned I) override {
    if (!IsWanted(Current, &Access - State.Symbols.F.Blocks[Current].Run.data(),
                  I))
      return;
    Polynomial Index = State.formOf(Access.indices()[I]);
    Polynomial Room = State.dimensionOf(Access.array(), I) - 1 - Index;
    size_t Before = OfChecks.size();
    if (State.Known.findPreconditions(Index, FirstVariant, OfChecks) &&
        State.Known.findPreconditions(Room, FirstVariant, OfChecks))
      RemovesCheck = true;
    else
      OfChecks.resize(Before);
  }
  void atExit(BlockId Label, ArrayRef<Atom> Args, bool) override {
    if (!State.Symbols.Flow.isLoopHeader(Label))
      return;
    for (const LoopInvariant &Assumed : Region.assumptionsOf(Label).Invariants)
      if (Assumed.IsLikely)
        State.Known.findPreconditions(
            asPassed(State, Assumed.Claim, Label, Args), FirstVariant,
            OfAssumptions);
  }

  /// Claims that would remove checks, and ones that those build on.
  std::vector<Polynomial> OfChecks, OfAssumptions;
  bool RemovesCheck = false;

private:
  RangeRegion &Region;
  const RangeState &State;
  Symbol FirstVariant;
  CheckFilter IsWanted;
  BlockId Current = NoId;
};

} // namespace

std::vector<Polynomial> floey::guessPreconditions(const RangeRegion &Outer,
                                                  BlockId Header,
                                                  CheckFilter IsWanted) {
  RangeRegion Optimistic(Outer, Header, /*IsOptimistic=*/true);
  solveLoops(Optimistic);
  PreconditionFinder Finder(Optimistic, IsWanted);
  Optimistic.walk(Finder);
  if (!Finder.RemovesCheck)
    return {};
  llvm::append_range(Finder.OfChecks, Finder.OfAssumptions);
  return std::move(Finder.OfChecks);
}

/// A range for a factor of a term of \p Degree that keeps guards and indices
/// from wrapping, and that real sizes lie in.
static Interval modestRange(Interval Known, unsigned Degree) {
  unsigned Bits = Degree == 1 ? 50 : Degree == 2 ? 28 : 18;
  if (Known.fits<int32_t>())
    Bits = std::min(Bits, 30U);
  return {-(int64_t{1} << Bits), int64_t{1} << Bits};
}

std::vector<Guard> floey::assumeGuards(RangeState &State,
                                       std::vector<Polynomial> Preconditions,
                                       bool BoundAll) {
  Facts &Known = State.Known;
  llvm::MapVector<Symbol, Interval> Before;
  std::vector<Polynomial> Relations;
  // Of two that differ in the constant, the stronger comes first.
  llvm::stable_sort(Preconditions,
                    [](const Polynomial &A, const Polynomial &B) {
                      return std::pair(!A.isSimple(), A.constant()) <
                             std::pair(!B.isSimple(), B.constant());
                    });
  for (const Polynomial &Claim : Preconditions) {
    if (Known.prove(Claim) || Known.prove(-Claim - 1) ||
        Before.size() + Relations.size() >= MaxGuards)
      continue;
    for (const Polynomial::Term &T : Claim.terms())
      for (Symbol S : T.Product.factors()) {
        Before.try_emplace(S, Known.range(S));
        if (BoundAll || !Claim.isSimple())
          Known.refine(S, modestRange(Before[S], T.Product.degree()));
      }
    if (!Claim.isSimple())
      Relations.push_back(Claim);
    Known.assume(Claim, Facts::Tight);
  }

  std::vector<Guard> Guards;
  for (auto [S, Old] : Before)
    if (Interval New = Known.range(S); New != Old)
      Guards.push_back({{{1, {State.Symbols.quantity(S)}}},
                        {New.Lo == Old.Lo ? INT64_MIN : New.Lo,
                         New.Hi == Old.Hi ? INT64_MAX : New.Hi}});
  for (const Polynomial &Relation : Relations) {
    // The test must compute the very sum that is assumed.
    if (!Known.bounds(Relation - Relation.constant()).within({}) ||
        !Known.bounds(-Relation.constant()).within({}))
      return {};
    Guard &Test = Guards.emplace_back();
    Test.Range.Lo = static_cast<int64_t>(-Relation.constant());
    for (const Polynomial::Term &T : Relation.terms()) {
      Test.Terms.push_back({T.Coefficient});
      for (Symbol S : T.Product.factors())
        Test.Terms.back().Factors.push_back(State.Symbols.quantity(S));
    }
  }
  return Guards;
}

Atom floey::emitGuards(Module &M, Function &F, ArrayRef<Guard> Guards,
                       std::vector<Decision> &Run, DimensionReads &Reads,
                       SourceLoc Loc) {
  RunBuilder B(M, F, Run, Loc);
  auto ValueOf = [&](const Quantity &Factor) {
    if (Factor.Variable == NoId)
      return B.emit({Opcode::Dimension, Factor.Dimension},
                    M.getArray(Factor.Array), IntType);
    Atom Value = Atom::ofVariable(Factor.Variable);
    if (M.isSequence(M.typeOf(F, Value)))
      return RunBuilder(M, F, Reads[Factor.Variable], Loc)
          .emit({Opcode::Dimension, Factor.Dimension}, Value, IntType);
    return M.typeOf(F, Value) == CharType ? B.apply(Primitive::Ord, Value)
                                          : Value;
  };
  auto Fold = [&](Atom &Total, Operation Op, Atom Next) {
    Total =
        Total.isValid() ? B.emit(Op, {Total, Next}, M.typeOf(F, Next)) : Next;
  };

  Atom Holds;
  for (const Guard &Test : Guards) {
    Atom Sum;
    for (const Guard::Term &Term : Test.Terms) {
      Atom Product =
          Term.Coefficient == 1 ? Atom() : M.getInt(Term.Coefficient);
      for (const Quantity &Factor : Term.Factors)
        Fold(Product, Operation::of(Primitive::Multiply), ValueOf(Factor));
      Fold(Sum, Operation::of(Primitive::Add), Product);
    }
    if (Test.Range.Lo != INT64_MIN)
      Fold(Holds, {Opcode::And},
           B.apply(Primitive::GreaterEqual, {Sum, M.getInt(Test.Range.Lo)}));
    if (Test.Range.Hi != INT64_MAX)
      Fold(Holds, {Opcode::And},
           B.apply(Primitive::LessEqual, {Sum, M.getInt(Test.Range.Hi)}));
  }
  return Holds.isValid() ? Holds : M.getBool(true);
}
