// Takes each data pass through the functions that hold counted data.

#include "Passes.h"

#include "floey/Transforms/Passes.h"

using namespace floey;
using namespace llvm;

/// Storing a constant releases what the element held, with no variable in play.
static bool needsCounts(const data::Context &C, const Function &F) {
  auto IsCounted = [&](const Variable &Var) {
    return C.layout(Var.Type).IsCounted;
  };
  auto StoresCounted = [&](const Decision &D) {
    return D.isStore() && C.layout(C.M.shapeOf(F, D.array()).Element).IsCounted;
  };
  return !F.isExtern() && (any_of(F.Variables, IsCounted) ||
                           any_of(FlowGraph(F).order(), [&](BlockId B) {
                             return any_of(F.Blocks[B].Run, StoresCounted);
                           }));
}

/// Callees come first. \p All takes in the functions without counted variables.
static bool
forEachGroup(PassContext &Context,
             function_ref<void(data::Context &, ArrayRef<FunctionId>)> Run,
             bool All = false) {
  if (none_of(Context.layouts(), std::mem_fn(&TypeLayout::IsCounted)))
    return false;
  data::Context C(Context);
  for (SmallVector<FunctionId, 1> Group : C.Calls.groups()) {
    erase_if(Group, [&](FunctionId Id) {
      return !All && !needsCounts(C, C.M.Functions[Id]);
    });
    Run(C, Group);
    C.sendRemarks();
  }
  return true;
}

static bool forEachFunction(PassContext &Context,
                            function_ref<void(data::Context &, FunctionId)> Run,
                            bool All = false) {
  auto OnGroup = [&](data::Context &C, ArrayRef<FunctionId> Group) {
    for (FunctionId Id : Group)
      Run(C, Id);
  };
  return forEachGroup(Context, OnGroup, All);
}

bool floey::bindDroppedResults(PassContext &Context) {
  return forEachFunction(Context, data::bindDroppedResults, /*All=*/true);
}

bool floey::removeCountedCopies(PassContext &Context) {
  return forEachFunction(Context, data::removeCopies);
}

bool floey::makeConstantsStatic(PassContext &Context) {
  return forEachFunction(Context, data::makeConstantsStatic);
}

bool floey::moveOutOfArrays(PassContext &Context) {
  return forEachFunction(Context, data::moveOutOfArrays);
}

bool floey::restoreMatches(PassContext &Context) {
  return forEachFunction(Context, data::restoreMatches);
}

bool floey::loopUnderConstructors(PassContext &Context) {
  return forEachFunction(Context, data::loopUnderConstructors);
}

bool floey::reuseCells(PassContext &Context) {
  return forEachFunction(Context, [](data::Context &C, FunctionId Id) {
    data::allocateForCallees(C, Id);
    data::reuseCells(C, Id, /*Explain=*/false);
    data::takeBlanksAtEntries(C, Id);
    data::reuseCells(C, Id, /*Explain=*/true);
    data::takeBlankFromCallers(C, Id);
  });
}

bool floey::placeCounts(PassContext &Context) {
  const bool Optimize = Context.Options.Level > 0;
  Context.M.HasCounts = true;
  return forEachGroup(Context,
                      [&](data::Context &C, ArrayRef<FunctionId> Group) {
                        if (Optimize)
                          data::inferBorrowing(C, Group);
                        for (FunctionId Id : Group)
                          data::placeCounts(C, Id, Optimize);
                      });
}

bool floey::specializeDrops(PassContext &Context) {
  return forEachFunction(Context, data::specializeDrops);
}
