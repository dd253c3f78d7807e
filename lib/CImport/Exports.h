// What --function changes for the C code that is linked with its result.

#ifndef FLOEY_LIB_CIMPORT_EXPORTS_H
#define FLOEY_LIB_CIMPORT_EXPORTS_H

#include "SymbolTable.h"
#include "TypeTable.h"

#include "floey/IR/Module.h"

namespace floey::cimport {

/// Refuses what an export cannot pass, and warns if its C type changes.
void checkExportedType(const clang::FunctionDecl &Definition, TypeTable &Types,
                       DiagnosticList &Diagnostics);

/// Warns of each of \p Translated that C code outside \p Exports can reach too,
/// since the translation has a copy of its own.
void checkSharedVariables(llvm::ArrayRef<const clang::FunctionDecl *> Exports,
                          llvm::ArrayRef<const clang::VarDecl *> Translated,
                          const SymbolTable &Symbols,
                          DiagnosticList &Diagnostics);

/// Gives \p Export a name that is free among \p Live, and warns if that is not
/// the symbol of \p Definition. The printer renames what it must, but no
/// export.
void nameExport(Module &M, llvm::ArrayRef<FunctionId> Live, Function &Export,
                const clang::FunctionDecl &Definition,
                DiagnosticList &Diagnostics);

} // namespace floey::cimport

#endif
