// Shows a Module: as Floey source, or as a graph.

#ifndef FLOEY_PRINTER_PRINTER_H
#define FLOEY_PRINTER_PRINTER_H

#include "floey/Basic/SourceManager.h"
#include "floey/IR/Module.h"

#include "llvm/Support/Error.h"
#include "llvm/Support/raw_ostream.h"

namespace floey {

/// Writes \p M as one self-contained file that means the same, and executes no
/// more decisions on any input.
void printModule(const Module &M, llvm::raw_ostream &Out);
std::string printModule(const Module &M);

/// Also writes line directives, so that each function, loop, test and call, and
/// all that can fail or has an effect, counts as standing on the line that
/// \p Locate gives for it. The file names must outlive the call. Where the line
/// is 0, the count runs on.
std::string printModule(const Module &M,
                        llvm::function_ref<Position(SourceLoc)> Locate);

/// Writes a Graphviz graph of the decision trees, entries and loops of the
/// functions called \p Name, or of all if it is empty. Fails, with nothing
/// written, if no function has that name.
llvm::Error writeDot(const Module &M, llvm::StringRef Name,
                     llvm::raw_ostream &Out);

} // namespace floey

#endif
