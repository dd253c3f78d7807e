// How arguments and results cross a call, on both of its sides.

#ifndef FLOEY_LIB_CIMPORT_TRANSLATE_CALLINGCONVENTION_H
#define FLOEY_LIB_CIMPORT_TRANSLATE_CALLINGCONVENTION_H

#include "Translate/Emitter.h"

namespace floey::cimport {

class CallingConvention : public Emitter {
public:
  using Emitter::Emitter;

  TypeId resultType(Instance &Callee);
  void receiveParameters();
  /// \p Result may be null.
  void returnFrom(const Expr *Result);
  Value callWith(const clang::FunctionDecl &Definition,
                 llvm::ArrayRef<Value> Arguments);

private:
  llvm::SmallVector<Atom, 4> pack(VariableInfo &Facts, const CType &Type,
                                  const Value &V);
  Value unpack(VariableInfo &Facts, const CType &Type,
               llvm::function_ref<Atom(const std::string &, TypeId)> Next);
  llvm::SmallVector<TypeId, 4> resultFields(Instance &Callee);
  LValue resultBuffer(const clang::FunctionDecl &Definition);
};

} // namespace floey::cimport

#endif
