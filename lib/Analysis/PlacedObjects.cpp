#include "floey/Analysis/PlacedObjects.h"

#include "floey/IR/CheckedMemory.h"
#include "floey/Runtime/Pointers.h"

#include "llvm/ADT/STLExtras.h"

using namespace floey;

/// How deep in calls a placement is found.
static constexpr unsigned MostDepth = 2;

static bool notePlacement(const Module &M, const Decision &D,
                          std::vector<uint64_t> &Placed) {
  if (!D.Op.is(Primitive::PlaceObject) || !D.Args[0].isConstant() ||
      !D.Args[1].isConstant())
    return false;
  const uint64_t Start = floeyStartOf(M.constant(D.Args[0]).Bits),
                 Size = M.constant(D.Args[1]).Bits;
  // A placement that fails ends the program, so it need only keep the order.
  if (Size > UINT32_MAX || (!Placed.empty() && Placed.back() >> 32 >= Start))
    return false;
  Placed.push_back(Start << 32 | Size);
  return true;
}

/// Follows the run that \p F starts with. Tells whether that is all of it.
static bool follow(const Module &M, const Function &F, unsigned Depth,
                   std::vector<uint64_t> &Placed) {
  const Block &Start = F.Blocks[StartBlock];
  for (const Decision &D : Start.Run) {
    if (usesCheckedMemory(D.Op) && !notePlacement(M, D, Placed))
      return false;
    if (D.isCall() && (Depth == MostDepth ||
                       !follow(M, M.Functions[D.callee()], Depth + 1, Placed)))
      return false;
  }
  return Start.End.isLeave();
}

std::vector<uint64_t> floey::findPlacedObjects(const Module &M) {
  std::vector<uint64_t> Placed;
  if (M.Main != NoId && llvm::none_of(M.Functions, [](const Function &F) {
        return F.Link == Linkage::Export;
      }))
    follow(M, M.Functions[M.Main], 0, Placed);
  return Placed;
}
