// Shows comparisons. A report on several programs has a summary.

#ifndef FLOEY_COMPARE_REPORT_H
#define FLOEY_COMPARE_REPORT_H

#include "floey/Compare/Comparison.h"

namespace floey::compare {

/// Of each program's loops, it shows the \p MostLoops hottest.
void writeText(llvm::ArrayRef<Comparison> Programs, size_t MostLoops,
               llvm::raw_ostream &Out);
void writeJSON(llvm::ArrayRef<Comparison> Programs, llvm::raw_ostream &Out);
/// One page that needs no other file. Graphviz's `dot` draws its flow graphs.
void writeHTML(llvm::ArrayRef<Comparison> Programs, llvm::raw_ostream &Out);

} // namespace floey::compare

#endif
