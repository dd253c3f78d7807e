// What one walk over a function's syntax tells.

#ifndef FLOEY_LIB_CIMPORT_SURVEY_H
#define FLOEY_LIB_CIMPORT_SURVEY_H

#include "SymbolTable.h"

#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/SetVector.h"

namespace floey::cimport {

struct Survey {
  /// Its statements and expressions, counted.
  unsigned Size = 0;
  bool HasLabels = false;
  /// It is small, returns untyped memory and allocates, as `xmalloc` does.
  bool WrapsAllocation = false;
  /// The variables whose declaration a jump may skip.
  llvm::DenseSet<const void *> Bypassable;
  /// Those whose address is taken.
  llvm::SetVector<const clang::LabelDecl *> JumpTargets;
};

class Surveys {
public:
  explicit Surveys(const SymbolTable &Symbols) : Symbols(Symbols) {}
  const Survey &of(const clang::FunctionDecl &Definition);

private:
  const SymbolTable &Symbols;
  std::map<const clang::FunctionDecl *, Survey> Known;
};

} // namespace floey::cimport

#endif
