// Makes the executable of each way.

#ifndef FLOEY_LIB_COMPARE_BUILDER_H
#define FLOEY_LIB_COMPARE_BUILDER_H

#include "floey/Compare/Comparison.h"
#include "floey/Tool/Files.h"

namespace floey::compare {

class LoopLedger;

struct Executable {
  TemporaryFile File;
  Build Figures;
};

/// Saves the linked \p Program, whose own code is that of \p Objects.
llvm::Expected<Executable> install(Way How, llvm::StringRef Program,
                                   llvm::ArrayRef<std::string> Objects,
                                   double CompileSeconds);

class FloeyBuilder {
public:
  /// The front end took \p FrontEndSeconds to make \p Source.
  FloeyBuilder(const Module &Source, const SourceManager &Sources,
               const Options &Settings, double FrontEndSeconds)
      : Source(Source), Sources(Sources), Settings(Settings),
        FrontEndSeconds(FrontEndSeconds) {}

  /// The program after those of Floey's passes that \p How has.
  llvm::Expected<std::unique_ptr<Module>>
  optimized(Way How, const RemarkHandler &OnRemark = {}) const;
  /// Compiles for the remarks alone, whose cost is no part of a build's time.
  llvm::Error observe(Way How, LoopLedger &Ledger) const;
  llvm::Expected<Executable> build(Way How) const;

private:
  llvm::Expected<std::string> compile(Way How, LoopLedger *Ledger) const;

  const Module &Source;
  const SourceManager &Sources;
  const Options &Settings;
  double FrontEndSeconds;
};

} // namespace floey::compare

#endif
