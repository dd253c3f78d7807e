#include "InlineBounds.h"

#include "Passes.h"

#include "llvm/Analysis/CFG.h"
#include "llvm/Analysis/InlineAdvisor.h"
#include "llvm/IR/InstrTypes.h"

using namespace llvm;

/// In instructions. A callee of up to CallSize costs no more than its call.
static constexpr unsigned CallSize = 8, LargestCallee = 400,
                          LargestCaller = floey::GiantFunction * 3 / 4;
static constexpr unsigned MostAddedLoops = 32;
/// In functions. After each call that it inlines inside a recursive group, LLVM
/// walks the whole group, and keeps a copy of it.
static constexpr int LargestGroup = 32;

static unsigned countLoops(const Function &F) {
  SmallVector<std::pair<const BasicBlock *, const BasicBlock *>> BackEdges;
  FindFunctionBackedges(F, BackEdges);
  return BackEdges.size();
}

namespace {

class BoundedAdvisor final : public InlineAdvisor {
public:
  BoundedAdvisor(Module &M, FunctionAnalysisManager &FAM, InlineParams Params,
                 InlineContext IC)
      : InlineAdvisor(M, FAM, IC), Usual(M, FAM, Params, IC) {}

  void onPassEntry(LazyCallGraph::SCC *Group) override;

private:
  struct Caller {
    unsigned Size = 0, AddedLoops = 0;
  };

  std::unique_ptr<InlineAdvice> getAdviceImpl(CallBase &Call) override;
  bool takeRoom(const Function &Host, const Function &Callee);

  DefaultInlineAdvisor Usual;
  /// Those that the running pass has inlined into.
  DenseMap<const Function *, Caller> Callers;
  /// The group that it works on, if that is too large.
  DenseSet<const Function *> LargeGroup;
};

} // namespace

void BoundedAdvisor::onPassEntry(LazyCallGraph::SCC *Group) {
  Callers.clear();
  LargeGroup.clear();
  if (Group && Group->size() > LargestGroup)
    for (const LazyCallGraph::Node &Member : *Group)
      LargeGroup.insert(&Member.getFunction());
}

bool BoundedAdvisor::takeRoom(const Function &Host, const Function &Callee) {
  if (LargeGroup.contains(&Callee))
    return false;
  unsigned Size = Callee.getInstructionCount();
  if (Size <= CallSize)
    return true;
  if (Size > LargestCallee)
    return false;
  auto [Entry, IsNew] = Callers.try_emplace(&Host);
  Caller &Now = Entry->second;
  if (IsNew)
    Now.Size = Host.getInstructionCount();
  Caller Next = {Now.Size + Size, Now.AddedLoops + countLoops(Callee)};
  if (Next.Size > LargestCaller || Next.AddedLoops > MostAddedLoops)
    return false;
  Now = Next;
  return true;
}

std::unique_ptr<InlineAdvice> BoundedAdvisor::getAdviceImpl(CallBase &Call) {
  std::unique_ptr<InlineAdvice> Advice = Usual.getAdvice(Call);
  if (!Advice->isInliningRecommended() ||
      Call.hasFnAttr(Attribute::AlwaysInline) ||
      takeRoom(*Call.getCaller(), *Call.getCalledFunction()))
    return Advice;
  Advice->recordUnsuccessfulInlining(
      InlineResult::failure("it would take too long to compile"));
  return std::make_unique<InlineAdvice>(this, Call, getCallerORE(Call),
                                        /*IsInliningRecommended=*/false);
}

template <typename Advisor>
static InlineAdvisor *create(Module &M, FunctionAnalysisManager &FAM,
                             InlineParams Params, InlineContext IC) {
  return new Advisor(M, FAM, Params, IC);
}

// Once a process has had such an advisor, LLVM 19 looks for one in every run.
void floey::adviseInliner(ModuleAnalysisManager &Analyses, bool IsBounded) {
  Analyses.registerPass([IsBounded] {
    return PluginInlineAdvisorAnalysis(
        IsBounded ? create<BoundedAdvisor> : create<DefaultInlineAdvisor>);
  });
}
