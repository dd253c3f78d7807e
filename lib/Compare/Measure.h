// Runs the builds of a program: for their behaviour, time and instructions.

#ifndef FLOEY_LIB_COMPARE_MEASURE_H
#define FLOEY_LIB_COMPARE_MEASURE_H

#include "Builder.h"
#include "floey/Tool/Process.h"

namespace floey::compare {

/// One run of the executable \p Path, a build of \p Program.
Command commandFor(const std::string &Path, const Comparison &Program,
                   const Options &Settings);

/// Adds the builds and their figures to \p Result. The first is the reference
/// for the others, and has to end normally.
llvm::Error measure(llvm::MutableArrayRef<Executable> Builds,
                    const Options &Settings, Comparison &Result);

} // namespace floey::compare

#endif
