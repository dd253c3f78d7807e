// Lays out the body of one function.

#ifndef FLOEY_LIB_PRINTER_BODYPRINTER_H
#define FLOEY_LIB_PRINTER_BODYPRINTER_H

#include "FunctionText.h"

namespace floey::printer {

/// Starts a line at nesting depth \p Depth.
llvm::raw_ostream &newLine(llvm::raw_ostream &Out, unsigned Depth);

/// Writes the control expression and its entries, each on a new line.
void printBody(FunctionText &Text, llvm::raw_ostream &Out, unsigned Depth);

} // namespace floey::printer

#endif
