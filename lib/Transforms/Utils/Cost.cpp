#include "Utils/Cost.h"

using namespace floey;

static constexpr unsigned CheapCost = 1, LoadCost = 2, TestCost = 4,
                          SlowCost = 20, LoopCost = 200;

static unsigned costOfPrimitive(const PassContext &Context, const Function &F,
                                const Decision &D) {
  const PrimitiveInfo &Info = primitiveInfo(D.Op.primitive());
  if (Info.Behaviour == PrimitiveBehaviour::Pure) {
    bool WalksData = Context.Types.isRecursive(Context.M.typeOf(F, D.Args[0]));
    return WalksData ? LoopCost : CheapCost;
  }
  // What cannot fail can be speculated, however slow it is.
  if (Info.Behaviour == PrimitiveBehaviour::MayFail)
    return Context.effects(F, D).MayFail && !D.Op.is(Primitive::Chr) ? SlowCost
                                                                     : LoadCost;
  return SlowCost;
}

unsigned floey::costOf(const PassContext &Context, const Function &F,
                       const Decision &D) {
  switch (D.Op.Code) {
  case Opcode::Copy:
    return 0;
  case Opcode::Primitive:
    return costOfPrimitive(Context, F, D);
  case Opcode::Construct:
    return Context.Types.isRecursive(F.Variables[D.Result].Type) ? SlowCost
                                                                 : CheapCost;
  case Opcode::Call:
    return Context.effects(D.callee()).MayHang ? LoopCost : SlowCost;
  case Opcode::Case:
    return TestCost;
  default:
    return LoadCost;
  }
}

bool floey::isCheap(const PassContext &Context, const Function &F,
                    const Decision &D) {
  return costOf(Context, F, D) < TestCost;
}

bool floey::takesBoundedTime(const PassContext &Context, const Function &F,
                             const Decision &D) {
  return costOf(Context, F, D) < LoopCost;
}

bool floey::isWorthCopying(const PassContext &Context, const Function &F,
                           const Decision &D) {
  return D.Op.Code != Opcode::Copy &&
         !(Context.Options.BeforeLLVM && isCheap(Context, F, D));
}
