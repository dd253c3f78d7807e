// Lets an entry or a function build in a cell that died before it was reached,
// though each way in may have a different one, or none. One that allocates a
// cell of some size on every path takes a blank as a further parameter instead:
//
//   fun balance(l, k, r) {             fun balance(l, k, r, blank) {
//     ... return Node(l, k, r) }  =>     ... return Reuse(blank, l, k, r) }
//   balance(l, k, r)                   blank <- Allocate. balance(l, k, r,
//   blank)
//
// Reuse then treats the Allocate as it does a constructor, and failing that it
// may move on up. No path allocates more than it did.

#include "FunctionFacts.h"
#include "Passes.h"

#include "llvm/ADT/SetVector.h"

using namespace llvm;

namespace floey::data {

/// How many sizes of cell are tried, how many blanks an entry may take, and how
/// many blocks are searched for each.
constexpr unsigned MostSizes = 4, MostBlanks = 4, MostBlocksSearched = 200;

using Sizes = SmallSetVector<uint32_t, MostSizes>;

static uint32_t allocatedSize(const Context &C, const Function &F,
                              const Decision &D) {
  std::optional<DataOperation> Made = C.allocation(F, D);
  return Made ? C.Layouts.cellSize(*Made) : 0;
}

static Sizes allocatedSizes(const Context &C, const Function &F,
                            const FlowGraph &Flow) {
  Sizes Found;
  for (BlockId B : Flow.order())
    for (const Decision &D : F.Blocks[B].Run)
      if (uint32_t Size = allocatedSize(C, F, D);
          Size && Found.size() < MostSizes)
        Found.insert(Size);
  return Found;
}

/// The first allocation of \p Size on each path from \p Root. None, if a path
/// returns, loops or is joined from elsewhere before it has one.
static SmallVector<Decision *>
findFirstAllocations(const Context &C, Function &F, const FlowGraph &Flow,
                     BlockId Root, uint32_t Size) {
  SmallVector<Decision *> Firsts;
  SmallDenseMap<BlockId, unsigned> Arrivals;
  SmallVector<BlockId> Work = {Root};
  for (unsigned Searched = 0; !Work.empty(); ++Searched) {
    Block &B = F.Blocks[Work.pop_back_val()];
    auto First = find_if(B.Run, [&](const Decision &D) {
      return allocatedSize(C, F, D) == Size;
    });
    if (First != B.Run.end()) {
      Firsts.push_back(&*First);
      continue;
    }
    if (B.End.isLeave() || Searched >= MostBlocksSearched)
      return {};
    for (unsigned I = 0; I < B.End.numSuccessors(); ++I) {
      BlockId Next = B.End.successor(I);
      if (++Arrivals[Next] == Flow.predecessors(Next).size()) {
        Arrivals.erase(Next);
        Work.push_back(Next);
      }
    }
  }
  return Arrivals.empty() ? Firsts : SmallVector<Decision *>();
}

static void buildIn(Context &C, const Function &F, Atom Blank, Decision &D) {
  if (D.Op.Code == Opcode::Construct)
    D.Op = C.M.getOperation(
        {DataOpcode::Reuse, F.Variables[D.Result].Type, D.Op.Id});
  else
    D.Op = {Opcode::Copy};
  D.Args.insert(D.Args.begin(), Blank);
}

/// Gives \p Root a parameter for a blank of \p Size, if it is sure to need one,
/// and returns the Allocate that makes such a blank.
static std::optional<Decision> takeBlank(Context &C, Function &F,
                                         const FlowGraph &Flow, BlockId Root,
                                         uint32_t Size) {
  SmallVector<Decision *> Firsts = findFirstAllocations(C, F, Flow, Root, Size);
  if (Firsts.empty())
    return std::nullopt;
  Decision Allocate =
      C.lowered(*C.allocation(F, *Firsts.front()), {}, Firsts.front()->Loc);
  VarId Blank = C.addAddress(F);
  F.Blocks[Root].Params.push_back(Blank);
  for (Decision *D : Firsts) {
    C.retractRemarks(D->Result);
    buildIn(C, F, Atom::ofVariable(Blank), *D);
  }
  return Allocate;
}

/// Appends \p Allocate to \p Run, and its blank to the arguments of \p User.
static void supplyBlank(const Context &C, Function &F, Decision Allocate,
                        std::vector<Decision> &Run, Decision &User) {
  Allocate.Result = C.addAddress(F);
  User.Args.push_back(Atom::ofVariable(Allocate.Result));
  Run.push_back(std::move(Allocate));
}

void takeBlanksAtEntries(Context &C, FunctionId Id) {
  Function &F = C.M.Functions[Id];
  FunctionFacts Facts(C, F);
  const FlowGraph &Flow = Facts.Flow;
  // Only a match can give a cell.
  Sizes Matched;
  for (BlockId B : Flow.order())
    if (const std::optional<Match> &M = Facts.matchAt(B))
      Matched.insert(C.layoutOf(F, M->Value).Constructors[M->Tag].CellSize);
  Sizes Useful = allocatedSizes(C, F, Flow);
  Useful.remove_if([&](uint32_t Size) { return !Matched.contains(Size); });

  for (BlockId Label : reverse(Flow.order())) {
    if (Flow.predecessors(Label).size() < 2)
      continue;
    for (uint32_t Size : Useful) {
      for (unsigned I = 0; I < MostBlanks; ++I) {
        std::optional<Decision> Allocate = takeBlank(C, F, Flow, Label, Size);
        if (!Allocate)
          break;
        for (BlockId B : Flow.predecessors(Label))
          supplyBlank(C, F, *Allocate, F.Blocks[B].Run, F.Blocks[B].End.Test);
      }
    }
  }
}

void takeBlankFromCallers(Context &C, FunctionId Id) {
  Function &F = C.M.Functions[Id];
  if (F.IsControl || Id == C.M.Main || C.Calls.isRecursive(Id) ||
      !C.layout(F.resultType()).IsCounted)
    return;
  FlowGraph Flow(F);
  for (uint32_t Size : allocatedSizes(C, F, Flow))
    if (!C.WantedBlanks[Id])
      C.WantedBlanks[Id] = takeBlank(C, F, Flow, StartBlock, Size);
}

void allocateForCallees(Context &C, FunctionId Id) {
  Function &F = C.M.Functions[Id];
  FlowGraph Flow(F);
  for (BlockId B : Flow.order()) {
    std::vector<Decision> Run;
    for (Decision &D : F.Blocks[B].Run) {
      if (D.isCall() && C.WantedBlanks[D.callee()]) {
        supplyBlank(C, F, *C.WantedBlanks[D.callee()], Run, D);
        Run.back().Loc = D.Loc;
      }
      Run.push_back(std::move(D));
    }
    F.Blocks[B].Run = std::move(Run);
  }
}

} // namespace floey::data
