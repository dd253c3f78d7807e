// Without its tests, a piece often allows a proof or a guard that the loop did
// not. Its guard needs no second copy: the borders' code has every check.

#include "../Proofs.h"
#include "Plan.h"

using namespace floey;
using namespace floey::splitting;

namespace {

struct Guarded {
  BlockId Header;
  std::vector<Guard> Guards;
  Proofs Found;
};

class GuardFinder : public RangeObserver {
public:
  GuardFinder(RangeRegion &Whole, const BlockMap &Pieces)
      : Whole(Whole), Symbols(Whole.State.Symbols), Pieces(Pieces) {}
  void beforeLoop(BlockId Header) override;

  std::vector<Guarded> Chosen;

private:
  bool removesCheck(const Proofs &Found) const;

  RangeRegion &Whole;
  const SymbolTable &Symbols;
  const BlockMap &Pieces;
};

} // namespace

bool GuardFinder::removesCheck(const Proofs &Found) const {
  for (const auto &[Id, Proved] : Found)
    for (auto [C, D] : llvm::zip_equal(Proved.Run, Symbols.F.Blocks[Id].Run))
      if (numChecks(D, C) < numChecks(D, D.Claimed))
        return true;
  return false;
}

void GuardFinder::beforeLoop(BlockId Header) {
  if (!Pieces.contains(Header))
    return;
  const Facts::Mark Unguarded = Whole.State.Known.mark();
  Guarded Made = {
      Header,
      assumeGuards(
          Whole.State,
          guessPreconditions(
              Whole, Header,
              [&](BlockId Id, unsigned Decision, unsigned Index) {
                return !Symbols.F.Blocks[Id].Run[Decision].Claimed.isInBounds(
                    Index);
              }),
          /*BoundAll=*/true),
      Proofs()};
  if (!Made.Guards.empty()) {
    RangeRegion Loop(Whole, Header, /*IsOptimistic=*/false);
    solveLoops(Loop);
    Made.Found = findProofs(Loop);
    if (removesCheck(Made.Found))
      Chosen.push_back(std::move(Made));
  }
  Whole.State.Known.restore(Unguarded);
}

void splitting::provePieces(Module &M, Function &F, RangeRegion &Whole,
                            const BlockMap &Pieces) {
  for (const auto &[Id, Found] : findProofs(Whole))
    applyProofs(F, F.Blocks[Id], Found);
  GuardFinder Finder(Whole, Pieces);
  Whole.walk(Finder);

  DimensionReads Reads;
  for (const auto &[Header, Guards, Found] : Finder.Chosen) {
    for (const auto &[Id, Proved] : Found)
      applyProofs(F, F.Blocks[Id], Proved);
    const BlockId Preheader = preheaderOf(Whole.State.Symbols.Flow, Header);
    const SourceLoc Loc = F.Blocks[Header].Loc;
    auto ArmLike = [&](BlockId Id) {
      return F.addBlock({.End = F.Blocks[Id].End, .Loc = Loc});
    };
    const Arm Enter = {.Value = 1,
                       .Target = ArmLike(Preheader),
                       .IsLikely = true},
              Skip = {.Value = 0, .Target = ArmLike(Pieces.at(Header))};
    const Atom Holds =
        emitGuards(M, F, Guards, F.Blocks[Preheader].Run, Reads, Loc);
    F.Blocks[Preheader].End =
        BlockEnd::branch({{Opcode::Case}, {Holds}, NoId, Loc}, {Enter, Skip});
  }
  for (Block &B : F.Blocks)
    insertReads(B, Reads);
}
