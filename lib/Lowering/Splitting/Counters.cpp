#include "Counters.h"

#include "llvm/ADT/MapVector.h"

using namespace floey;
using namespace floey::splitting;
using llvm::ArrayRef;

/// It keeps a number of trips times a step from wrapping.
static constexpr int64_t MaxStep = 1 << 16;

namespace {

/// Gathers what the back edges add to the parameters of each loop.
struct StepFinder : RangeObserver {
  explicit StepFinder(const RangeRegion &Region)
      : State(Region.State), Top(Region.Top) {}

  void atExit(BlockId Label, ArrayRef<Atom> Args, bool IsBackEdge) override {
    const SymbolTable &Symbols = State.Symbols;
    for (auto [Param, Arg] :
         llvm::zip_equal(Symbols.F.Blocks[Label].Params, Args)) {
      if (Symbols.F.Variables[Param].Type != IntType)
        continue;
      const Symbol S = Symbols.of(Param);
      if (IsBackEdge) {
        Interval &All = Added.try_emplace(S, Interval::none()).first->second;
        All = All.join(
            State.Known.bounds(State.formOf(Arg) - Polynomial::ofSymbol(S))
                .clamped());
      } else if (Label == Top) {
        Starts[S] = State.formOf(Arg);
      }
    }
  }

  const RangeState &State;
  const BlockId Top;
  llvm::MapVector<Symbol, Interval> Added;
  llvm::SmallDenseMap<Symbol, Polynomial> Starts;
};

} // namespace

bool splitting::mentions(const Polynomial &P,
                         llvm::function_ref<bool(Symbol)> Picks) {
  return llvm::any_of(P.terms(), [&](const Polynomial::Term &T) {
    return llvm::any_of(T.Product.factors(), Picks);
  });
}

Counters::Counters(RangeRegion &Region)
    : FirstVariant(Region.State.Symbols.firstIn(Region.Top)),
      FirstInBody(FirstVariant) {
  const SymbolTable &Symbols = Region.State.Symbols;
  for (VarId Param : Symbols.F.Blocks[Region.Top].Params)
    FirstInBody = std::max(FirstInBody, Symbols.of(Param) + 1);
  StepFinder Finder(Region);
  Region.walk(Finder);
  for (auto [S, Step] : Finder.Added) {
    if (Step.Lo != Step.Hi || Step.Lo == 0 || !Step.within({-MaxStep, MaxStep}))
      continue;
    const Interval Range = Region.State.Known.range(S);
    if (Wide{Range.Hi} - Range.Lo <= Wide{FewTrips} * std::abs(Step.Lo))
      Short.insert(Symbols.binder(S));
    if (Symbols.binder(S) != Region.Top)
      continue;
    Steps[S] = Step.Lo;
    if (auto Start = Finder.Starts.find(S); Start != Finder.Starts.end())
      Starts.push_back(Start->second);
  }
}

std::optional<int64_t> Counters::slopeOf(const Polynomial &P) const {
  if (!P.isValid())
    return std::nullopt;
  int64_t Slope = 0;
  for (const auto &[Product, Coefficient] : P.terms()) {
    if (Product.latest() < FirstVariant)
      continue;
    if (!Product.isLinear() || stepOf(Product.latest()) == 0)
      return std::nullopt;
    Slope += Coefficient * stepOf(Product.latest());
  }
  return Slope;
}
