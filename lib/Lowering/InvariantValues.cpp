#include "InvariantValues.h"

#include "floey/Analysis/Aliases.h"
#include "floey/IR/Edit.h"

using namespace floey;

/// Each step to a value takes a level of recursion.
static constexpr unsigned MostSteps = 8;

/// Whether \p D loads a fixed element of a declared array, as it does for a
/// global variable of C.
static bool loadsVariable(const Module &M, const Decision &D) {
  const Array *Declared = D.isLoad() ? M.declaration(D.array()) : nullptr;
  return Declared &&
         llvm::all_of(llvm::zip_equal(D.indices(), Declared->Dimensions),
                      [&](auto Pair) {
                        const auto [Index, Size] = Pair;
                        return Index.isConstant() && Size.isConstant() &&
                               M.constant(Index).Bits >= 0 &&
                               M.constant(Index).Bits < M.constant(Size).Bits;
                      });
}

static bool cannotFail(const Module &M, const Decision &D) {
  if (D.Op.Code != Opcode::Primitive)
    return D.Op.Code == Opcode::Copy || D.Op.Code == Opcode::Dimension;
  if (isDivision(D.Op.primitive()))
    return D.Args[1].isConstant() && M.constant(D.Args[1]).Bits != 0;
  return primitiveInfo(D.Op.primitive()).Behaviour == PrimitiveBehaviour::Pure;
}

InvariantValues::InvariantValues(const Module &M, const Function &F,
                                 const FlowGraph &Flow, BlockId Header) {
  ArraySet Written;
  for (BlockId Id : Flow.loopBlocks(Header))
    forEachNode(F.Blocks[Id], [&](const Decision &D) {
      if (D.isCall() || D.Op.is(Primitive::Libc))
        Written.insertAll();
      else if (D.isStore() || D.Op.is(Primitive::Fill) ||
               D.Op.is(Primitive::CopyElements))
        Written.merge(AliasAnalysis::storageOf(M, F, D.Args[0]));
    });

  for (BlockId Id : Flow.loopBlocks(Header)) {
    BoundInside.insert(F.Blocks[Id].Params.begin(), F.Blocks[Id].Params.end());
    for (const Decision &D : F.Blocks[Id].Run) {
      if (D.Result == NoId)
        continue;
      BoundInside.insert(D.Result);
      if (F.Variables[D.Result].Type != IntType ||
          !llvm::all_of(D.Args, [&](Atom A) { return contains(A); }) ||
          !(loadsVariable(M, D) ? !Written.contains(M.namedBy(D))
                                : cannotFail(M, D)))
        continue;
      unsigned Steps = 1;
      for (Atom A : D.Args)
        if (isBoundInside(A))
          Steps = std::max(Steps, Found.at(A.variable()).Steps + 1);
      if (Steps <= MostSteps)
        Found.insert({D.Result, {D, Steps}});
    }
  }
}

Atom InvariantValues::computeEarly(Atom A, Function &F,
                                   std::vector<Decision> &Run) {
  if (!isBoundInside(A))
    return A;
  Value &Wanted = Found.find(A.variable())->second;
  if (Wanted.Early.isValid())
    return Wanted.Early;
  Decision D = Wanted.Made;
  for (Atom &Operand : D.Args)
    Operand = computeEarly(Operand, F, Run);
  D.Result = F.addVariable({.Type = IntType, .Loc = D.Loc});
  D.Claimed = {.InBounds = D.Claimed.InBounds};
  Run.push_back(D);
  return Wanted.Early = Atom::ofVariable(D.Result);
}
