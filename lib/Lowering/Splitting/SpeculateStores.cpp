// A piece is made for the sake of vector code, and few processors can store
// just some lanes. So a store that one arm makes to an element that the trip
// has loaded is made on both:
//
//   old <- a[i].                        old <- a[i].
//   case x < old of               =>    case x < old of
//   [ True. a[i] <- x. exit l           [True. exit l(x) | False. exit l(old)]
//   | False. exit l ]                   entry l(new) { a[i] <- new ...

#include "Plan.h"

using namespace floey;

/// The load in \p B of the element of \p Store, if no store follows it there.
static const Decision *findLoad(const Block &B, const Decision &Store) {
  for (const Decision &D : llvm::reverse(B.Run)) {
    if (D.isStore())
      break;
    if (D.isLoad() && AliasAnalysis::mustAlias(D, Store))
      return &D;
  }
  return nullptr;
}

static bool hasStore(const Block &B) {
  return llvm::any_of(B.Run, [](const Decision &D) { return D.isStore(); });
}

/// Of the test that ends \p B. The baseline of x86-64 takes a dozen
/// instructions to compare vectors of 64-bit integers.
static bool isWideComparison(const Module &M, const Function &F,
                             const Block &B) {
  return llvm::any_of(B.Run, [&](const Decision &D) {
    return D.Result != NoId &&
           Atom::ofVariable(D.Result) == B.End.Test.Args[0] &&
           D.Op.Code == Opcode::Primitive && !D.Args.empty() &&
           M.typeOf(F, D.Args[0]) == IntType && !D.Claimed.Fits32;
  });
}

/// \p Storing and \p Other are the two arms of \p Test.
static void speculate(Function &F, const FlowGraph &Flow, BlockId Test,
                      Block &Storing, Block &Other) {
  auto IsOnElements = [](const Decision &D) { return D.isAccess(); };
  auto Last = llvm::find_if(llvm::reverse(Storing.Run), IsOnElements);
  if (Last == Storing.Run.rend() || !Last->isStore() || hasStore(Other) ||
      !Storing.End.isExit() || !Other.End.isExit())
    return;
  const BlockId Join = Storing.End.Target;
  const Decision *Load = findLoad(F.Blocks[Test], *Last);
  if (!Load || !hasRange(F.Variables[Load->Result].Type) ||
      Other.End.Target != Join || Flow.predecessors(Join).size() != 2 ||
      Flow.isLoopHeader(Join) ||
      // What follows the store must not fail before it.
      std::any_of(Storing.Run.rbegin(), Last, [](const Decision &D) {
        return D.Op.Code == Opcode::Primitive &&
               primitiveInfo(D.Op.primitive()).Behaviour !=
                   PrimitiveBehaviour::Pure;
      }))
    return;

  Decision Store = *Last;
  Storing.Run.erase(std::next(Last).base());
  Storing.End.Test.Args.push_back(Store.Args.back());
  Other.End.Test.Args.push_back(Atom::ofVariable(Load->Result));
  const VarId Stored = F.addVariable({.Type = F.Variables[Load->Result].Type});
  F.Blocks[Join].Params.push_back(Stored);
  Store.Args.back() = Atom::ofVariable(Stored);
  Store.Claimed = Load->Claimed;
  F.Blocks[Join].Run.insert(F.Blocks[Join].Run.begin(), Store);
}

void splitting::speculateStores(const Module &M, Function &F,
                                const BlockMap &Pieces) {
  // C may lend memory that is only for reading, or run on several threads.
  if (llvm::any_of(M.Functions, [](const Function &Each) {
        return Each.Link == Linkage::Export;
      }))
    return;
  const FlowGraph Flow(F);
  for (BlockId Id : Flow.order()) {
    const BlockEnd &End = F.Blocks[Id].End;
    if (!Pieces.contains(Flow.loopOf(Id)) || !End.isCase() ||
        End.Arms.size() != 2 || isWideComparison(M, F, F.Blocks[Id]))
      continue;
    Block &First = F.Blocks[End.Arms[0].Target],
          &Second = F.Blocks[End.Arms[1].Target];
    speculate(F, Flow, Id, First, Second);
    speculate(F, Flow, Id, Second, First);
  }
}
