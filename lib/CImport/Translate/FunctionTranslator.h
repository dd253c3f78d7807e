// Translates one instance of a function, or one static initializer. The
// emitters reach each other through it.

#ifndef FLOEY_LIB_CIMPORT_TRANSLATE_FUNCTIONTRANSLATOR_H
#define FLOEY_LIB_CIMPORT_TRANSLATE_FUNCTIONTRANSLATOR_H

#include "Model/PointerComparison.h"
#include "Translate/AllocationEmitter.h"
#include "Translate/ArraySizeEmitter.h"
#include "Translate/CallEmitter.h"
#include "Translate/CallingConvention.h"
#include "Translate/ConditionEmitter.h"
#include "Translate/DeclEmitter.h"
#include "Translate/ExportEmitter.h"
#include "Translate/ExprEmitter.h"
#include "Translate/FrameEmitter.h"
#include "Translate/FunctionPointerEmitter.h"
#include "Translate/InitEmitter.h"
#include "Translate/LValueEmitter.h"
#include "Translate/LibcallEmitter.h"
#include "Translate/OperatorEmitter.h"
#include "Translate/OutputEmitter.h"
#include "Translate/StmtEmitter.h"
#include "Translate/VariadicEmitter.h"

namespace floey::cimport {

class FunctionTranslator {
public:
  FunctionTranslator(Program &P, Instance &Self) : P(P), Self(Self) {}

  std::vector<BlockDiagnostic> translateFunction();
  std::vector<BlockDiagnostic>
  translateStatic(const StaticDefinition &Definition);

  Program &P;
  Instance &Self;
  const clang::ASTContext &Unit = *Self.Unit;
  Builder B{*P.M, Self.Id};
  Arithmetic Numbers{B};
  Pointers Ptrs{B, P.Mem};
  Access Accesses{B, Numbers, P.Mem, Ptrs};
  BlockAccess Blocks{B, Numbers, P.Mem, Ptrs, Accesses};
  PointerComparison Comparisons{B, P.Mem, Ptrs};

  ExprEmitter Exprs{*this};
  OperatorEmitter Operators{*this};
  ConditionEmitter Conditions{*this};
  StmtEmitter Statements{*this};
  LValueEmitter LValues{*this};
  DeclEmitter Decls{*this};
  ArraySizeEmitter Sizes{*this};
  InitEmitter Initializers{*this};
  CallingConvention Convention{*this};
  ExportEmitter Exported{*this};
  CallEmitter Calls{*this};
  LibcallEmitter Libcalls{*this};
  OutputEmitter Output{*this};
  AllocationEmitter Allocations{*this};
  FrameEmitter Frame{*this};
  VariadicEmitter Variadics{*this};
  FunctionPointerEmitter FunctionPointers{*this};
};

} // namespace floey::cimport

#endif
