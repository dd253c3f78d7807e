// The base of the classes that each translate one kind of construct.
//
// What cannot be translated is refused, an unknown value stands in for it, and
// the work goes on, so that one run finds everything. Where C leaves the order
// of evaluation open, the order is Clang's.

#ifndef FLOEY_LIB_CIMPORT_TRANSLATE_EMITTER_H
#define FLOEY_LIB_CIMPORT_TRANSLATE_EMITTER_H

#include "Model/BlockAccess.h"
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

struct Argument {
  Value V;
  const CType *Type;
};

/// A call of a named function, with its arguments evaluated.
struct LibraryCall {
  std::string Name;
  llvm::ArrayRef<Argument> Arguments;
  /// As the caller has declared it.
  const CType *Result;
  /// Tells the place from all others.
  const void *Key;
  /// The type of what it allocates, if it does and that is known.
  const CType *Allocates = nullptr;
  bool IsBuiltin = false;
  /// Whether the last argument points to the slots of the further ones.
  bool IsPacked = false;

  bool is(llvm::StringRef Wanted, unsigned Arity) const {
    return Name == Wanted && Arguments.size() == Arity;
  }
};

class Emitter {
public:
  explicit Emitter(FunctionTranslator &Fn);

protected:
  using Expr = clang::Expr;
  using QualType = clang::QualType;

  const CType &typeOf(QualType Type) { return P.Types.element(Type, Unit); }
  const CType &typeOf(const Expr *E) { return typeOf(E->getType()); }
  /// Code and diagnostics point at \p Loc for as long as the result lives.
  [[nodiscard]] llvm::SaveAndRestore<SourceLoc> at(clang::SourceLocation Loc) {
    return {B.Position,
            Loc.isValid() ? SourceLoc{Loc.getRawEncoding()} : B.Position};
  }
  std::optional<Atom> fold(const Expr *E);
  Value convert(const Value &V, const CType &From, const CType &To);
  LValue unknownLValue(const CType &Type) {
    return LValue::at(Ptrs.unknown(), Type);
  }
  Scalar argument(const LibraryCall &Call, unsigned Index, QualType Type);
  /// Makes \p S, which is a \p Type, the result that the program has declared.
  Value result(const LibraryCall &Call, const Scalar &S, QualType Type);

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
  Pointers &Ptrs;
  Access &Accesses;
  BlockAccess &Blocks;
};

} // namespace floey::cimport

#endif
