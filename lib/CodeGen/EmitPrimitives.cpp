// The operators and built-ins that compute a value. None has undefined
// behaviour: a flag or a missing check always rests on a claim.

#include "Foreign.h"
#include "FunctionEmitter.h"
#include "Widths.h"

#include "floey/LLVMPasses/CheckedMemory.h"
#include "floey/LLVMPasses/Libm.h"

#include "llvm/ADT/StringSwitch.h"
#include "llvm/Config/llvm-config.h"
#include "llvm/IR/MDBuilder.h"

using namespace floey;
using llvm::CmpInst;
using llvm::Value;
namespace Intrinsic = llvm::Intrinsic;

Value *FunctionEmitter::emitPrimitive(const Decision &D) {
  const PrimitiveInfo &Info = primitiveInfo(D.Op.primitive());
  if (Info.Behaviour == PrimitiveBehaviour::InputOutput ||
      Info.Behaviour == PrimitiveBehaviour::Stops)
    return emitEffect(D);
  if (Info.Behaviour == PrimitiveBehaviour::OnSequences)
    return emitOnSequences(D);
  if (Info.Behaviour == PrimitiveBehaviour::OnMemory)
    return emitOnMemory(D);
  if (Info.Id == Primitive::Libm)
    return emitLibm(D);
  Value *X = valueOf(D.Args[0]);
  Value *Y = D.Args.size() > 1 ? valueOf(D.Args[1]) : nullptr;
  if (D.Claimed.NoWrap && M.cutRange(D))
    return X;
  if (Info.Behaviour == PrimitiveBehaviour::PerTarget)
    return callLibm(B, Info.Spelling, valuesOf(D.Args));
  TypeId Operand = M.typeOf(F, D.Args[0]);
  if (Info.result() == 'b' && Info.parameters()[0] != 'b')
    return emitComparison(D, X, Y);
  if (Operand != F.Variables[D.Result].Type)
    return emitConversion(D, X);
  return Operand == RealType ? emitOnReals(D, X, Y) : emitOnIntegers(D, X, Y);
}

static CmpInst::Predicate predicateFor(Primitive P, bool IsReal) {
  switch (P) {
  case Primitive::Equal:
    return IsReal ? CmpInst::FCMP_OEQ : CmpInst::ICMP_EQ;
  case Primitive::NotEqual:
    return IsReal ? CmpInst::FCMP_UNE : CmpInst::ICMP_NE;
  case Primitive::Less:
    return IsReal ? CmpInst::FCMP_OLT : CmpInst::ICMP_SLT;
  case Primitive::Greater:
    return IsReal ? CmpInst::FCMP_OGT : CmpInst::ICMP_SGT;
  case Primitive::LessEqual:
    return IsReal ? CmpInst::FCMP_OLE : CmpInst::ICMP_SLE;
  case Primitive::GreaterEqual:
    return IsReal ? CmpInst::FCMP_OGE : CmpInst::ICMP_SGE;
  case Primitive::UnsignedLess:
    return CmpInst::ICMP_ULT;
  default:
    llvm_unreachable("not a comparison");
  }
}

Value *FunctionEmitter::emitComparison(const Decision &D, Value *X, Value *Y) {
  TypeId Type = M.typeOf(F, D.Args[0]);
  if (Type == StringType && !D.Op.is(Primitive::Equal) &&
      !D.Op.is(Primitive::NotEqual))
    return B.CreateICmp(predicateFor(D.Op.primitive(), false),
                        Sequences.compareStrings(B, X, Y), B.getInt64(0));
  if (M.isData(Type) || M.isSequence(Type)) {
    Value *Equal = Data.emitEqual(B, Type, X, Y);
    return D.Op.is(Primitive::Equal) ? Equal : B.CreateNot(Equal);
  }
  if (D.Claimed.AlwaysTrue || D.Claimed.AlwaysFalse)
    return B.getInt1(D.Claimed.AlwaysTrue);
  CmpInst::Predicate Test = predicateFor(D.Op.primitive(), Type == RealType);
  Width Size = D.Claimed.operandWidth();
  if ((Type == CharType || Size == Width::U32) && CmpInst::isSigned(Test))
    Test = llvm::ICmpInst::getUnsignedPredicate(Test);
  X = narrow(B, X, Size);
  Y = narrow(B, Y, Size);
#if LLVM_VERSION_MAJOR >= 20
  // LLVM can then match the test with the unsigned ones that check indices.
  if (Size == Width::Full && D.Claimed.NonNegative && CmpInst::isSigned(Test)) {
    Value *Compared =
        B.CreateCmp(llvm::ICmpInst::getUnsignedPredicate(Test), X, Y);
    if (auto *Instruction = dyn_cast<llvm::ICmpInst>(Compared))
      Instruction->setSameSign();
    return Compared;
  }
#endif
  return B.CreateCmp(Test, X, Y);
}

/// The width that `band` with \p Mask cuts a value down to.
static Width widthOfMask(Value *Mask) {
  auto *Bits = dyn_cast<llvm::ConstantInt>(Mask);
  return Bits && Bits->equalsInt(UINT32_MAX) ? Width::U32 : Width::Full;
}

static Value *choose(llvm::IRBuilder<> &B, Value *X, Value *Y, bool IsMin,
                     Width Size) {
  Intrinsic::ID Choice = Size == Width::U32
                             ? (IsMin ? Intrinsic::umin : Intrinsic::umax)
                             : (IsMin ? Intrinsic::smin : Intrinsic::smax);
  Value *Left = narrow(B, X, Size);
  return widen(B, B.CreateBinaryIntrinsic(Choice, Left, narrow(B, Y, Size)),
               Size, X->getType());
}

Value *FunctionEmitter::emitOnIntegers(const Decision &D, Value *X, Value *Y) {
  bool NoSignedWrap = D.Claimed.NoWrap;
  bool NoUnsignedWrap = NoSignedWrap && D.Claimed.NonNegative;
  auto CutTo = [&](Width Size) {
    return widen(B, narrow(B, X, Size), Size, X->getType());
  };
  switch (D.Op.primitive()) {
  case Primitive::Add:
    return B.CreateAdd(X, Y, "", NoUnsignedWrap, NoSignedWrap);
  case Primitive::Subtract:
    return B.CreateSub(X, Y, "", false, NoSignedWrap);
  case Primitive::Multiply:
    return B.CreateMul(X, Y, "", NoUnsignedWrap, NoSignedWrap);
  case Primitive::Negate:
    return B.CreateNeg(X, "", NoSignedWrap);
  case Primitive::Divide:
  case Primitive::Modulo:
  case Primitive::UnsignedDivide:
  case Primitive::UnsignedModulo:
    return emitDivision(D, X, Y);
  case Primitive::Abs:
    return B.CreateBinaryIntrinsic(Intrinsic::abs, X, B.getFalse());
  case Primitive::Min:
  case Primitive::Max:
    return choose(B, X, Y, D.Op.is(Primitive::Min), D.Claimed.operandWidth());
  case Primitive::BitAnd:
    if (Width Size = widthOfMask(Y); Size != Width::Full)
      return CutTo(Size);
    return B.CreateAnd(X, Y);
  case Primitive::BitOr:
    return B.CreateOr(X, Y);
  case Primitive::Xor:
  case Primitive::BitXor:
    return B.CreateXor(X, Y);
  case Primitive::Not:
  case Primitive::BitNot:
    return B.CreateNot(X);
  case Primitive::ShiftLeft:
    return B.CreateShl(X, B.CreateAnd(Y, 63), "", NoUnsignedWrap, NoSignedWrap);
  case Primitive::ShiftRight:
    // The operand is known to fit, so LLVM can shift its low half.
    X = CutTo(D.Claimed.operandWidth());
    if (!D.Claimed.NonNegative)
      return B.CreateAShr(X, B.CreateAnd(Y, 63));
    [[fallthrough]];
  case Primitive::UnsignedShift:
    return B.CreateLShr(X, B.CreateAnd(Y, 63));
  case Primitive::MovePointer:
    return emitPointerMove(B, X, Y);
  case Primitive::Wrap8:
    return CutTo(Width::I8);
  case Primitive::Wrap16:
    return CutTo(Width::I16);
  case Primitive::Wrap32:
    return CutTo(Width::I32);
  default:
    llvm_unreachable("not a primitive on integers");
  }
}

Value *FunctionEmitter::emitOnReals(const Decision &D, Value *X, Value *Y) {
  auto ThroughFloat = [&](Value *V) {
    return widen(B, narrow(B, V, Width::Single), Width::Single, V->getType());
  };
  if (D.Claimed.Fits32) {
    X = ThroughFloat(X);
    Y = ThroughFloat(Y);
  }
  switch (D.Op.primitive()) {
  case Primitive::Add:
    return B.CreateFAdd(X, Y);
  case Primitive::Subtract:
    return B.CreateFSub(X, Y);
  case Primitive::Multiply:
    return B.CreateFMul(X, Y);
  case Primitive::Divide:
    return B.CreateFDiv(X, Y);
  case Primitive::Negate:
    return B.CreateFNeg(X);
  case Primitive::Abs:
    return B.CreateUnaryIntrinsic(Intrinsic::fabs, X);
  case Primitive::Min:
    return B.CreateSelect(B.CreateFCmpOLT(Y, X), Y, X);
  case Primitive::Max:
    return B.CreateSelect(B.CreateFCmpOLT(X, Y), Y, X);
  case Primitive::Sqrt:
    return B.CreateUnaryIntrinsic(Intrinsic::sqrt, X);
  case Primitive::Floor:
    return B.CreateUnaryIntrinsic(Intrinsic::floor, X);
  case Primitive::Ceil:
    return B.CreateUnaryIntrinsic(Intrinsic::ceil, X);
  case Primitive::RoundSingle:
    return ThroughFloat(X);
  default:
    llvm_unreachable("not a primitive on reals");
  }
}

Value *FunctionEmitter::emitConversion(const Decision &D, Value *X) {
  llvm::Type *Int = B.getInt64Ty(), *Real = B.getDoubleTy();
  auto Signed = [&] { return D.Claimed.Fits32 ? narrow(B, X, Width::I32) : X; };
  switch (D.Op.primitive()) {
  case Primitive::ToReal:
    return B.CreateSIToFP(Signed(), Real);
  case Primitive::UnsignedToReal:
    return B.CreateUIToFP(X, Real);
  case Primitive::IntToSingle:
    return B.CreateFPExt(B.CreateSIToFP(Signed(), B.getFloatTy()), Real);
  case Primitive::UnsignedToSingle:
    return B.CreateFPExt(B.CreateUIToFP(X, B.getFloatTy()), Real);
  case Primitive::ToInt:
    return B.CreateIntrinsic(Intrinsic::fptosi_sat, {Int, Real}, {X});
  case Primitive::RealToUnsigned:
    return B.CreateIntrinsic(Intrinsic::fptoui_sat, {Int, Real}, {X});
  case Primitive::RealToBits:
    return B.CreateBitCast(X, Int);
  case Primitive::BitsToReal:
    return B.CreateBitCast(X, Real);
  case Primitive::SingleToBits:
    return B.CreateZExt(
        B.CreateBitCast(narrow(B, X, Width::Single), B.getInt32Ty()), Int);
  case Primitive::BitsToSingle:
    return B.CreateFPExt(
        B.CreateBitCast(narrow(B, X, Width::U32), B.getFloatTy()), Real);
  case Primitive::Ord:
    return B.CreateZExt(X, Int);
  case Primitive::Chr:
    if (!D.Claimed.NeverFails)
      check(isScalarValue(B, X), "floeyFailChr", D.Loc, X);
    return narrow(B, X, Width::U32);
  default:
    llvm_unreachable("not a conversion");
  }
}

/// The cheapest instruction that the claims allow. \p Y must be fit for it.
static Value *divide(llvm::IRBuilder<> &B, Value *X, Value *Y, bool IsQuotient,
                     bool IsSigned, bool Fits32) {
  Width Size = !Fits32 ? Width::Full : IsSigned ? Width::I32 : Width::U32;
  using llvm::Instruction;
  auto Opcode = IsSigned ? (IsQuotient ? Instruction::SDiv : Instruction::SRem)
                         : (IsQuotient ? Instruction::UDiv : Instruction::URem);
  Value *Dividend = narrow(B, X, Size);
  return widen(B, B.CreateBinOp(Opcode, Dividend, narrow(B, Y, Size)), Size,
               X->getType());
}

Value *FunctionEmitter::emitDivision(const Decision &D, Value *X, Value *Y) {
  bool IsQuotient =
      D.Op.is(Primitive::Divide) || D.Op.is(Primitive::UnsignedDivide);
  bool IsSigned = (D.Op.is(Primitive::Divide) || D.Op.is(Primitive::Modulo)) &&
                  !D.Claimed.NonNegative;
  auto CheckDivisor = [&] {
    if (!D.Claimed.NeverFails)
      check(B.CreateIsNotNull(Y), "floeyFailDivision", D.Loc);
  };
  auto Divide = [&] {
    return divide(B, X, Y, IsQuotient, IsSigned, D.Claimed.Fits32);
  };
  auto *Literal = dyn_cast<llvm::ConstantInt>(Y);
  if (!IsSigned || D.Claimed.NoOverflow ||
      (Literal && !Literal->isMinusOne())) {
    CheckDivisor();
    return Divide();
  }

  // One test sets aside both 0 and -1, on which the instruction may trap.
  llvm::BasicBlock *Usual = newBlock("divide"), *Rare = newBlock("rare"),
                   *Done = newBlock("divided");
  // The least 32-bit value over -1 does not fit 32 bits; a remainder does.
  Width Size = D.Claimed.Fits32 && !IsQuotient ? Width::I32 : Width::Full;
  Value *Divisor = narrow(B, Y, D.Claimed.Fits32 ? Width::I32 : Width::Full);
  Value *One = llvm::ConstantInt::get(Divisor->getType(), 1);
  B.CreateCondBr(B.CreateICmpUGT(B.CreateAdd(Divisor, One), One), Usual, Rare,
                 llvm::MDBuilder(B.getContext()).createLikelyBranchWeights());
  B.SetInsertPoint(Usual);
  Value *Divided = narrow(B, Divide(), Size);
  B.CreateBr(Done);
  B.SetInsertPoint(Rare);
  CheckDivisor();
  Value *ByMinusOne = IsQuotient
                          ? B.CreateNeg(X)
                          : llvm::Constant::getNullValue(Divided->getType());
  Rare = B.GetInsertBlock();
  B.CreateBr(Done);
  B.SetInsertPoint(Done);
  llvm::PHINode *Result = B.CreatePHI(Divided->getType(), 2);
  Result->addIncoming(Divided, Usual);
  Result->addIncoming(ByMinusOne, Rare);
  return widen(B, Result, Size, X->getType());
}

/// The instruction for a function of libm that has one exact result.
static Intrinsic::ID exactIntrinsic(llvm::StringRef Name) {
  return llvm::StringSwitch<Intrinsic::ID>(Name)
      .Case("sqrt", Intrinsic::sqrt)
      .Case("fabs", Intrinsic::fabs)
      .Case("floor", Intrinsic::floor)
      .Case("ceil", Intrinsic::ceil)
      .Case("trunc", Intrinsic::trunc)
      .Case("rint", Intrinsic::rint)
      .Case("copysign", Intrinsic::copysign)
      .Default(Intrinsic::not_intrinsic);
}

Value *FunctionEmitter::emitLibm(const Decision &D) {
  const LibmFunction &Callee = *findLibmFunction(M.constant(D.Args[0]).Text);
  Width Size = Callee.IsSingle ? Width::Single : Width::Full;
  Values Args;
  for (Atom Arg : llvm::drop_begin(D.Args))
    Args.push_back(narrow(B, valueOf(Arg), Size));
  Intrinsic::ID Exact = exactIntrinsic(Callee.Name.drop_back(Callee.IsSingle));
  Value *Result = Exact == Intrinsic::not_intrinsic
                      ? callLibm(B, Callee.Name, Args)
                      : B.CreateIntrinsic(Exact, {Args[0]->getType()}, Args);
  return widen(B, Result, Size, B.getDoubleTy());
}
