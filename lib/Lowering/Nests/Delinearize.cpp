// Recovers the dimensions of flat arrays:
//
//   a[p + i*n + j + 1]    =>    the view of a from p, with subscripts (i, j +
//   1)
//
// Two such indices are equal only where their subscripts are, provided that the
// last subscripts of a view differ by less than the stride. What of that cannot
// be proved is left to the guard.

#include "Stages.h"

using namespace llvm;

namespace floey::nests {

/// A smaller constant stride is likelier to belong to windows that overlap than
/// to rows, so no guard is spent on it.
static constexpr int64_t MinGuardedStride = 16;
static constexpr unsigned MaxRank = 4;

namespace {
struct Access {
  Instruction *I;
  LoopPath Loops;
};
} // namespace

static void collect(NodeList &Nodes, const LoopPath &Outer,
                    std::vector<Access> &Found) {
  for (Node &Part : Nodes) {
    for (Instruction &I : Part.Code)
      if (I.isAccess() && I.Indices.size() == 1)
        Found.push_back({&I, Outer});
    collect(Part.Body, Outer + Part, Found);
  }
}

/// Takes from \p P the multiples of \p Stride that its terms hold, and gives
/// their number.
static Polynomial divide(Polynomial &P, const Polynomial &Stride) {
  const Polynomial::Term Lead =
      Stride.isConstant()
          ? Polynomial::Term{{}, static_cast<int64_t>(Stride.constant())}
          : Stride.terms()[0];
  Polynomial Quotient;
  for (const Polynomial::Term &T : P.terms())
    if (auto Rest = T.Product.over(Lead.Product);
        Rest && T.Coefficient % Lead.Coefficient == 0)
      Quotient = Quotient.combine(1, Polynomial::of(*Rest),
                                  T.Coefficient / Lead.Coefficient);
  P = P - Quotient * Stride;
  return Quotient;
}

/// The whole strides by which \p Least lies outside the first row.
static Polynomial rowOf(Polynomial Least, const Polynomial &Stride) {
  if (Stride.isConstant()) {
    const Wide Size = Stride.constant(), Start = Least.constant();
    return Start / Size - (Start % Size < 0 ? 1 : 0);
  }
  const Polynomial Rows = divide(Least, Stride);
  return Rows.isConstant() && Rows.constant() < 0 ? Rows : 0;
}

/// Adds what is not known to hold. False if it is known not to.
static bool require(const Nest &N, std::vector<Polynomial> &Conditions,
                    const Polynomial &Value) {
  if (Value.isConstant() || !N.isInvariant(Value))
    return Value.isConstant() && Value.constant() >= 0;
  if (Value.isSimple()) {
    const Polynomial::Term &T = Value.terms()[0];
    if (product(N.Symbols[T.Product.latest()].Range,
                Interval::of(T.Coefficient))
                .Lo +
            Value.constant() >=
        0)
      return true;
  }
  for (Polynomial &Other : Conditions)
    if (const Polynomial Slack = Value - Other; Slack.isConstant()) {
      Other = Slack.constant() < 0 ? Value : Other;
      return true;
    }
  Conditions.push_back(Value);
  return true;
}

/// Splits the first subscript of each of \p All, if rows can lie apart.
static bool splitAt(Nest &N, View &Of, ArrayRef<Access> All,
                    const Polynomial &Stride) {
  std::vector<Polynomial> Signs, Conditions = Of.Conditions;
  std::vector<Polynomial> Rows, Columns, Least, Greatest;
  for (const Access &A : All) {
    Polynomial &Column = Columns.emplace_back(A.I->Subscripts[0]);
    Polynomial &Row = Rows.emplace_back(divide(Column, Stride));
    const Polynomial Shift =
        rowOf(extreme(N, Column, A.Loops, false, &Signs), Stride);
    Row = Row + Shift;
    Column = Column - Shift * Stride;
    Least.push_back(extreme(N, Column, A.Loops, false, &Signs));
    Greatest.push_back(extreme(N, Column, A.Loops, true, &Signs));
  }
  for (const Polynomial &High : Greatest)
    for (const Polynomial &Low : Least)
      if (!require(N, Conditions, Stride - 1 - (High - Low)))
        return false;
  if (!all_of(Signs, [&](auto &P) { return require(N, Conditions, P); }) ||
      (Stride.isConstant() && Stride.constant() < MinGuardedStride &&
       Conditions != Of.Conditions))
    return false;
  Of.Conditions = Conditions;
  for (auto [A, Row, Column] : zip_equal(All, Rows, Columns)) {
    A.I->Subscripts[0] = Column;
    A.I->Subscripts.insert(A.I->Subscripts.begin(), Row);
  }
  return true;
}

/// Splits at the least stride that allows it.
static bool splitOnce(Nest &N, View &Of, ArrayRef<Access> All) {
  std::vector<Polynomial> Strides;
  auto Lead = [](const Polynomial &P) {
    return P.isConstant() ? std::pair(0U, P.constant())
                          : std::pair(P.terms()[0].Product.degree(),
                                      Wide{P.terms()[0].Coefficient});
  };
  for (const Access &A : All)
    for (const IterationRange *Loop : A.Loops) {
      Polynomial Stride = factorOf(A.I->Subscripts[0], Loop->Counter);
      if (!N.isInvariant(Stride))
        return false;
      if (Lead(Stride).second < 0)
        Stride = -Stride;
      if (Stride != 0 && Stride != 1 && !is_contained(Strides, Stride))
        Strides.push_back(Stride);
    }
  stable_sort(Strides, [&](const Polynomial &A, const Polynomial &B) {
    return Lead(A) < Lead(B);
  });
  return any_of(Strides, [&](const Polynomial &Stride) {
    return splitAt(N, Of, All, Stride);
  });
}

/// The least or greatest index, if it is plain which access has it.
static Polynomial findEnd(Nest &N, View &Of, ArrayRef<Access> All,
                          bool IsLast) {
  std::vector<Polynomial> Signs, Ends;
  for (const Access &A : All)
    Ends.push_back(extreme(N, A.I->Indices[0], A.Loops, IsLast, &Signs));
  // A guess, which the guard bears out: symbols are large.
  Polynomial End = Ends[0];
  for (const Polynomial &Other : Ends)
    if (const Polynomial Gain = Other - End;
        (Gain.terms().empty() ? Gain.constant() > 0
                              : Gain.terms()[0].Coefficient > 0) == IsLast)
      End = Other;
  for (const Polynomial &Other : Ends)
    Signs.push_back(IsLast ? End - Other : Other - End);
  std::vector<Polynomial> Conditions;
  if (!N.isInvariant(End) ||
      !all_of(Signs, [&](auto &P) { return require(N, Conditions, P); }))
    return Polynomial::invalid();
  append_range(Of.EndConditions, Conditions);
  return End;
}

/// The part of \p Index that says where in the array a matrix starts: symbols
/// that have no other role.
static Polynomial baseOf(const Polynomial &Index,
                         const DenseSet<Symbol> &HasRole) {
  Polynomial Base;
  for (const Polynomial::Term &T : Index.terms())
    if (T.Product.isLinear() && !HasRole.contains(T.Product.latest()))
      Base = Base.combine(1, Polynomial::of(T.Product), T.Coefficient);
  return Base;
}

void delinearize(Nest &N) {
  std::vector<Access> Flat;
  collect(N.Body, {}, Flat);
  DenseSet<Symbol> HasRole;
  for (auto [S, Info] : enumerate(N.Symbols))
    if (N.isCounter(S) || Info.IsOuterCounter)
      HasRole.insert(S);
  walk(N.Body, [&](const Node &Part) {
    for (const Polynomial &P : concat<const Polynomial>(Part.Lower, Part.Upper))
      for (const Polynomial::Term &T : P.terms())
        HasRole.insert(T.Product.latest());
  });
  for (const Access &A : Flat)
    for (const Polynomial::Term &T : A.I->Indices[0].terms())
      if (!T.Product.isLinear())
        HasRole.insert(T.Product.factors().begin(), T.Product.factors().end());

  for (unsigned Whole = 0, End = N.Views.size(); Whole != End; ++Whole) {
    std::vector<std::pair<Polynomial, std::vector<Access>>> ByBase;
    bool AreKnown = true;
    for (const Access &A : Flat) {
      if (A.I->View != Whole)
        continue;
      AreKnown &= A.I->Indices[0].isValid();
      const Polynomial Base = baseOf(A.I->Indices[0], HasRole);
      auto Found = find_if(ByBase, [&](auto &G) { return G.first == Base; });
      (Found == ByBase.end() ? ByBase.emplace_back(Base, 0) : *Found)
          .second.push_back(A);
    }
    if (!AreKnown)
      continue;
    const View Blank = N.Views[Whole];
    for (auto [K, Group] : enumerate(ByBase)) {
      const unsigned Id = K == 0 ? Whole : N.Views.size();
      View &Part = K == 0 ? N.Views[Whole] : N.Views.emplace_back(Blank);
      Part.IsStored = false;
      for (const Access &A : Group.second) {
        A.I->View = Id;
        A.I->Subscripts[0] = A.I->Indices[0] - Group.first;
        Part.IsStored |= A.I->isStore();
      }
      Part.First = findEnd(N, Part, Group.second, /*IsLast=*/false);
      Part.Last = findEnd(N, Part, Group.second, /*IsLast=*/true);
      for (unsigned Rank = 1; Part.IsStored && Rank != MaxRank &&
                              splitOnce(N, Part, Group.second);)
        ++Rank;
    }
  }
}

} // namespace floey::nests
