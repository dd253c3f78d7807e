#include "Proofs.h"

using namespace floey;

static Claims claimsOnOperands(Interval X, Interval Y) {
  Interval Both = X.join(Y);
  if (Both.isNonNegative())
    return {.NonNegative = true, .Fits32 = Both.fits<uint32_t>()};
  return {.Fits32 = Both.fits<int32_t>()};
}

static Claims claimsOnDivision(Primitive P, Interval X, Interval Y) {
  Claims Found = claimsOnOperands(X, Y);
  if (P != Primitive::Divide && P != Primitive::Modulo && !Found.NonNegative)
    Found = {};
  Found.NoOverflow =
      !Y.contains(-1) || !X.contains(Found.Fits32 ? INT32_MIN : INT64_MIN);
  Found.NeverFails = !Y.contains(0);
  return Found;
}

namespace {

class Prover : public RangeObserver {
public:
  explicit Prover(const RangeState &State)
      : State(State), Symbols(State.Symbols) {}

  void enterBlock(BlockId Id) override;
  void beforeDecision(const Decision &D) override {
    Current->Run.push_back(D.Op.Code == Opcode::Primitive ? claimsOn(D)
                                                          : Claims());
  }
  void beforeIndex(const Decision &Access, unsigned I) override {
    if (I < Claims::MaxIndices && State.isInBounds(Access, I))
      Current->Run.back().InBounds |= 1U << I;
  }
  void afterDecision(const Decision &D) override;

  Proofs Found;

private:
  Claims claimsOn(const Decision &D) const;
  Claims claimsOnIntegers(const Decision &D) const;
  bool variesWithElement(Atom A) const;

  const RangeState &State;
  const SymbolTable &Symbols;
  BlockId Loop = NoId;
  BlockProofs *Current = nullptr;
};

} // namespace

void Prover::enterBlock(BlockId Id) {
  Current = &Found[Id];
  Loop = Symbols.Flow.loopOf(Id);
  if (Id == StartBlock || Symbols.armOf(Id))
    return;
  for (VarId Var : Symbols.F.Blocks[Id].Params)
    Current->Params.push_back(
        storageFor(Symbols.F.Variables[Var].Type,
                   restrict(State.Known.range(Symbols.of(Var)),
                            Symbols.F.Variables[Var].Stored.Range)));
}

Claims Prover::claimsOn(const Decision &D) const {
  const PrimitiveInfo &Info = primitiveInfo(D.Op.primitive());
  if (Info.Id == Primitive::Slice)
    return {.NeverFails = State.isInBounds(D.Args[0], D.Args[1], D.Args[2])};
  if (Info.Behaviour != PrimitiveBehaviour::Pure &&
      Info.Behaviour != PrimitiveBehaviour::MayFail)
    return {};
  if (Symbols.isInteger(D.Args[0]))
    return claimsOnIntegers(D);
  bool IsRealOperator = Info.Form == PrimitiveForm::Infix &&
                        Symbols.F.Variables[D.Result].Type == RealType;
  return {.Fits32 = IsRealOperator && State.rangeOf(D.Args[0])
                                          .join(State.rangeOf(D.Args[1]))
                                          .within(precision::Single)};
}

Claims Prover::claimsOnIntegers(const Decision &D) const {
  Primitive P = D.Op.primitive();
  Interval X = State.rangeOf(D.Args.front()), Y = State.rangeOf(D.Args.back());
  if (isDivision(P))
    return claimsOnDivision(P, X, Y);
  if (P == Primitive::Chr)
    return {.NeverFails = X.within({0, 0xD7FF})};
  if (P == Primitive::ToReal || P == Primitive::IntToSingle)
    return {.Fits32 = X.fits<int32_t>()};

  Claims Proved = claimsOnOperands(X, Y);
  if (Symbols.isIntegerTest(D)) {
    std::optional<bool> Outcome = State.outcomeOf(D);
    Proved.AlwaysTrue = Outcome == true;
    Proved.AlwaysFalse = Outcome == false;
    return Proved;
  }
  bool CanUseThem = State.isArithmetic(D) || P == Primitive::Min ||
                    P == Primitive::Max || P == Primitive::ShiftRight;
  return CanUseThem ? Proved : Claims();
}

void Prover::afterDecision(const Decision &D) {
  if (D.Op.Code != Opcode::Primitive || D.Args.empty() ||
      !Symbols.isInteger(D.Args[0]))
    return;
  Claims &Proved = Current->Run.back();
  if (std::optional<Interval> Into = Symbols.M.cutRange(D)) {
    // A cut of an element stays, as it lets vectors have more lanes.
    bool IsWanted =
        Into->Hi - Into->Lo == UINT32_MAX && variesWithElement(D.Args[0]);
    Proved.NoWrap = !State.mayHaveWrapped(D.Result) && !IsWanted;
  } else if (State.isArithmetic(D)) {
    Proved.NoWrap = true;
    if (State.mayHaveWrapped(D.Result))
      Proved = {};
  }
}

/// Whether \p A varies with an element that the current loop loads.
bool Prover::variesWithElement(Atom A) const {
  Polynomial Form = State.formOf(A);
  return Loop != NoId && llvm::any_of(Form.terms(), [&](Polynomial::Term T) {
           Symbol S = T.Product.latest();
           if (Symbols.Flow.loopOf(Symbols.binder(S)) != Loop)
             return false;
           const Decision *D = Symbols.definition(
               Atom::ofVariable(Symbols.quantity(S).Variable));
           return D && Symbols.of(D->Result) == S && D->isLoad() &&
                  D->Args.back().isVariable();
         });
}

/// What is claimed stays true, though a later walk may not find it again.
static Claims joinClaims(Claims Old, Claims New) {
  // These three build on one another.
  if (Old.NonNegative > New.NonNegative || Old.Fits32 > New.Fits32 ||
      Old.NoOverflow > New.NoOverflow) {
    New.NonNegative = Old.NonNegative;
    New.Fits32 = Old.Fits32;
    New.NoOverflow = Old.NoOverflow;
  }
  New.InBounds |= Old.InBounds;
  New.NoWrap |= Old.NoWrap;
  New.NeverFails |= Old.NeverFails;
  // Both can be proved where no run comes.
  if (Old.AlwaysTrue || Old.AlwaysFalse) {
    New.AlwaysTrue = Old.AlwaysTrue;
    New.AlwaysFalse = Old.AlwaysFalse;
  }
  return New;
}

Proofs floey::findProofs(RangeRegion &Region) {
  Prover Observer(Region.State);
  Region.walk(Observer);
  for (auto &[Id, Found] : Observer.Found)
    for (auto [Claimed, D] :
         llvm::zip_equal(Found.Run, Region.State.Symbols.F.Blocks[Id].Run))
      Claimed = joinClaims(D.Claimed, Claimed);
  return std::move(Observer.Found);
}

void floey::applyProofs(Function &F, Block &B, const BlockProofs &Found) {
  for (auto [Stored, Var] : llvm::zip_first(Found.Params, B.Params))
    F.Variables[Var].Stored = Stored;
  // An index in a reordered nest is in range, though no proof shows it now.
  for (auto [Claimed, D] : llvm::zip_first(Found.Run, B.Run)) {
    const uint32_t InBounds = D.Claimed.InBounds;
    D.Claimed = Claimed;
    D.Claimed.InBounds |= InBounds;
  }
}

Storage floey::storageFor(TypeId Type, Interval Range) {
  if (Range.isEmpty() || !hasRange(Type))
    return {};
  if (Type == RealType)
    return {Range.Hi == precision::Single.Hi ? Width::Single : Width::Full};
  return {Width::Full, restrict(Range, rangeOfType(Type))};
}

unsigned floey::numChecks(const Decision &D, Claims Claimed) {
  return D.isAccess()
             ? D.indices().size() - std::popcount<uint32_t>(Claimed.InBounds)
             : 0;
}
