#include "Nest.h"

using namespace llvm;

namespace floey::nests {

bool Instruction::isSameElement(const Instruction &Other) const {
  return View == Other.View && Indices == Other.Indices &&
         all_of(Indices, [](const Polynomial &P) { return P.isValid(); });
}

bool Node::boundsUse(Symbol S) const {
  auto Uses = [&](const Polynomial &Bound) { return uses(Bound, S); };
  return any_of(Lower, Uses) || any_of(Upper, Uses);
}

std::optional<int64_t> Node::constantTrips() const {
  const Polynomial Span = Upper[0] - Lower[0];
  if (Resumes || Lower.size() + Upper.size() != 2 || !Span.isConstant())
    return std::nullopt;
  return (std::max<Wide>(Span.constant(), 0) + Step - 1) / Step;
}

Node Node::around(NodeList NewBody) const {
  return {IterationRange(*this),
          {},
          std::move(NewBody),
          Carried,
          Values,
          Trips,
          Origin,
          Effort,
          IsOverStrips,
          Resumes,
          IsMinor,
          /*IsRewritten=*/true};
}

LoopPath operator+(LoopPath Outer, const Node &Loop) {
  Outer.push_back(&Loop);
  return Outer;
}

Symbol Nest::addSymbol(SymbolInfo Info) {
  Symbols.push_back(Info);
  return Symbols.size() - 1;
}

bool Nest::isInvariant(const Polynomial &P) const {
  return P.isValid() && none_of(P.terms(), [&](const Polynomial::Term &T) {
           return any_of(T.Product.factors(),
                         [&](Symbol S) { return isCounter(S); });
         });
}

bool Nest::limit(const Polynomial &P, unsigned Bits) {
  const Wide Most = Wide{1} << Bits;
  if (!P.isValid() || P.constant() > Most || P.constant() < -Most)
    return false;
  for (const Polynomial::Term &T : P.terms()) {
    if (!isInvariant(Polynomial::of(T.Product)))
      continue;
    const unsigned Share =
        (Bits - Log2_64_Ceil(std::abs(T.Coefficient))) / T.Product.degree();
    for (Symbol S : T.Product.factors())
      Symbols[S].Limit =
          Symbols[S].Limit.meet({-(int64_t{1} << Share), int64_t{1} << Share});
  }
  return true;
}

VarId Nest::addVariableFor(const View &Of) {
  Storage Stored;
  if (Of.Element == IntType)
    Stored.Range = Of.Held.Range.meet(rangeOf(Of.Held.Size));
  else if (Of.Element == RealType)
    Stored.Size = Of.Held.Size;
  return F.addVariable({.Type = Of.Element, .Stored = Stored});
}

void append(NodeList &List, Node Part) {
  if (Part.isLoop() || List.empty() || List.back().isLoop()) {
    if (Part.isLoop() || !Part.Code.empty())
      List.push_back(std::move(Part));
    return;
  }
  llvm::move(Part.Code, std::back_inserter(List.back().Code));
}

void append(NodeList &List, NodeList Parts) {
  for (Node &Part : Parts)
    append(List, std::move(Part));
}

bool uses(const Polynomial &P, Symbol S) {
  return any_of(P.terms(), [&](const Polynomial::Term &T) {
    return is_contained(T.Product.factors(), S);
  });
}

Polynomial factorOf(const Polynomial &P, Symbol S) {
  Polynomial Factor = P.isValid() ? 0 : Polynomial::invalid();
  for (const Polynomial::Term &T : P.terms())
    if (std::optional<Monomial> Rest = T.Product.over({{S}}))
      Factor = Factor.combine(1, Polynomial::of(*Rest), T.Coefficient);
  return uses(Factor, S) ? Polynomial::invalid() : Factor;
}

Polynomial replaced(const Polynomial &P, Symbol S, const Polynomial &By) {
  if (!uses(P, S))
    return P;
  return P.substitute(
      [&](Symbol Each) { return Each == S ? By : Polynomial::ofSymbol(Each); });
}

void replace(NodeList &Nodes, Symbol S, const Polynomial &By) {
  auto ReplaceIn = [&](MutableArrayRef<Polynomial> All) {
    for (Polynomial &P : All)
      if (uses(P, S))
        P = replaced(P, S, By);
  };
  walk(Nodes, [&](Node &Part) {
    ReplaceIn(Part.Lower);
    ReplaceIn(Part.Upper);
    for (Instruction &I : Part.Code) {
      ReplaceIn(I.Indices);
      ReplaceIn(I.Subscripts);
    }
  });
}

bool isValid(const NodeList &Nodes) {
  bool Valid = true;
  walk(Nodes, [&](const Node &Part) {
    for (const Polynomial &P : concat<const Polynomial>(Part.Lower, Part.Upper))
      Valid &= P.isValid();
    for (const Instruction &I : Part.Code)
      for (auto [K, P] : enumerate(I.Indices))
        Valid &= P.isValid() || (I.isAccess() && I.D.indices()[K].isValid());
  });
  return Valid;
}

Polynomial extreme(const Nest &N, Polynomial P,
                   ArrayRef<const IterationRange *> Loops, bool IsGreatest,
                   std::vector<Polynomial> *Conditions) {
  for (const IterationRange *Loop : reverse(Loops)) {
    if (!uses(P, Loop->Counter))
      continue;
    const Polynomial Factor = factorOf(P, Loop->Counter);
    if (!Factor.isConstant() && (!Conditions || !N.isInvariant(Factor)))
      return Polynomial::invalid();
    const bool Rises = Factor.isConstant() ? Factor.constant() > 0
                                           : Factor.terms()[0].Coefficient > 0;
    if (!Factor.isConstant())
      Conditions->push_back(Rises ? Factor : -Factor);
    P = replaced(P, Loop->Counter,
                 Rises == IsGreatest ? Loop->Upper[0] - 1 : Loop->Lower[0]);
  }
  return P;
}

void pruneBounds(Node &Loop, const LoopPath &Outer) {
  auto Prune = [&](SmallVectorImpl<Polynomial> &Bounds, int64_t Sign) {
    for (size_t I = 0; I != Bounds.size();)
      if (any_of(Bounds, [&](const Polynomial &Other) {
            return &Other != &Bounds[I] &&
                   isNeverNegative(Other.combine(Sign, Bounds[I], -Sign),
                                   Outer);
          }))
        Bounds.erase(Bounds.begin() + I);
      else
        ++I;
  };
  Prune(Loop.Lower, 1);
  Prune(Loop.Upper, -1);
}

} // namespace floey::nests
