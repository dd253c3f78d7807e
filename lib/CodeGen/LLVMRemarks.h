// Reports what LLVM's passes do at the positions of the Floey source.

#ifndef FLOEY_LIB_CODEGEN_LLVMREMARKS_H
#define FLOEY_LIB_CODEGEN_LLVMREMARKS_H

#include "LoopObserver.h"

namespace floey {

class DebugInfo;

/// Forwards the remarks on a module while it lives, and at its end reports the
/// loops that remain.
class RemarkForwarder {
public:
  RemarkForwarder(llvm::Module &Code,
                  llvm::PassInstrumentationCallbacks &Callbacks,
                  const DebugInfo &Positions, const RemarkHandler &OnRemark);
  RemarkForwarder(const RemarkForwarder &) = delete;
  RemarkForwarder &operator=(const RemarkForwarder &) = delete;
  ~RemarkForwarder();

private:
  llvm::Module &Code;
  LoopObserver Observer;
};

} // namespace floey

#endif
