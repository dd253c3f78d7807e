// Files both sides' remarks under the source loops that they are about.

#ifndef FLOEY_LIB_COMPARE_LOOPLEDGER_H
#define FLOEY_LIB_COMPARE_LOOPLEDGER_H

#include "floey/Compare/Comparison.h"

namespace floey::compare {

/// Nothing for a remark that the reports leave out.
std::optional<LoopEvent::Kind> kindOfLLVMRemark(const Remark &R);
/// And drops the repeats.
void sortEvents(LoopFate &Fate);

/// A loop is known by its place. So the loops that a line directive puts on one
/// line, such as a translation's copies of a C function's loop, are one.
class LoopLedger {
public:
  LoopLedger(const Module &Source, const SourceManager &Sources);

  RemarkHandler floeyRemarks(Way How);
  RemarkHandler llvmRemarks(Way How);
  /// A loop that the optimizer made may start in an inlined function, which
  /// says nothing of it. This finds the source loop that it came from.
  void traceMadeLoops(const Module &Optimized);

  /// Null if none is known at \p Header.
  LoopReport *find(SourceLoc Header);
  /// The loop that some build made of the recursion of \p Function, or null.
  LoopReport *findRecursion(llvm::StringRef Function);
  /// Gives a share of 0 to each loop that is no part of another.
  void clearShares();
  /// In the order of the source.
  std::vector<LoopReport> takeLoops();

private:
  /// What stands at some position of the source.
  struct Site {
    const Function *In = nullptr;
    /// The header of the innermost loop around it, if there is one.
    const Block *Loop = nullptr;
    const Function *Callee = nullptr;
  };

  Place placeOf(SourceLoc Loc) const;
  bool isRecursive(const Function &F) const;
  const Site *mainSite(const Function &F, llvm::ArrayRef<BlockId> Blocks) const;
  void nameMadeLoop(const Site &At, LoopReport &Loop);
  LoopReport &loopAt(SourceLoc Header);
  void record(Way How, SourceLoc Header, const Remark &R, LoopEvent::Kind What,
              bool ByLLVM);
  void recordLLVM(Way How, const Remark &R);

  const Module &Source;
  const SourceManager &Sources;
  std::map<SourceLoc, Site> Sites;
  std::map<Place, LoopReport> Loops;
  llvm::StringMap<LoopReport *> Recursions;
};

} // namespace floey::compare

#endif
