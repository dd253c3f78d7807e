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
    if (Region.assumesNonNegative(D))
      for (Atom Operand : D.Args)
        wantNonNegative(Operand);
    if (std::optional<Interval> Into = State.Symbols.M.cutRange(D);
        Into && Into->Hi < INT32_MAX &&
        Region.assumesNoWrap(D.Result, std::bit_width(static_cast<uint64_t>(
                                           Into->Hi - Into->Lo)))) {
      want(State.formOf(D.Args[0]) - Into->Lo);
      want(Into->Hi - State.formOf(D.Args[0]));
    }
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
  void atExit(BlockId Label, ArrayRef<Atom> Args, bool IsBackEdge) override {
    if (!State.Symbols.Flow.isLoopHeader(Label))
      return;
    for (auto [Param, Arg] :
         llvm::zip_equal(State.Symbols.F.Blocks[Label].Params, Args))
      if (!IsBackEdge && State.Symbols.isCounter(Atom::ofVariable(Param)))
        for (const Polynomial &Signed : {State.formOf(Arg), -State.formOf(Arg)})
          State.Known.findPreconditions(Signed + (int64_t{1} << 30),
                                        FirstVariant, OfStarts);
    for (const LoopInvariant &Assumed : Region.assumptionsOf(Label).Invariants)
      if (Assumed.IsLikely)
        want(asPassed(State, Assumed.Claim, Label, Args));
  }

  /// Claims that would remove checks, and ones that those build on.
  std::vector<Polynomial> OfChecks, OfAssumptions;
  /// Claims that the counters start far from where 32 bits wrap.
  std::vector<Polynomial> OfStarts;
  bool RemovesCheck = false;

private:
  void want(const Polynomial &Claim) {
    State.Known.findPreconditions(Claim, FirstVariant, OfAssumptions);
  }
  /// Of a counter, that it starts so.
  void wantNonNegative(Atom A) {
    const SymbolTable &Symbols = State.Symbols;
    if (!Symbols.isCounter(A) || Symbols.of(A.variable()) < FirstVariant)
      return want(State.formOf(A));
    const BlockId Header = Symbols.binder(Symbols.of(A.variable()));
    ArrayRef<VarId> Params = Symbols.F.Blocks[Header].Params;
    const size_t Index = llvm::find(Params, A.variable()) - Params.begin();
    if (const BlockEnd &Entry =
            Symbols.F.Blocks[Symbols.Flow.dominator(Header)].End;
        Entry.isExit())
      want(State.formOf(Entry.Test.Args[Index]));
  }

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
  // Then only the fear of wrapping has kept the checks.
  if (Finder.OfChecks.empty())
    Finder.OfChecks = std::move(Finder.OfStarts);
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

/// All but the constant.
static llvm::SmallVector<Guard::Term, 2> termsOf(const SymbolTable &Symbols,
                                                 const Polynomial &P) {
  llvm::SmallVector<Guard::Term, 2> Terms;
  for (const Polynomial::Term &T : P.terms()) {
    Terms.push_back({T.Coefficient});
    for (Symbol S : T.Product.factors())
      Terms.back().Factors.push_back(Symbols.quantity(S));
  }
  return Terms;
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
    Guards.push_back({termsOf(State.Symbols, Relation),
                      {static_cast<int64_t>(-Relation.constant()), INT64_MAX}});
  }
  return Guards;
}

void floey::insertReads(Block &B, const DimensionReads &Reads) {
  auto InsertAt = [&](std::ptrdiff_t Index, VarId Sequence) {
    if (auto Found = Reads.find(Sequence); Found != Reads.end())
      B.Run.insert(B.Run.begin() + Index, Found->second.begin(),
                   Found->second.end());
  };
  for (auto Index = std::ssize(B.Run); Index != 0; --Index)
    if (VarId Result = B.Run[Index - 1].Result; Result != NoId)
      InsertAt(Index, Result);
  for (VarId Param : B.Params)
    InsertAt(0, Param);
}

/// Invalid if there are no \p Terms.
static Atom emitSum(Module &M, Function &F, ArrayRef<Guard::Term> Terms,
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
  auto Fold = [&](Atom &Total, Primitive P, Atom Next) {
    Total = Total.isValid() ? B.apply(P, {Total, Next}) : Next;
  };

  Atom Sum;
  for (const Guard::Term &Term : Terms) {
    Atom Product = Term.Coefficient == 1 ? Atom() : M.getInt(Term.Coefficient);
    for (const Quantity &Factor : Term.Factors)
      Fold(Product, Primitive::Multiply, ValueOf(Factor));
    Fold(Sum, Primitive::Add, Product);
  }
  return Sum;
}

Atom floey::emitPolynomial(Module &M, Function &F, const SymbolTable &Symbols,
                           const Polynomial &P, std::vector<Decision> &Run,
                           DimensionReads &Reads, SourceLoc Loc) {
  const Atom Sum = emitSum(M, F, termsOf(Symbols, P), Run, Reads, Loc),
             Constant = M.getInt(static_cast<int64_t>(P.constant()));
  if (!Sum.isValid() || P.constant() == 0)
    return Sum.isValid() ? Sum : Constant;
  return RunBuilder(M, F, Run, Loc).apply(Primitive::Add, {Sum, Constant});
}

Atom floey::emitGuards(Module &M, Function &F, ArrayRef<Guard> Guards,
                       std::vector<Decision> &Run, DimensionReads &Reads,
                       SourceLoc Loc) {
  RunBuilder B(M, F, Run, Loc);
  Atom Holds;
  auto Require = [&](Primitive Test, Atom Sum, int64_t Limit) {
    const Atom Next = B.apply(Test, {Sum, M.getInt(Limit)});
    Holds =
        Holds.isValid() ? B.emit({Opcode::And}, {Holds, Next}, BoolType) : Next;
  };
  for (const Guard &Test : Guards) {
    const Atom Sum = emitSum(M, F, Test.Terms, Run, Reads, Loc);
    if (Test.Range.Lo != INT64_MIN)
      Require(Primitive::GreaterEqual, Sum, Test.Range.Lo);
    if (Test.Range.Hi != INT64_MAX)
      Require(Primitive::LessEqual, Sum, Test.Range.Hi);
  }
  return Holds.isValid() ? Holds : M.getBool(true);
}
