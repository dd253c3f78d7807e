#include "Remarks.h"

#include "llvm/IR/DebugInfoMetadata.h"
#include "llvm/IR/DiagnosticHandler.h"
#include "llvm/IR/DiagnosticInfo.h"
#include "llvm/IR/Module.h"

using namespace floey;
using llvm::StringRef;

namespace {

class Listener final : public llvm::DiagnosticHandler {
public:
  Listener(const SourceLocator &Locate, const LoopObserver &Observer,
           const RemarkHandler &OnRemark)
      : Locate(Locate), Observer(Observer), OnRemark(OnRemark) {}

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
      Loc = Locate(At.getRelativePath(), At.getLine(), At.getColumn());
    OnRemark({Said->isPassed() ? Remark::Kind::Passed : Remark::Kind::Missed,
              StringRef(Said->getPassName()).str(), Loc, Observer.currentLoop(),
              Said->getMsg()});
    return true;
  }

private:
  const SourceLocator &Locate;
  const LoopObserver &Observer;
  const RemarkHandler &OnRemark;
};

} // namespace

RemarkForwarder::RemarkForwarder(llvm::Module &Code,
                                 llvm::PassInstrumentationCallbacks &Callbacks,
                                 const SourceLocator &Locate,
                                 const RemarkHandler &OnRemark)
    : Code(Code),
      Observer(
          [&Locate](const llvm::DILocation &At) {
            return Locate(At.getFilename(), At.getLine(), At.getColumn());
          },
          OnRemark) {
  Observer.attach(Callbacks);
  Code.getContext().setDiagnosticHandler(
      std::make_unique<Listener>(Locate, Observer, OnRemark));
}

RemarkForwarder::~RemarkForwarder() {
  Code.getContext().setDiagnosticHandler(
      std::make_unique<llvm::DiagnosticHandler>());
  Observer.reportLoops(Code);
}
