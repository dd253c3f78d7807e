// The operations of IR/Intrinsics.h.

#include "FunctionEmitter.h"

#include "floey/IR/Intrinsics.h"

using namespace floey;
using llvm::Value;

Value *FunctionEmitter::emitIntrinsic(const Decision &D) {
  llvm::Type *Int = B.getInt64Ty(), *Double = B.getInt128Ty();
  const IntrinsicId Which = intrinsicOf(D.Op);
  auto Widened = [&](unsigned I) {
    return B.CreateIntCast(valueOf(D.Args[I]), Double,
                           Which == IntrinsicId::MultiplyHigh);
  };
  auto Start = [&](unsigned I) {
    return B.CreatePtrToInt(viewOf(D.Args[I]).Elements, Int);
  };
  switch (Which) {
  case IntrinsicId::MultiplyHigh:
  case IntrinsicId::UnsignedMultiplyHigh: {
    Value *X = Widened(0);
    return B.CreateTrunc(B.CreateLShr(B.CreateMul(X, Widened(1)), 64), Int);
  }
  case IntrinsicId::DivideWide: {
    Value *X = B.CreateShl(Widened(0), 64);
    return B.CreateTrunc(B.CreateUDiv(X, Widened(1)), Int);
  }
  case IntrinsicId::BitWidth:
    return B.CreateSub(B.getInt64(64), B.CreateBinaryIntrinsic(
                                           llvm::Intrinsic::ctlz,
                                           valueOf(D.Args[0]), B.getFalse()));
  case IntrinsicId::Distance: {
    Value *From = Start(0);
    return B.CreateSDiv(B.CreateSub(Start(1), From),
                        B.getInt64(formOf(D.Args[0]).Size));
  }
  }
  llvm_unreachable("every intrinsic is handled");
}
