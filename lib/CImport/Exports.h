// What --function changes for the C code that is linked with its result.

#ifndef FLOEY_LIB_CIMPORT_EXPORTS_H
#define FLOEY_LIB_CIMPORT_EXPORTS_H

#include "ExportSignature.h"
#include "SymbolTable.h"

#include "floey/IR/Module.h"

namespace floey::cimport {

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

/// Gives \p Export the symbol of \p Definition, or refuses that.
void keepName(Module &M, Function &Export,
              const clang::FunctionDecl &Definition,
              DiagnosticList &Diagnostics);

/// Removes the parameters that stand for the addresses of buffers (see
/// ExportEmitter.h), and asks the runtime for those that are used.
void defineAddresses(Module &M, std::vector<FunctionId> &Live,
                     FunctionId Export, const ExportSignature &Signature);

} // namespace floey::cimport

#endif
