// The instructions that only lowered code has.

#include "Claims.h"
#include "Machine.h"

#include "floey/Basic/SourceManager.h"
#include "floey/IR/Intrinsics.h"

#include "llvm/ADT/STLExtras.h"

using namespace llvm;

namespace floey::interpreter {

static Value distance(View From, View To) {
  return From.Storage == To.Storage
             ? static_cast<Value>(To.Offset - From.Offset)
             : MaxLength;
}

bool Machine::runLowered(const Instruction &I, ArrayRef<Value> Args) {
  switch (I.Does) {
  case Action::Logic:
    Frame[I.Top] = static_cast<Opcode>(I.Id) == Opcode::And ? Args[0] & Args[1]
                                                            : Args[0] | Args[1];
    return true;
  case Action::Intrinsic: {
    const auto Which = static_cast<IntrinsicId>(I.Id);
    const std::optional<Value> Result =
        Which == IntrinsicId::Distance ? distance(view(Args[0]), view(Args[1]))
                                       : evaluateIntrinsic(Which, Args);
    Frame[I.Top] = Result.value_or(0);
    return Result || passes(I.Loc, "a wide quotient does not fit 64 bits");
  }
  case Action::Data: {
    const DataOperation &Op = M.dataOperation({Opcode::Data, I.Id});
    const auto &Constructors = M.Types[Op.Type].Constructors;
    const size_t NumFields =
        Constructors.empty() ? 0 : Constructors[Op.Tag].Fields.size();
    if (!makeRoom(I, NumFields + 2))
      return false;
    Frame[I.Top] = Counted->run(Op, operands(I));
    return isCountedRightly(I.Loc);
  }
  case Action::Lend: {
    if (!makeRoom(I, Heap::ViewFields))
      return false;
    View Lent = view(operands(I)[0]);
    Lent.IsLent = true;
    Frame[I.Top] = Cells.makeView(Lent);
    return true;
  }
  case Action::CheckClaims: {
    const Decision &D = *Code.Claiming[I.Id];
    if (D.isAccess())
      return passes(I.Loc,
                    checkIndices(D, sequence(I, Args[0]), Args.drop_front()));
    if (D.Op.is(Primitive::Slice))
      return passes(I.Loc, checkSlice(D, view(Args[0]), Args[1], Args[2]));
    return makesArray(D.Op.primitive()) ||
           passes(I.Loc, checkClaims(M, D, I.Type, Args));
  }
  case Action::CheckStorage:
    return passes(I.Loc, checkStorage(Code.Storages[I.Id], Args[0]));
  case Action::CheckAlive:
    return areAlive(I, Args);
  case Action::CheckAliases:
    Counted->checkAliases(Cells.view(Args[0]), M.AliasSets[AliasSetId(I.Id)]);
    return isCountedRightly(I.Loc);
  case Action::LeaveFrame:
    for (; !InFrames.empty() && InFrames.back().Frame == Frame - Stack.data();
         InFrames.pop_back())
      InFrames.back().Storage->HasExpired = true;
    return true;
  case Action::CheckTag:
    return (Code.HasCells[I.Type] ? Cells.tag(Args[0]) : Args[0]) == I.Id ||
           passes(I.Loc, "a value lacks its claimed constructor '" +
                             M.Types[I.Type].Constructors[I.Id].Name.str() +
                             "'");
  case Action::StartTrip:
    Trips.start(/*IsFirst=*/I.Id == 0);
    return true;
  case Action::CheckTrip: {
    View Part = sequence(I, Args[0]);
    return narrow(I, Part, Args.drop_front()) &&
           passes(I.Loc, Trips.check(Part.data(), /*IsStore=*/I.Id == 1));
  }
  default:
    llvm_unreachable("the action is not a lowered one");
  }
}

bool Machine::areAlive(const Instruction &I, ArrayRef<Value> Args) {
  for (auto [K, V] : enumerate(Args))
    Counted->checkAlive(Code.OperandTypes[I.FirstOperand + K], V);
  return isCountedRightly(I.Loc);
}

void Machine::placeInFrame(const Instruction &I, Allocation &Made) {
  const ptrdiff_t Here = Frame - Stack.data();
  for (ArrayInFrame &Earlier : reverse(InFrames)) {
    if (Earlier.Frame != Here)
      break;
    if (Earlier.MadeBy == &I) {
      std::exchange(Earlier.Storage, &Made)->HasExpired = true;
      return;
    }
  }
  InFrames.push_back({Here, &I, &Made});
}

void Machine::releaseAll(Value V) {
  Counted->release(M.Functions[M.Main].resultType(), V);
  for (auto [Id, A] : M.Arrays.entries())
    if (A.Owner == NoId)
      Counted->releaseElements(View::ofAll(*Arrays[Id].back()));
  Counted->checkNoLeaks();
  isCountedRightly({});
}

bool Machine::passes(SourceLoc Loc, const std::string &Fault) {
  if (Fault.empty())
    return true;
  const std::string Where = Loc.isValid() ? Sources.describe(Loc) + ": " : "";
  Streams.writeError(Where + "internal error: " + Fault + "\n");
  return end(Ending::FalseClaim, FalseClaimStatus);
}

} // namespace floey::interpreter
