// Runs test cases through the optimizer and the back end, and reports where
// they break a promise. All compiling happens in child processes, so a crash or
// a hang is a finding like any other.

#ifndef FLOEY_FUZZ_CAMPAIGN_H
#define FLOEY_FUZZ_CAMPAIGN_H

#include "floey/Fuzz/TestCase.h"

#include "llvm/Support/Error.h"
#include "llvm/Support/raw_ostream.h"

namespace floey::fuzz {

struct CampaignOptions {
  uint64_t FirstSeed = 0;
  /// It ends at the first of these three limits.
  uint64_t Programs = UINT64_MAX;
  unsigned Seconds = UINT32_MAX;
  unsigned MaxFailures = 1;

  /// Seeds that give other programs than loop nests are passed over.
  bool OnlyNests = false;
  unsigned Jobs = 1;
  bool Native = true;
  /// In every native build, and not just in half of them.
  bool AlwaysCheckAllocations = false;
  /// When not empty, these run in place of the optimizer's levels.
  std::vector<std::string> Passes;
  /// How long to spend on shrinking one failure.
  unsigned ShrinkSeconds = 60;
  /// When not empty, each failure goes to a file here, not to the report.
  std::string FailureFolder;
};

/// Checks generated programs. Writes each failure as a test, and then a
/// summary, to \p Report. Gives the number of failures.
llvm::Expected<unsigned> runCampaign(const CampaignOptions &Options,
                                     llvm::raw_ostream &Report);

/// Checks one case in every configuration. Gives whether it passed.
llvm::Expected<bool> replay(const TestCase &Case, llvm::StringRef Name,
                            const CampaignOptions &Options,
                            llvm::raw_ostream &Report);

} // namespace floey::fuzz

#endif
