// Keeps elements in variables in an innermost loop. One that is the same on
// every trip is loaded before the loop and stored after it; one that a trip
// uses several times is loaded and stored once.
//
//   for j { c[j] <- c[j] + a[k]*b[k][j].            x <- a[k]. y <- a[k + 1].
//     c[j] <- c[j] + a[k + 1]*b[k + 1][j] }   =>    for j { c[j] <- c[j] + ...
//     }
//
// LLVM cannot, as it knows neither the guard nor how the counters relate.

#include "Legality.h"
#include "Stages.h"

#include "floey/IR/Edit.h"

using namespace llvm;

namespace floey::nests {

/// Assigns to \p Var what a load would give after \p Store.
static Decision assignment(Nest &N, VarId Var, const Instruction &Store) {
  Decision D = makeCopy(Var, Store.D.Args.back(), Store.D.Loc);
  const View &Of = N.Views[Store.View];
  switch (const Width Size =
              Of.isScratch() ? Width::Full : N.M.shapeOf(N.F, Of.Array).Size) {
  case Width::Full:
    break;
  case Width::Single:
    D.Op = Operation::of(Primitive::RoundSingle);
    break;
  case Width::I8:
  case Width::I16:
  case Width::I32:
    D.Op = Operation::of(Size == Width::I8    ? Primitive::Wrap8
                         : Size == Width::I16 ? Primitive::Wrap16
                                              : Primitive::Wrap32);
    break;
  case Width::U8:
  case Width::U16:
  case Width::U32:
    D.Op = Operation::of(Primitive::BitAnd);
    D.Args.push_back(N.M.getInt(rangeOf(Size).Hi));
    break;
  }
  return D;
}

/// Some access to \p Element must be unconditional.
static void promote(Nest &N, Node &Loop, const Instruction &Element,
                    bool IsInvariant) {
  Statement &Code = Loop.Body[0].Code;
  const VarId Var = N.addVariableFor(N.Views[Element.View]);
  Instruction Load = Element;
  Load.IsConditional = false;
  Load.D = {{Opcode::Load},
            SmallVector<Atom, 2>(Element.D.element()),
            Var,
            Element.D.Loc};
  Instruction Store = Load;
  Store.D.Op = {Opcode::Store};
  Store.D.Result = NoId;
  Store.D.Args.push_back(Atom::ofVariable(Var));

  // Where the load and the store go, if they are needed.
  std::optional<ptrdiff_t> LoadAt, StoreAt;
  bool IsFirst = true;
  for (auto [K, I] : enumerate(Code)) {
    if (!I.isAccess() || !I.isSameElement(Element))
      continue;
    if (std::exchange(IsFirst, false) && (I.IsConditional || !I.isStore()))
      LoadAt = I.IsConditional ? 0 : K;
    if (I.isStore())
      StoreAt = I.IsConditional ? Code.size() : K + 1;
    I = {.IsConditional = I.IsConditional,
         .D = I.isStore()
                  ? assignment(N, Var, I)
                  : makeCopy(I.D.Result, Atom::ofVariable(Var), I.D.Loc)};
  }
  if (IsInvariant) {
    Loop.Before.push_back(Load);
    if (StoreAt)
      Loop.After.push_back(Store);
    return;
  }
  if (StoreAt)
    Code.insert(Code.begin() + *StoreAt, Store);
  if (LoadAt)
    Code.insert(Code.begin() + *LoadAt, Load);
}

static void replaceIn(Nest &N, Node &Loop, const LoopPath &Outer) {
  std::vector<Reference> All = referencesIn(Loop.Body, Outer + Loop);
  std::vector<std::pair<Instruction, bool>> Promoted;
  std::vector<Reference> Left;
  for (const Reference &R : All) {
    unsigned Count = 0;
    bool AlwaysRuns = false;
    for (const Instruction &I : Loop.Body[0].Code)
      if (I.isAccess() && I.isSameElement(*R.I)) {
        ++Count;
        AlwaysRuns |= !I.IsConditional;
      }
    auto IsAlone = [&](size_t Depth) {
      return none_of(All, [&](const Reference &Other) {
        return &Other != &R && depends(N, R, Other, Depth, {});
      });
    };
    const bool IsInvariant =
        AlwaysRuns &&
        none_of(R.I->Indices,
                [&](const Polynomial &P) { return uses(P, Loop.Counter); }) &&
        IsAlone(Outer.size());
    if (IsInvariant || (AlwaysRuns && Count > 1 && IsAlone(Outer.size() + 1)))
      Promoted.emplace_back(*R.I, IsInvariant);
    if (!IsInvariant)
      Left.push_back(R);
  }
  Loop.HasIndependentTrips =
      Loop.Effort != LoopEffort::Remainder &&
      !findDependence(N, Left, Left, Outer.size(), Direction::Earlier);
  for (const auto &[Element, IsInvariant] : Promoted)
    promote(N, Loop, Element, IsInvariant);
}

static void replaceIn(Nest &N, NodeList &Nodes, const LoopPath &Outer,
                      bool IsRewritten) {
  for (Node &Part : Nodes)
    if (!Part.isInnermost())
      replaceIn(N, Part.Body, Outer + Part, IsRewritten || Part.IsRewritten);
    else if (IsRewritten || Part.IsRewritten)
      replaceIn(N, Part, Outer);
}

void replaceScalars(Nest &N) { replaceIn(N, N.Body, {}, false); }

} // namespace floey::nests
