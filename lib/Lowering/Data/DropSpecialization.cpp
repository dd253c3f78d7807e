// Fuses the release of a matched value with the retains of its fields, so that
// a cell that is not shared hands them over without counting (Perceus's drop
// specialisation):
//
//   Retain(l). Retain(r). Release(node).   =>   Unpack(node, keeping l and r).
//
// It does the same for Open, and drops the counts of a value that is known to
// be an immediate.

#include "FunctionFacts.h"
#include "Passes.h"

using namespace llvm;

namespace floey::data {

/// Removes the retains of \p Whole's fields that end \p Run, and returns the
/// numbers of those fields.
static std::vector<uint32_t> takeRetains(const Context &C, const Function &F,
                                         const FunctionFacts &Facts,
                                         std::vector<Decision> &Run,
                                         VarId Whole, uint32_t Tag) {
  auto First = Run.end();
  while (First != Run.begin() && C.M.is(First[-1].Op, DataOpcode::Retain))
    --First;
  std::vector<uint32_t> Fields;
  auto Take = [&](const Decision &Retain) {
    VarId Var = Retain.Args[0].variable();
    BlockId Arm = Facts.definingBlock(Var);
    // In dead code a value may have been matched as two constructors.
    if (Facts.parent(Var) != Whole || Facts.matchAt(Arm)->Tag != Tag)
      return false;
    ArrayRef<VarId> Siblings = F.Blocks[Arm].Params;
    uint32_t Field = find(Siblings, Var) - Siblings.begin();
    if (is_contained(Fields, Field))
      return false;
    Fields.push_back(Field);
    return true;
  };
  Run.erase(std::remove_if(First, Run.end(), Take), Run.end());
  sort(Fields);
  return Fields;
}

static void specializeBlock(Context &C, Function &F, const FunctionFacts &Facts,
                            BlockId B) {
  std::vector<Decision> Run;
  for (Decision &D : F.Blocks[B].Run) {
    bool IsOpen = C.M.is(D.Op, DataOpcode::Open);
    if (IsOpen || C.M.is(D.Op, DataOpcode::Release)) {
      VarId Var = D.Args[0].variable();
      DataOperation Op = C.M.dataOperation(D.Op);
      std::optional<uint32_t> Tag = IsOpen ? Op.Tag : Facts.knownTag(B, Var);
      if (Tag && C.layout(Op.Type).isImmediate(*Tag))
        continue;
      if (Tag) {
        Op.Code = IsOpen ? DataOpcode::Open : DataOpcode::Unpack;
        Op.Tag = *Tag;
        Op.Fields = takeRetains(C, F, Facts, Run, Var, *Tag);
        // With nothing to hand over, the type's shared release is smaller.
        if (!Op.Fields.empty())
          D.Op = C.M.getOperation(Op);
      }
    }
    Run.push_back(std::move(D));
  }
  // Last, because a retain that is fused costs nothing either.
  erase_if(Run, [&](const Decision &D) {
    if (!C.M.is(D.Op, DataOpcode::Retain))
      return false;
    VarId Var = D.Args[0].variable();
    std::optional<uint32_t> Tag = Facts.knownTag(B, Var);
    return Tag && C.layoutOf(F, Var).isImmediate(*Tag);
  });
  F.Blocks[B].Run = std::move(Run);
}

void specializeDrops(Context &C, FunctionId Id) {
  Function &F = C.M.Functions[Id];
  FunctionFacts Facts(C, F);
  for (BlockId B : Facts.Flow.order())
    specializeBlock(C, F, Facts, B);
}

} // namespace floey::data
