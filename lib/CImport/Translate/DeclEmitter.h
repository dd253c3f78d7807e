// Declarations, and where variables and temporaries are stored.

#ifndef FLOEY_LIB_CIMPORT_TRANSLATE_DECLEMITTER_H
#define FLOEY_LIB_CIMPORT_TRANSLATE_DECLEMITTER_H

#include "Translate/Emitter.h"

#include "llvm/ADT/MapVector.h"

namespace floey::cimport {

class DeclEmitter : public Emitter {
public:
  using Emitter::Emitter;

  /// These two take and give back this call's part of Storage::Stack.
  void openFrame();
  void closeFrame();

  void declare(const clang::DeclStmt *S);
  LValue variable(const clang::VarDecl *Var);
  /// \p Key is the declaration or expression that it comes from.
  LValue automatic(const void *Key, const std::string &Name, QualType Type);
  LValue staticLValue(const StaticDefinition &Definition);

private:
  bool isSharedTable(const clang::VarDecl &Var);
  void declareVariable(const clang::VarDecl *Var);
  ArrayId stackTop(const Object &Local);

  llvm::DenseMap<const void *, LValue> Locals;
  /// Where this call's stretch of each object in Storage::Stack starts.
  llvm::MapVector<const Object *, Atom> FrameBases;
};

} // namespace floey::cimport

#endif
