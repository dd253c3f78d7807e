// The base of the classes that each translate one kind of construct.
//
// What cannot be translated is refused, an unknown value stands in for it, and
// the work goes on, so that one run finds everything. Where C leaves the order
// of evaluation open, the order is Clang's.

#ifndef FLOEY_LIB_CIMPORT_TRANSLATE_EMITTER_H
#define FLOEY_LIB_CIMPORT_TRANSLATE_EMITTER_H

#include "Program.h"

#include "clang/AST/ASTContext.h"
#include "clang/AST/Expr.h"
#include "clang/AST/Stmt.h"
#include "llvm/Support/SaveAndRestore.h"

namespace floey::cimport {

class FunctionTranslator;

/// With the final 0. \p Unit is the type of each.
std::vector<int64_t> codeUnits(const clang::StringLiteral &Text,
                               const CType &Unit);

class Emitter {
public:
  explicit Emitter(FunctionTranslator &Fn);

protected:
  using Expr = clang::Expr;
  using QualType = clang::QualType;

  const CType &typeOf(QualType Type) { return P.Types.element(Type, Unit); }
  const CType &typeOf(const Expr *E) { return typeOf(E->getType()); }
  /// Diagnostics point at \p Loc for as long as the result lives.
  [[nodiscard]] llvm::SaveAndRestore<uint64_t> at(clang::SourceLocation Loc) {
    return {B.Position, Loc.isValid() ? Loc.getRawEncoding() : B.Position};
  }
  std::optional<Atom> fold(const Expr *E);
  Value convert(const Value &V, const CType &From, const CType &To);
  LValue unknownLValue(const CType &Type) {
    return LValue::at(Accesses.unknownPointer(), Type);
  }

  /// These translate the parts of a construct, whatever they are.
  Value value(const Expr *E);
  Atom number(const Expr *E) { return value(E)[0].Number; }
  void discard(const Expr *E);
  LValue lvalue(const Expr *E);
  void statement(const clang::Stmt *S);

  FunctionTranslator &Fn;
  Program &P;
  Instance &Self;
  const clang::ASTContext &Unit;
  Builder &B;
  Arithmetic &Numbers;
  Access &Accesses;
};

} // namespace floey::cimport

#endif
