// The instructions that only lowered code has.

#include "Claims.h"
#include "Machine.h"

#include "floey/Basic/SourceManager.h"

#include "llvm/Support/FormatVariadic.h"

using namespace llvm;

namespace floey::interpreter {

bool Machine::runLowered(const Instruction &I, ArrayRef<Value> Args) {
  switch (I.Does) {
  case Action::Dimension:
    Frame[I.Top] = Arrays[Args[0]].back().Dimensions[I.Id];
    return true;
  case Action::Logic:
    Frame[I.Top] = static_cast<Opcode>(I.Id) == Opcode::And ? Args[0] & Args[1]
                                                            : Args[0] | Args[1];
    return true;
  case Action::Data: {
    const DataOperation &Op = M.dataOperation({Opcode::Data, I.Id});
    if (!makeRoom(I, M.Types[Op.Type].Constructors[Op.Tag].Fields.size() + 2))
      return false;
    Frame[I.Top] = Counted->run(Op, operands(I));
    return passes(I.Loc, Counted->Fault);
  }
  case Action::CheckClaims: {
    const Decision &D = *Code.Claiming[I.Id];
    return passes(I.Loc, D.isAccess() ? checkIndices(D, Args)
                                      : checkClaims(M, D, I.Type, Args));
  }
  case Action::CheckStorage:
    return passes(I.Loc, checkStorage(Code.Storages[I.Id], Args[0]));
  case Action::CheckAlive:
    for (auto [K, V] : enumerate(Args))
      Counted->checkAlive(Code.OperandTypes[I.FirstOperand + K], V);
    return passes(I.Loc, Counted->Fault);
  case Action::CheckTag:
    return (Code.HasCells[I.Type] ? Cells.tag(Args[0]) : Args[0]) == I.Id ||
           passes(I.Loc, "a value lacks its claimed constructor '" +
                             M.Types[I.Type].Constructors[I.Id].Name.str() +
                             "'");
  default:
    llvm_unreachable("the action is not a lowered one");
  }
}

std::string Machine::checkIndices(const Decision &Access,
                                  ArrayRef<Value> Args) const {
  for (auto [I, Dimension] : enumerate(Arrays[Args[0]].back().Dimensions)) {
    const Value Index = Args[I + 1];
    if (Index >= 0 && Index < Dimension)
      continue;
    // A later index may rely on this one's check.
    if (!Access.Claimed.isInBounds(I))
      break;
    return formatv(
        "the unchecked index {0} is out of range for a dimension of {1}", Index,
        Dimension);
  }
  return {};
}

void Machine::releaseElements(ArrayId Id) {
  const TypeId Element = M.Arrays[Id].Element;
  const Words &Elements = Arrays[Id].back().Elements;
  if (Code.HasCells[Element])
    for (Value V : ArrayRef(Elements.data(), Elements.size()))
      Counted->release(Element, V);
}

void Machine::releaseAll(Value V) {
  Counted->release(M.Functions[M.Main].resultType(), V);
  for (auto [Id, A] : M.Arrays.entries())
    if (A.Owner == NoId)
      releaseElements(Id);
  Counted->checkNoLeaks();
  passes({}, Counted->Fault);
}

bool Machine::passes(SourceLoc Loc, const std::string &Fault) {
  if (Fault.empty())
    return true;
  const std::string Where = Loc.isValid() ? Sources.describe(Loc) + ": " : "";
  Streams.writeError(Where + "internal error: " + Fault + "\n");
  return end(Ending::FalseClaim, FalseClaimStatus);
}

} // namespace floey::interpreter
