// Declarations, and where variables and temporaries are stored.

#ifndef FLOEY_LIB_CIMPORT_TRANSLATE_DECLEMITTER_H
#define FLOEY_LIB_CIMPORT_TRANSLATE_DECLEMITTER_H

#include "Translate/Emitter.h"

namespace floey::cimport {

class DeclEmitter : public Emitter {
public:
  using Emitter::Emitter;

  void declare(const clang::DeclStmt *S);
  LValue variable(const clang::VarDecl *Var);
  /// \p Key is the declaration or expression that it comes from.
  LValue automatic(const void *Key, const std::string &Name, QualType Type);
  LValue staticLValue(const StaticDefinition &Definition);
  /// To the automatic object that \p Key makes.
  Scalar pointerTo(const void *Key, const Object &Local);

private:
  bool isSharedTable(const clang::VarDecl &Var);
  void declareVariable(const clang::VarDecl *Var);
  LValue variableLengthArray(const clang::VarDecl *Var);

  llvm::DenseMap<const void *, LValue> Locals;
};

} // namespace floey::cimport

#endif
