// Makes one entry of code that stands twice, as the other passes leave it:
//
//   [ A. print(x). return x + 1            [ A. exit e
//   | B. return 0                     =>   | B. return 0
//   | C. print(x). return x + 1 ]          | C. exit e ]
//                                          entry e { print(x). return x + 1 }
//
// Two blocks are equal if they, and all that they dominate, differ only in the
// names that they bind. A hash of all that can follow a block finds the pairs.

#include "Utils/InPlaceUpdates.h"
#include "floey/IR/Edit.h"
#include "floey/IR/Repair.h"
#include "floey/Transforms/Passes.h"

#include "llvm/ADT/Hashing.h"
#include "llvm/ADT/STLExtras.h"

using namespace floey;
using namespace llvm;

/// Smaller code is no longer than the jump to it and the entry's header.
static constexpr unsigned SmallestShared = 3;
/// How many earlier blocks with its hash a block is compared with.
static constexpr size_t MostComparisons = 4;

namespace {

class Sharer {
public:
  Sharer(Function &F, PassContext &Context)
      : F(F), Context(Context), Graph(F), Updates(Context, F, &Graph),
        Hashes(F.Blocks.size()), Sizes(F.Blocks.size()),
        Fuel(64 * F.Blocks.size()) {}
  unsigned run();

private:
  void hashBlocks();
  bool sameDecision(const Decision &A, const Decision &B);
  bool pairUp(VarId A, VarId B);
  bool sameBlock(BlockId A, BlockId B);
  bool areEqual(BlockId A, BlockId B);

  Function &F;
  PassContext &Context;
  FlowGraph Graph;
  InPlaceUpdates Updates;
  std::vector<size_t> Hashes;
  /// By block, of all that it dominates.
  std::vector<unsigned> Sizes;
  size_t Fuel;
  DenseMap<VarId, VarId> Partners;
};

} // namespace

void Sharer::hashBlocks() {
  std::vector<size_t> OfVariable(F.Variables.size());
  for (BlockId Id : Graph.order()) {
    const Block &B = F.Blocks[Id];
    for (auto [Index, Param] : enumerate(B.Params))
      OfVariable[Param] = hash_combine(Index, F.Variables[Param].Type);
    forEachNode(B, [&](const Decision &D) {
      size_t Hash = hash_combine(D.Op.Code, D.Op.Id);
      for (Atom A : D.Args)
        Hash = hash_combine(Hash, A.isVariable() ? OfVariable[A.variable()]
                                                 : size_t{A.key()});
      if (D.Result != NoId)
        OfVariable[D.Result] = Hash;
      Hashes[Id] = hash_combine(Hashes[Id], Hash);
    });
  }
  for (BlockId Id : reverse(Graph.order())) {
    const Block &B = F.Blocks[Id];
    forEachTarget(B.End, [&](BlockId To) {
      if (!Graph.isBackEdge(Id, To))
        Hashes[Id] = hash_combine(Hashes[Id], Hashes[To]);
      else if (To != Id)
        Hashes[Id] = hash_combine(Hashes[Id], F.Blocks[To].Params.size());
    });
    Sizes[Id] += Context.sizeOf(B);
    if (Id != StartBlock)
      Sizes[Graph.dominator(Id)] += Sizes[Id];
  }
}

bool Sharer::pairUp(VarId A, VarId B) {
  Partners[A] = B;
  return F.Variables[A].Type == F.Variables[B].Type &&
         F.Variables[A].Aliases == F.Variables[B].Aliases;
}

bool Sharer::sameDecision(const Decision &A, const Decision &B) {
  auto SameAtom = [&](Atom X, Atom Y) {
    auto It = X.isVariable() ? Partners.find(X.variable()) : Partners.end();
    return (It == Partners.end() ? X : Atom::ofVariable(It->second)) == Y;
  };
  return A.Op == B.Op && std::ranges::equal(A.Args, B.Args, SameAtom) &&
         (A.Result == NoId || pairUp(A.Result, B.Result));
}

/// Apart from where they lead.
bool Sharer::sameBlock(BlockId A, BlockId B) {
  const Block &X = F.Blocks[A], &Y = F.Blocks[B];
  auto SameArm = [](const Arm &P, const Arm &Q) {
    return P.IsDefault == Q.IsDefault && (P.IsDefault || P.Value == Q.Value);
  };
  return X.End.Kind == Y.End.Kind &&
         (!X.End.isLeave() || X.End.Branch == Y.End.Branch) &&
         std::ranges::equal(X.End.Arms, Y.End.Arms, SameArm) &&
         std::ranges::equal(X.Params, Y.Params,
                            [&](VarId P, VarId Q) { return pairUp(P, Q); }) &&
         std::ranges::equal(X.Run, Y.Run,
                            [&](const Decision &P, const Decision &Q) {
                              return sameDecision(P, Q);
                            }) &&
         sameDecision(X.End.Test, Y.End.Test);
}

bool Sharer::areEqual(BlockId A, BlockId B) {
  // Within one loop, neither can lead to the other but round it.
  auto Around = [&](BlockId Id) {
    return Graph.isLoopHeader(Id) ? Graph.parentLoop(Id) : Graph.loopOf(Id);
  };
  if (Sizes[A] != Sizes[B] || Around(A) != Around(B) ||
      Updates.lenderFor(A) != Updates.lenderFor(B))
    return false;
  Partners.shrink_and_clear();
  DenseMap<BlockId, BlockId> Twins = {{A, B}};
  SmallVector<std::pair<BlockId, BlockId>, 8> Pairs = {{A, B}};
  for (size_t I = 0; I != Pairs.size(); ++I) {
    auto [X, Y] = Pairs[I];
    if (Fuel == 0 || !sameBlock(X, Y))
      return false;
    --Fuel;
    for (unsigned S = 0; S != F.Blocks[X].End.numSuccessors(); ++S) {
      BlockId ToX = F.Blocks[X].End.successor(S);
      BlockId ToY = F.Blocks[Y].End.successor(S);
      bool IsInside = Graph.dominates(A, ToX);
      if (IsInside != Graph.dominates(B, ToY))
        return false;
      auto [It, IsNew] = Twins.try_emplace(ToX, IsInside ? ToY : ToX);
      if (It->second != ToY)
        return false;
      if (IsNew && IsInside)
        Pairs.push_back({ToX, ToY});
    }
  }
  return true;
}

unsigned Sharer::run() {
  hashBlocks();
  DenseMap<size_t, SmallVector<BlockId, 1>> Earlier;
  std::vector<bool> Gone(F.Blocks.size());
  SmallVector<std::pair<BlockId, BlockId>, 8> Copies;
  for (BlockId B : drop_begin(Graph.order())) {
    Gone[B] = Gone[Graph.dominator(B)];
    if (Gone[B] || Sizes[B] < SmallestShared)
      continue;
    // The top values are DenseMap's own.
    auto &Candidates = Earlier[Hashes[B] / 2];
    for (BlockId Other :
         reverse(ArrayRef(Candidates).take_back(MostComparisons)))
      if (!Gone[B] && areEqual(Other, B)) {
        Gone[B] = true;
        Copies.push_back({B, Other});
      }
    if (!Gone[B])
      Candidates.push_back(B);
  }
  for (auto [Copy, Original] : Copies) {
    Block &B = F.Blocks[Copy];
    B.Run.clear();
    B.End = BlockEnd::exit(Original, atomsOf(B.Params), B.Loc);
  }
  return Copies.size();
}

bool floey::share(Function &F, PassContext &Context) {
  unsigned Shared = Sharer(F, Context).run();
  Context.count("share: copies replaced by exits", Shared);
  if (Shared != 0)
    repair(F);
  return Shared != 0;
}
