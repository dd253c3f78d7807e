// Reports what LLVM's passes do at the positions of the Floey source.

#ifndef FLOEY_LIB_LLVMPASSES_REMARKS_H
#define FLOEY_LIB_LLVMPASSES_REMARKS_H

#include "LoopObserver.h"
#include "floey/LLVMPasses/LLVMPasses.h"

namespace floey {

/// Forwards the remarks on a module while it lives, and at its end reports the
/// loops that remain.
class RemarkForwarder {
public:
  RemarkForwarder(llvm::Module &Code,
                  llvm::PassInstrumentationCallbacks &Callbacks,
                  const SourceLocator &Locate, const RemarkHandler &OnRemark);
  RemarkForwarder(const RemarkForwarder &) = delete;
  RemarkForwarder &operator=(const RemarkForwarder &) = delete;
  ~RemarkForwarder();

private:
  llvm::Module &Code;
  LoopObserver Observer;
};

} // namespace floey

#endif
