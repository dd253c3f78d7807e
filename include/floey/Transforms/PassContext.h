// What every pass is handed: the module, its analyses, the budgets, and the
// means to report.

#ifndef FLOEY_TRANSFORMS_PASSCONTEXT_H
#define FLOEY_TRANSFORMS_PASSCONTEXT_H

#include "floey/Transforms/Budgets.h"

#include "floey/Analysis/Effects.h"
#include "floey/IR/Repair.h"
#include "floey/IR/TypeFacts.h"
#include "floey/Transforms/Options.h"

#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/StringMap.h"
#include "llvm/ADT/StringSet.h"
#include "llvm/ADT/Twine.h"

#include <array>

namespace floey {

class RangeAnalysis;
class TypeLayouts;

class PassContext {
public:
  PassContext(Module &M, const OptimizerOptions &Options);
  ~PassContext();

  Module &M;
  const OptimizerOptions &Options;
  const Budgets Limits;
  const TypeFacts Types;

  /// Each analysis is made when it is first asked for, and kept until a pass
  /// has changed the code.
  const CallGraph &calls();
  RangeAnalysis &ranges();
  const TypeLayouts &layouts();
  void forgetSnapshots();

  /// This one outlasts changes within functions, which never add effects.
  const EffectAnalysis &effectAnalysis();
  /// Due after functions are renumbered, and worthwhile after they shrink.
  void forgetEffects() { Analysis.reset(); }
  Effects effects(const Function &F, const Decision &D) const {
    return Analysis->of(F, D);
  }
  Effects effects(const Function &F, const Block &B) const {
    return Analysis->ofBlock(F, B);
  }
  const Effects &effects(FunctionId Id) const {
    return Analysis->ofFunction(Id);
  }
  /// Whether \p D is a constructor of cells, or a call that may run one.
  bool buildsCells(const Function &F, const Decision &D) const;
  const ProfitAnalysis &profit() const { return *Profit; }

  /// Adds a control operation that stands for a region (Utils/Regions.h).
  FunctionId addRegion(Function Body);
  /// Removes the regions from \p First on.
  void dropRegions(FunctionId First);
  bool isRegion(const Decision &D) const {
    return D.isCall() && RegionSizes.contains(D.callee());
  }

  /// A region counts as all that it stands for.
  unsigned sizeOf(const Decision &D) const;
  unsigned sizeOf(const Block &B) const;
  unsigned sizeOf(const Function &F, llvm::ArrayRef<BlockId> Blocks) const;
  unsigned sizeOf(const Function &F) const;

  /// The same for ProfitAnalysis::timeOf().
  unsigned timeOf(const Function &F, const Decision &D) const;

  /// As in IR/Repair.h, with these sizes.
  std::optional<unsigned> makeReducible(Function &F, unsigned Budget) const {
    return floey::makeReducible(F, Budget,
                                [&](const Block &B) { return sizeOf(B); });
  }

  unsigned remaining(Growth Pool) const {
    return Pools[static_cast<unsigned>(Pool)];
  }
  /// Takes \p Nodes from a pool, if it has them.
  bool spend(Growth Pool, unsigned Nodes);
  /// The same, from the pool for loops and from the share of the source loop
  /// that \p Header stands for. A small gain gets only part of that share.
  bool spendOnLoop(const Block &Header, unsigned Nodes, bool GainsLittle);

  void count(llvm::StringRef Rewrite, unsigned Times = 1);
  void printStatistics(llvm::raw_ostream &OS) const;

  /// Reports "<what D is> <Happened>", once however many copies D has.
  void remark(Remark::Kind Outcome, llvm::StringRef Pass, const Function &F,
              const Decision &D, const llvm::Twine &Happened,
              SourceLoc Loop = {});
  void remark(Remark::Kind Outcome, llvm::StringRef Pass, SourceLoc Loc,
              const llvm::Twine &Message, SourceLoc Loop = {});

private:
  std::string describe(const Function &F, const Decision &D) const;
  bool buildsCells(const Function &F) const;

  std::optional<EffectAnalysis> Analysis;
  std::unique_ptr<ProfitAnalysis> Profit;
  /// By function.
  std::vector<bool> BuildsCells;
  std::optional<CallGraph> Calls;
  std::unique_ptr<RangeAnalysis> Ranges;
  std::unique_ptr<TypeLayouts> Layouts;
  llvm::DenseMap<FunctionId, unsigned> RegionSizes;
  std::array<unsigned, NumGrowthPools> Pools{};
  llvm::DenseMap<SourceLoopId, unsigned> SpentOnLoop;
  llvm::StringMap<unsigned> Counts;
  llvm::StringSet<> Reported;
};

} // namespace floey

#endif
