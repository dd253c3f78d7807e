#include "LLVMRemarks.h"

#include "DebugInfo.h"

#include "llvm/IR/DiagnosticHandler.h"
#include "llvm/IR/DiagnosticInfo.h"
#include "llvm/IR/Module.h"

using namespace floey;
using llvm::StringRef;

namespace {

class Listener final : public llvm::DiagnosticHandler {
public:
  Listener(const DebugInfo &Positions, const LoopObserver &Observer,
           const RemarkHandler &OnRemark)
      : Positions(Positions), Observer(Observer), OnRemark(OnRemark) {}

  bool isAnyRemarkEnabled() const override { return true; }
  bool isPassedOptRemarkEnabled(StringRef) const override { return true; }
  bool isMissedOptRemarkEnabled(StringRef) const override { return true; }

  bool handleDiagnostics(const llvm::DiagnosticInfo &Info) override {
    if (Info.getSeverity() != llvm::DS_Remark)
      return false;
    const auto *Said = dyn_cast<llvm::DiagnosticInfoIROptimization>(&Info);
    if (!Said || Said->isAnalysis())
      return true;
    SourceLoc Loc;
    if (llvm::DiagnosticLocation At = Said->getLocation(); At.isValid())
      Loc = Positions.originOf(At.getRelativePath(), At.getLine(),
                               At.getColumn());
    OnRemark({Said->isPassed() ? Remark::Kind::Passed : Remark::Kind::Missed,
              StringRef(Said->getPassName()).str(), Loc, Observer.currentLoop(),
              Said->getMsg()});
    return true;
  }

private:
  const DebugInfo &Positions;
  const LoopObserver &Observer;
  const RemarkHandler &OnRemark;
};

} // namespace

RemarkForwarder::RemarkForwarder(llvm::Module &Code,
                                 llvm::PassInstrumentationCallbacks &Callbacks,
                                 const DebugInfo &Positions,
                                 const RemarkHandler &OnRemark)
    : Code(Code), Observer(
                      [&Positions](const llvm::DILocation &At) {
                        return Positions.originOf(At.getFilename(),
                                                  At.getLine(), At.getColumn());
                      },
                      OnRemark) {
  Observer.attach(Callbacks);
  Code.getContext().setDiagnosticHandler(
      std::make_unique<Listener>(Positions, Observer, OnRemark));
}

RemarkForwarder::~RemarkForwarder() {
  Code.getContext().setDiagnosticHandler(
      std::make_unique<llvm::DiagnosticHandler>());
  Observer.reportLoops(Code);
}
