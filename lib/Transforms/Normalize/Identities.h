// What one decision comes to, given its operands and their definitions.

#ifndef FLOEY_TRANSFORMS_NORMALIZE_IDENTITIES_H
#define FLOEY_TRANSFORMS_NORMALIZE_IDENTITIES_H

#include "floey/IR/TypeFacts.h"

namespace floey {

class Simplifier {
public:
  /// \p Definitions has, by variable, the decision that binds it, or null.
  Simplifier(Module &M, const TypeFacts &Types, const Function &F,
             llvm::ArrayRef<const Decision *> Definitions)
      : M(M), Types(Types), F(F), Definitions(Definitions) {}

  /// The atom that equals the result of \p D, or an invalid one.
  Atom valueOf(const Decision &D) const;
  /// Makes \p D skip the definition of an operand, which may then go unused:
  /// `!(a < b)` becomes `a >= b`, and `(a + 1) + 2` becomes `a + 3`.
  bool shorten(Decision &D) const;

private:
  const Decision *definedBy(Atom A, Primitive P) const;
  std::optional<int64_t> intOf(Atom A) const;
  std::optional<std::pair<Atom, uint64_t>> asOffset(const Decision *D) const;
  Atom lengthOf(Atom Sequence) const;
  Atom evaluate(const Decision &D) const;
  Atom ofOneOperand(Primitive P, Atom X) const;
  Atom ofEqualOperands(Primitive P, Atom X) const;
  Atom ofConstantOperand(Primitive P, Atom X, Atom C, bool IsRight) const;

  Module &M;
  const TypeFacts &Types;
  const Function &F;
  llvm::ArrayRef<const Decision *> Definitions;
};

} // namespace floey

#endif
