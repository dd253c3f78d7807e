// The operators and built-ins that compute a value. None has undefined
// behaviour: a flag or a missing check always rests on a hint.

#include "Foreign.h"
#include "FunctionEmitter.h"
#include "Narrowing.h"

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
  if (Info.Id == Primitive::Libm)
    return emitLibm(D);
  Value *X = valueOf(D.Args[0]);
  Value *Y = D.Args.size() > 1 ? valueOf(D.Args[1]) : nullptr;
  if (hintsOf(D) & hint::Identity)
    return X;
  if (Info.Behaviour == PrimitiveBehaviour::PerTarget)
    return RuntimeCalls::mathematics(B, Info.Spelling, valuesOf(D.Args));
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

static bool isExtended(Value *V) {
  return isa<llvm::SExtInst, llvm::ZExtInst>(V);
}

static Width operandWidth(uint32_t Hints) {
  if (!(Hints & hint::Fits32))
    return Width::Full;
  return Hints & hint::NonNegative ? Width::U32 : Width::I32;
}

Value *FunctionEmitter::emitComparison(const Decision &D, Value *X, Value *Y) {
  TypeId Type = M.typeOf(F, D.Args[0]);
  if (isDataType(Type)) {
    Value *Equal = Data.emitEqual(B, Type, X, Y);
    return D.Op.is(Primitive::Equal) ? Equal : B.CreateNot(Equal);
  }
  if (hintsOf(D) & (hint::AlwaysTrue | hint::AlwaysFalse))
    return B.getInt1(hintsOf(D) & hint::AlwaysTrue);
  CmpInst::Predicate Test = predicateFor(D.Op.primitive(), Type == RealType);
  // Compared wide, a narrow running minimum would get a wide twin.
  Width Size =
      isExtended(X) && isExtended(Y) ? operandWidth(hintsOf(D)) : Width::Full;
  if ((Type == CharType || Size == Width::U32) && CmpInst::isSigned(Test))
    Test = llvm::ICmpInst::getUnsignedPredicate(Test);
  X = narrow(B, X, Size);
  Y = narrow(B, Y, Size);
#if LLVM_VERSION_MAJOR >= 20
  // LLVM can then match the test with the unsigned ones that check indices.
  if (Size == Width::Full && (hintsOf(D) & hint::NonNegative) &&
      CmpInst::isSigned(Test)) {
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

/// `min` or `max`, in 32 bits where an operand comes from no more.
static Value *choose(llvm::IRBuilder<> &B, Value *X, Value *Y, bool IsMin,
                     uint32_t Hints) {
  Width Size =
      isExtended(X) || isExtended(Y) ? operandWidth(Hints) : Width::Full;
  Intrinsic::ID Choice = Size == Width::U32
                             ? (IsMin ? Intrinsic::umin : Intrinsic::umax)
                             : (IsMin ? Intrinsic::smin : Intrinsic::smax);
  Value *Left = narrow(B, X, Size);
  return widen(B, B.CreateBinaryIntrinsic(Choice, Left, narrow(B, Y, Size)),
               Size, X->getType());
}

Value *FunctionEmitter::emitOnIntegers(const Decision &D, Value *X, Value *Y) {
  bool NoSignedWrap = hintsOf(D) & hint::NoWrap;
  bool NoUnsignedWrap = NoSignedWrap && (hintsOf(D) & hint::NonNegative);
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
    return choose(B, X, Y, D.Op.is(Primitive::Min), hintsOf(D));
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
    if (!(hintsOf(D) & hint::NonNegative))
      return B.CreateAShr(X, B.CreateAnd(Y, 63));
    [[fallthrough]];
  case Primitive::UnsignedShift:
    return B.CreateLShr(X, B.CreateAnd(Y, 63));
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
    return B.CreateFPExt(roundToSingle(B, X, hintsOf(D) & hint::Fits32),
                         X->getType());
  default:
    llvm_unreachable("not a primitive on reals");
  }
}

Value *FunctionEmitter::emitConversion(const Decision &D, Value *X) {
  llvm::Type *Int = B.getInt64Ty(), *Real = B.getDoubleTy();
  // Only 32-bit integers convert in vectors on every processor.
  auto Signed = [&] {
    return hintsOf(D) & hint::Fits32 ? narrow(B, X, Width::I32) : X;
  };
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
  case Primitive::Ord:
    return B.CreateZExt(X, Int);
  case Primitive::Chr:
    if (!(hintsOf(D) & hint::NeverFails))
      check(isScalarValue(B, X), "floeyFailChr", D.Loc, X);
    return narrow(B, X, Width::U32);
  default:
    llvm_unreachable("not a conversion");
  }
}

/// The cheapest instruction that the hints allow. \p Y must be fit for it.
static Value *divide(llvm::IRBuilder<> &B, Value *X, Value *Y, bool IsQuotient,
                     bool IsSigned, bool Fits32) {
  Width Size = !Fits32 ? Width::Full : IsSigned ? Width::I32 : Width::U32;
  auto *Literal = dyn_cast<llvm::ConstantInt>(Y);
  if (Literal && !IsSigned && Literal->getValue().isPowerOf2())
    Size = Width::Full;
  using llvm::Instruction;
  auto Opcode = IsSigned ? (IsQuotient ? Instruction::SDiv : Instruction::SRem)
                         : (IsQuotient ? Instruction::UDiv : Instruction::URem);
  Value *Dividend = narrow(B, X, Size);
  return widen(B, B.CreateBinOp(Opcode, Dividend, narrow(B, Y, Size)), Size,
               X->getType());
}

Value *FunctionEmitter::emitDivision(const Decision &D, Value *X, Value *Y) {
  uint32_t Hints = hintsOf(D);
  bool IsQuotient =
      D.Op.is(Primitive::Divide) || D.Op.is(Primitive::UnsignedDivide);
  bool IsSigned = (D.Op.is(Primitive::Divide) || D.Op.is(Primitive::Modulo)) &&
                  !(Hints & hint::NonNegative);
  auto CheckDivisor = [&] {
    if (!(Hints & hint::NeverFails))
      check(B.CreateIsNotNull(Y), "floeyFailDivision", D.Loc);
  };
  auto Divide = [&] {
    return divide(B, X, Y, IsQuotient, IsSigned, Hints & hint::Fits32);
  };
  auto *Literal = dyn_cast<llvm::ConstantInt>(Y);
  if (!IsSigned || (Hints & hint::NoOverflow) ||
      (Literal && !Literal->isMinusOne())) {
    CheckDivisor();
    return Divide();
  }

  // One test sets aside both 0 and -1, on which the instruction may trap.
  llvm::BasicBlock *Usual = newBlock("divide"), *Rare = newBlock("rare"),
                   *Done = newBlock("divided");
  // The least 32-bit value over -1 does not fit 32 bits; a remainder does.
  Width Size = (Hints & hint::Fits32) && !IsQuotient ? Width::I32 : Width::Full;
  Value *Divisor =
      narrow(B, Y, Hints & hint::Fits32 ? Width::I32 : Width::Full);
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
                      ? RuntimeCalls::mathematics(B, Callee.Name, Args)
                      : B.CreateIntrinsic(Exact, {Args[0]->getType()}, Args);
  return widen(B, Result, Size, B.getDoubleTy());
}
