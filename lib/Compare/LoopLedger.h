// Files both sides' remarks under the source loops that they are about.

#ifndef FLOEY_LIB_COMPARE_LOOPLEDGER_H
#define FLOEY_LIB_COMPARE_LOOPLEDGER_H

#include "floey/Compare/Comparison.h"

namespace floey::compare {

class LoopLedger {
public:
  LoopLedger(const Module &Source, const SourceManager &Sources);

  RemarkHandler floeyRemarks(Way How);
  RemarkHandler llvmRemarks(Way How);
  /// In the order of the source.
  std::vector<LoopReport> takeLoops();

private:
  Place placeOf(SourceLoc Loc) const;
  LoopReport &loopAt(SourceLoc Header);
  void record(Way How, SourceLoc Header, const Remark &R, LoopEvent::Kind What,
              bool ByLLVM);
  void recordLLVM(Way How, const Remark &R);

  const Module &Source;
  const SourceManager &Sources;
  std::map<SourceLoc, LoopReport> Loops;
};

} // namespace floey::compare

#endif
