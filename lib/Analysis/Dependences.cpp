#include "floey/Analysis/Dependences.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/Analysis/ConstraintSystem.h"

#include <numeric>

using namespace floey;
using llvm::ArrayRef;
using llvm::SmallVector;

/// A constraint with a larger number in it is left out, which is always safe.
static constexpr Wide MaxEntry = Wide{1} << 55;

namespace {

/// Linear constraints on the trips in which two accesses run. The second has
/// unknowns of its own for the counters that it does not share.
class System {
public:
  explicit System(ArrayRef<Symbol> Unshared) : Unshared(Unshared) {}

  /// The sum of a polynomial of the first access and one of the second.
  void requireZero(const Polynomial &First, const Polynomial &Second) {
    add(Equations, First, Second);
  }
  void requireNonNegative(const Polynomial &First, const Polynomial &Second) {
    add(Inequalities, First, Second);
  }
  void requireInRange(const IterationRange &Loop, bool OfSecond);

  /// Uses up the equations. False if that shows a contradiction.
  bool eliminate();
  bool mayHaveSolution();

private:
  /// The constant, then a coefficient for each unknown so far.
  using Row = SmallVector<int64_t, 16>;

  void add(SmallVector<Row, 0> &To, const Polynomial &First,
           const Polynomial &Second);
  size_t columnOf(Monomial Product, bool OfSecond);

  ArrayRef<Symbol> Unshared;
  SmallVector<std::pair<Monomial, bool>, 16> Unknowns;
  SmallVector<Row, 0> Equations, Inequalities;
  /// Each is an equation, and the column in which it has a 1 or -1.
  SmallVector<std::pair<Row, size_t>, 4> Pivots;
};

} // namespace

static bool fits(Wide Entry) { return -MaxEntry < Entry && Entry < MaxEntry; }

/// Clears \p Column of \p Target. It becomes empty if a number gets too large.
static void substitute(llvm::SmallVectorImpl<int64_t> &Target,
                       ArrayRef<int64_t> Pivot, size_t Column) {
  if (Column >= Target.size() || Target[Column] == 0)
    return;
  const Wide Factor = Wide{Target[Column]} * Pivot[Column];
  Target.resize(std::max(Target.size(), Pivot.size()));
  for (auto [I, Coefficient] : llvm::enumerate(Pivot)) {
    const Wide Entry = Target[I] - Factor * Coefficient;
    if (!fits(Entry))
      return Target.assign(1, 0);
    Target[I] = static_cast<int64_t>(Entry);
  }
}

/// Of the coefficients; 0 if all are.
static int64_t commonDivisor(ArrayRef<int64_t> Row) {
  int64_t Divisor = 0;
  for (int64_t Coefficient : Row.drop_front())
    Divisor = std::gcd(Divisor, Coefficient);
  return Divisor;
}

size_t System::columnOf(Monomial Product, bool OfSecond) {
  const std::pair Key(Product,
                      OfSecond && any_of(Product.factors(), [&](Symbol S) {
                        return is_contained(Unshared, S);
                      }));
  const size_t Index = find(Unknowns, Key) - Unknowns.begin();
  if (Index == Unknowns.size())
    Unknowns.push_back(Key);
  return Index + 1;
}

void System::add(SmallVector<Row, 0> &To, const Polynomial &First,
                 const Polynomial &Second) {
  const Wide Constant = First.constant() + Second.constant();
  if (!First.isValid() || !Second.isValid() || !fits(Constant))
    return;
  Row &Added = To.emplace_back(1, static_cast<int64_t>(Constant));
  for (bool OfSecond : {false, true})
    for (const Polynomial::Term &T : (OfSecond ? Second : First).terms()) {
      const size_t Column = columnOf(T.Product, OfSecond);
      Added.resize(std::max(Added.size(), Column + 1));
      Added[Column] += T.Coefficient;
    }
  for (const auto &[Pivot, Column] : Pivots)
    substitute(Added, Pivot, Column);
}

void System::requireInRange(const IterationRange &Loop, bool OfSecond) {
  const Polynomial Counter = Polynomial::ofSymbol(Loop.Counter);
  auto Require = [&](const Polynomial &Value) {
    OfSecond ? requireNonNegative(0, Value) : requireNonNegative(Value, 0);
  };
  for (const Polynomial &Bound : Loop.Lower)
    Require(Counter - Bound);
  for (const Polynomial &Bound : Loop.Upper)
    Require(Bound - Counter - 1);
}

bool System::eliminate() {
  while (!Equations.empty()) {
    Row Equation = Equations.pop_back_val();
    const int64_t Divisor = commonDivisor(Equation);
    if (Divisor == 0 ? Equation[0] != 0 : Equation[0] % Divisor != 0)
      return false;
    if (Divisor == 0)
      continue;
    for (int64_t &Entry : Equation)
      Entry /= Divisor;
    const size_t Column =
        std::find_if(Equation.begin() + 1, Equation.end(),
                     [](int64_t C) { return C * Wide{C} == 1; }) -
        Equation.begin();
    if (Column == Equation.size()) {
      Inequalities.push_back(Equation);
      Inequalities.emplace_back(map_range(Equation, std::negate<>()));
      continue;
    }
    for (Row &Other : llvm::concat<Row>(Equations, Inequalities))
      substitute(Other, Equation, Column);
    Pivots.emplace_back(std::move(Equation), Column);
  }
  return none_of(Inequalities, [](const Row &R) {
    return R[0] < 0 && commonDivisor(R) == 0;
  });
}

bool System::mayHaveSolution() {
  llvm::ConstraintSystem Solver;
  for (Row &R : Inequalities) {
    const int64_t Divisor = commonDivisor(R);
    if (Divisor == 0 && R[0] < 0)
      return false;
    if (Divisor == 0)
      continue;
    // The solver has the constant on the other side. The unknowns are integers,
    // so it is rounded down.
    R.resize(Unknowns.size() + 1);
    R[0] = R[0] / Divisor - (R[0] % Divisor < 0 ? 1 : 0);
    for (int64_t &Coefficient : drop_begin(R))
      Coefficient /= -Divisor;
    Solver.addVariableRow(R);
  }
  return Solver.mayHaveSolution();
}

bool floey::mayMeet(const ArrayReference &First, const ArrayReference &Second,
                    ArrayRef<Direction> Directions) {
  const size_t NumShared =
      Directions.take_while([](Direction D) { return D == Direction::Same; })
          .size();
  const ArrayRef<const IterationRange *> Own =
      ArrayRef(Second.Loops).drop_front(NumShared);
  SmallVector<Symbol> Unshared;
  for (const IterationRange *Loop : Own)
    Unshared.push_back(Loop->Counter);

  System Trips(Unshared);
  for (auto [A, B] : llvm::zip_equal(First.Subscripts, Second.Subscripts))
    Trips.requireZero(A, -B);
  for (size_t I = NumShared; I != Directions.size(); ++I) {
    const Polynomial Counter = Polynomial::ofSymbol(First.Loops[I]->Counter);
    // In another trip of an outer loop, this one may start elsewhere.
    const int64_t Gap = I == NumShared ? First.Loops[I]->Step : 1;
    if (Directions[I] == Direction::Same)
      Trips.requireZero(Counter, -Counter);
    else if (Directions[I] == Direction::Earlier)
      Trips.requireNonNegative(-Counter - Gap, Counter);
    else
      Trips.requireNonNegative(Counter - Gap, -Counter);
  }
  // This settles most questions.
  if (!Trips.eliminate())
    return false;
  for (const IterationRange *Loop : First.Loops)
    Trips.requireInRange(*Loop, /*OfSecond=*/false);
  for (const IterationRange *Loop : Own)
    Trips.requireInRange(*Loop, /*OfSecond=*/true);
  return Trips.mayHaveSolution();
}

bool floey::isNeverNegative(const Polynomial &Value, const LoopPath &Loops) {
  if (Value.isConstant())
    return Value.constant() >= 0;
  System Trips({});
  Trips.requireNonNegative(-Value - 1, 0);
  for (const IterationRange *Loop : Loops)
    Trips.requireInRange(*Loop, /*OfSecond=*/false);
  return !Trips.mayHaveSolution();
}
