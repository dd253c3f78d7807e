#include "Translate/Emitter.h"

#include "Translate/FunctionTranslator.h"

#include <cmath>

using namespace clang;

namespace floey::cimport {

Emitter::Emitter(FunctionTranslator &Fn)
    : Fn(Fn), P(Fn.P), Self(Fn.Self), Unit(Fn.Unit), B(Fn.B),
      Numbers(Fn.Numbers), Ptrs(Fn.Ptrs), Accesses(Fn.Accesses),
      Blocks(Fn.Blocks) {}

Value Emitter::value(const Expr *E) { return Fn.Exprs.emitValue(E); }
void Emitter::discard(const Expr *E) { Fn.Exprs.emitIgnored(E); }
LValue Emitter::lvalue(const Expr *E) { return Fn.LValues.emitLValue(E); }
void Emitter::statement(const Stmt *S) { Fn.Statements.emitStatement(S); }

std::vector<int64_t> codeUnits(const StringLiteral &Text, const CType &Unit) {
  std::vector<int64_t> Units;
  for (unsigned I = 0; I != Text.getLength(); ++I)
    Units.push_back(Unit.IsSigned
                        ? llvm::SignExtend64(Text.getCodeUnit(I), Unit.bits())
                        : Text.getCodeUnit(I));
  Units.push_back(0);
  return Units;
}

std::optional<Atom> Emitter::fold(const Expr *E) {
  Expr::EvalResult Result;
  if (!typeOf(E).isArithmetic() || !E->EvaluateAsRValue(Result, Unit) ||
      Result.HasSideEffects)
    return std::nullopt;
  if (Result.Val.isInt())
    return B.integer(Result.Val.getInt().extOrTrunc(64).getZExtValue());
  if (!Result.Val.isFloat())
    return std::nullopt;
  double Real = Result.Val.getFloat().convertToDouble();
  if (!std::isnan(Real) || !std::signbit(Real))
    return P.M->getReal(Real);
  // No constant spells a NaN's sign.
  if (!B.IsStaticInitializer)
    return B.apply(Primitive::Negate, P.M->getReal(-Real));
  B.warn("a NaN in a static initializer loses its sign");
  return P.M->getReal(Real);
}

Value Emitter::convert(const Value &V, const CType &From, const CType &To) {
  if (&From == &To)
    return V;
  if (To.Is == CType::Void)
    return {};
  if (From.isArithmetic() && To.isArithmetic())
    return {{Numbers.convert(V[0].Number, From, To)}};
  if (From.Is == CType::Pointer && To.Is == CType::Bool)
    return {{Numbers.toNumber(Fn.Comparisons.compare(Primitive::NotEqual, V[0],
                                                     P.Mem.nullPointer()))}};
  if (From.isIntegral() && To.Is == CType::Pointer)
    return {B.isZero(V[0].Number) ? P.Mem.nullPointer()
                                  : Ptrs.fromAddress(V[0].Number)};
  if (From.Is == CType::Pointer && To.isIntegral())
    return {{Numbers.narrow(Ptrs.toAddress(V[0]), To)}};
  if (From.Is != CType::Unsupported && To.Is != CType::Unsupported)
    B.refuse("converting '" + From.Name + "' to '" + To.Name +
             "' is not supported");
  return Ptrs.unknown(To);
}

Scalar Emitter::argument(const LibraryCall &Call, unsigned Index,
                         QualType Type) {
  const Argument &Given = Call.Arguments[Index];
  return convert(Given.V, *Given.Type, typeOf(Type))[0];
}

Value Emitter::result(const LibraryCall &Call, const Scalar &S, QualType Type) {
  return convert({S}, typeOf(Type), *Call.Result);
}

} // namespace floey::cimport
