// Lets a function build in a cell that died in its caller. A function that
// allocates a cell of some size on every path takes a blank as a further
// parameter instead:
//
//   fun balance(l, k, r) {             fun balance(l, k, r, blank) {
//     ... return Node(l, k, r) }  =>     ... return Reuse(blank, l, k, r) }
//   balance(l, k, r)                   blank <- Allocate. balance(l, k, r,
//   blank)
//
// In the caller, reuse treats Allocate as it does a constructor, and failing
// that it may move on up. No path allocates more than it did.

#include "Passes.h"

#include "llvm/ADT/SetVector.h"

using namespace llvm;

namespace floey::data {

/// How many sizes of cell are tried for one function.
constexpr unsigned MostSizes = 4;

void allocateForCallees(Context &C, FunctionId Id) {
  Function &F = C.M.Functions[Id];
  FlowGraph Flow(F);
  for (BlockId B : Flow.order()) {
    std::vector<Decision> Run;
    for (Decision &D : F.Blocks[B].Run) {
      if (D.Op.Code == Opcode::Call && C.WantedBlanks[D.Op.Id]) {
        VarId Blank = C.addAddress(F);
        Run.push_back(C.lowered(*C.WantedBlanks[D.Op.Id], {}, D.Loc, Blank));
        D.Args.push_back(Atom::ofVariable(Blank));
      }
      Run.push_back(std::move(D));
    }
    F.Blocks[B].Run = std::move(Run);
  }
}

/// The first allocation of \p Size on each path; none unless every path that
/// returns has one, outside of loops.
static SmallVector<Decision *> findFirstAllocations(const Context &C,
                                                    Function &F,
                                                    const FlowGraph &Flow,
                                                    uint32_t Size) {
  SmallVector<Decision *> Firsts;
  std::vector<std::optional<bool>> HasAllocated(F.Blocks.size());
  HasAllocated[StartBlock] = false;
  for (BlockId B : Flow.order()) {
    Block &Body = F.Blocks[B];
    bool Done = *HasAllocated[B];
    for (Decision &D : Body.Run) {
      std::optional<DataOperation> Made = C.allocation(F, D);
      if (Made && C.Plan.cellSize(*Made) == Size && !std::exchange(Done, true))
        Firsts.push_back(&D);
    }
    if (Body.End.isLeave() && !Done)
      return {};
    for (unsigned I = 0; I < Body.End.numSuccessors(); ++I)
      if (std::exchange(HasAllocated[Body.End.successor(I)], Done) == !Done)
        return {};
  }
  return Firsts;
}

static void buildIn(Context &C, const Function &F, Atom Blank, Decision &D) {
  if (D.Op.Code == Opcode::Construct)
    D.Op =
        C.Plan.intern({DataOpcode::Reuse, F.Variables[D.Result].Type, D.Op.Id});
  else
    D.Op = {Opcode::Copy};
  D.Args.insert(D.Args.begin(), Blank);
}

void takeBlankFromCallers(Context &C, FunctionId Id) {
  Function &F = C.M.Functions[Id];
  if (F.IsControl || Id == C.M.Main || C.Calls.isRecursive(Id) ||
      !C.layout(F.resultType()).IsCounted)
    return;
  FlowGraph Flow(F);
  SmallSetVector<uint32_t, MostSizes> Sizes;
  for (BlockId B : Flow.order())
    for (const Decision &D : F.Blocks[B].Run)
      if (auto Made = C.allocation(F, D); Made && Sizes.size() < MostSizes)
        Sizes.insert(C.Plan.cellSize(*Made));

  for (uint32_t Size : Sizes) {
    SmallVector<Decision *> Firsts = findFirstAllocations(C, F, Flow, Size);
    if (Firsts.empty())
      continue;
    C.WantedBlanks[Id] = C.allocation(F, *Firsts.front());
    VarId Blank = C.addAddress(F);
    F.Blocks[StartBlock].Params.push_back(Blank);
    for (Decision *D : Firsts) {
      C.retractRemarks(D->Result);
      buildIn(C, F, Atom::ofVariable(Blank), *D);
    }
    return;
  }
}

} // namespace floey::data
