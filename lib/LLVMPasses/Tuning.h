// The settings in which Floey departs from LLVM's defaults.

#ifndef FLOEY_LIB_LLVMPASSES_TUNING_H
#define FLOEY_LIB_LLVMPASSES_TUNING_H

#include "floey/LLVMPasses/LLVMPasses.h"

namespace floey {

/// Some of the settings belong to the process, and hold until the next call.
void tune(const llvm::Module &Code, llvm::TargetMachine &Machine,
          const LLVMOptions &Options);

} // namespace floey

#endif
