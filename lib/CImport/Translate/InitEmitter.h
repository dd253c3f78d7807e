// Initializers, of automatic and of static objects.

#ifndef FLOEY_LIB_CIMPORT_TRANSLATE_INITEMITTER_H
#define FLOEY_LIB_CIMPORT_TRANSLATE_INITEMITTER_H

#include "Translate/Emitter.h"

namespace floey::cimport {

class InitEmitter : public Emitter {
public:
  using Emitter::Emitter;

  void initialize(const LValue &To, QualType Type, const Expr *Init,
                  bool IsZeroed = false);
  void zero(const LValue &To, QualType Type);
  /// Copies a struct into checked memory straight from an lvalue, so that its
  /// padding goes along. Says whether \p From was one.
  bool copyStruct(const LValue &To, const Expr *From);

private:
  void initializeArray(const LValue &To, QualType Type, const Expr *Init,
                       bool IsZeroed);
  void initializeStruct(const LValue &To, const clang::InitListExpr *List,
                        bool IsZeroed);
};

} // namespace floey::cimport

#endif
