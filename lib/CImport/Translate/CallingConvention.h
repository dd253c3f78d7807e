// How arguments and results cross a call, on both of its sides.

#ifndef FLOEY_LIB_CIMPORT_TRANSLATE_CALLINGCONVENTION_H
#define FLOEY_LIB_CIMPORT_TRANSLATE_CALLINGCONVENTION_H

#include "Translate/Emitter.h"

namespace floey::cimport {

class CallingConvention : public Emitter {
public:
  using Emitter::Emitter;

  TypeId resultType(Instance &Callee);
  /// The value of a parameter.
  Value receive(unsigned Index, const std::string &Name);
  void receiveParameters();
  void receiveCommandLine();
  /// \p Result may be null.
  void returnFrom(const Expr *Result);
  void leaveWith(const Value &Result);
  /// Writes the way out that the returns of a function with a frame share.
  void finish();

  /// \p Arguments have the types of the parameters.
  Value call(Instance &Callee, llvm::ArrayRef<Value> Arguments);

private:
  AtomList pack(LeafFacts &Facts, const CType &Type, const Value &V);
  Value unpack(LeafFacts &Facts, const CType &Type,
               llvm::function_ref<Atom(const std::string &, TypeId)> Next);
  llvm::SmallVector<TypeId, 4> resultFields(Instance &Callee);
  Scalar argumentVector(Atom Count);

  BlockId Epilogue = NoId;
  VarId Returned = NoId;
};

} // namespace floey::cimport

#endif
