#include "floey/IR/Function.h"

#include "llvm/ADT/STLExtras.h"

using namespace floey;
using namespace llvm;

static BlockEnd makeJump(EndKind Kind, ArrayRef<Atom> Args, SourceLoc Loc) {
  BlockEnd End;
  End.Kind = Kind;
  End.Test.Args.assign(Args.begin(), Args.end());
  End.Test.Loc = Loc;
  return End;
}

BlockEnd BlockEnd::exit(BlockId Label, ArrayRef<Atom> Args, SourceLoc Loc) {
  BlockEnd End = makeJump(EndKind::Exit, Args, Loc);
  End.Target = Label;
  return End;
}

BlockEnd BlockEnd::leave(unsigned Branch, ArrayRef<Atom> Args, SourceLoc Loc) {
  BlockEnd End = makeJump(EndKind::Leave, Args, Loc);
  End.Branch = Branch;
  return End;
}

BlockEnd BlockEnd::branch(Decision Test, ArrayRef<Arm> Arms) {
  BlockEnd End;
  End.Kind = EndKind::Branch;
  End.Test = std::move(Test);
  End.Arms.assign(Arms.begin(), Arms.end());
  return End;
}

const Arm &BlockEnd::armFor(int64_t Value) const {
  for (const Arm &A : Arms)
    if (A.Value == Value && !A.IsDefault)
      return A;
  return Arms.back();
}

const Decision *Function::tailCall(const Block &B) const {
  if (IsControl || !B.End.isLeave())
    return nullptr;
  Atom Returned = B.End.Test.Args[0];
  for (const Decision &D : reverse(B.Run)) {
    bool IsReturned =
        D.Result != NoId && Returned == Atom::ofVariable(D.Result);
    if (D.Op.Code != Opcode::Copy)
      return IsReturned && D.isCall() ? &D : nullptr;
    if (IsReturned)
      Returned = D.Args[0];
  }
  return nullptr;
}
