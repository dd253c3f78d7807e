// The operations that only strings have.

#include "Sequences.h"

#include "floey/Runtime/Sequences.h"

#include "llvm/IR/Module.h"

using llvm::Value;

namespace floey::data {

Value *Sequences::wholeString(Builder &B, Value *Header) const {
  return Sequence{offsetBy(B, Header, headerSize(1)), loadLength(B, Header),
                  Header}
      .pack(B);
}

Value *Sequences::newString(Builder &B, Value *Where, Value *Bytes,
                            Value *Size) {
  Value *Header = Heap.callRuntime(B, "floeyNewString", B.getPtrTy(),
                                   {Where, Bytes, Size, Heap.allocatorKind()});
  return Sequence{offsetBy(B, Header, headerSize(1)), Size, Header}.pack(B);
}

/// No other string has the bytes past the left one if it ends where the storage
/// does, or is the only reference.
Value *Sequences::concat(Builder &B, Value *Where, Value *Left, Value *Right) {
  const Sequence L = Sequence::of(B, Left), R = Sequence::of(B, Right);
  Value *Length = B.CreateAdd(L.Length, R.Length, "", true, true);
  auto ByRuntime = [&] {
    Value *Joined = Heap.callRuntime(
        B, "floeyConcat", llvm::StructType::get(B.getPtrTy(), B.getPtrTy()),
        {L.Elements, L.Length, L.Header, R.Elements, R.Length, Where,
         Heap.allocatorKind()});
    return Sequence{B.CreateExtractValue(Joined, 0), Length,
                    B.CreateExtractValue(Joined, 1)}
        .pack(B);
  };
  if (isa<llvm::Constant>(Left) || !Heap.takeInlineBudget(B))
    return ByRuntime();

  Value *Count = Heap.loadCount(B, L.Header);
  Value *End = B.CreateInBoundsGEP(B.getInt8Ty(), L.Elements, L.Length);
  Value *Taken =
      B.CreatePtrDiff(B.getInt8Ty(), End, offsetBy(B, L.Header, headerSize(1)));
  Value *Needed = B.CreateAdd(Taken, R.Length);
  Value *Room =
      tagged(B.CreateLoad(B.getInt32Ty(),
                          offsetBy(B, L.Header, offsetof(FloeyHeader, Room))),
             Heap.HeaderAccess);
  Room = B.CreateZExt(B.CreateAnd(Room, ~uint32_t{FloeyRoomFlagMask}),
                      B.getInt64Ty());
  Value *IsOnHeap = B.CreateICmpSGT(Count, B.getInt32(0));
  Value *Fits = B.CreateAnd(IsOnHeap, B.CreateICmpULE(Needed, Room));
  Value *IsLast = B.CreateICmpEQ(Taken, loadLength(B, L.Header));
  Value *IsFree = B.CreateOr(IsLast, B.CreateICmpEQ(Count, B.getInt32(1)));
  auto InPlace = [&] {
    tagged(B.CreateMemCpy(End, {}, R.Elements, {}, R.Length),
           Heap.StringAccess);
    tagged(B.CreateStore(Needed,
                         offsetBy(B, L.Header, offsetof(FloeyHeader, Length))),
           Heap.CountAccess);
    Heap.storeCount(B, L.Header, B.CreateAdd(Count, B.getInt32(1)));
    return Sequence{L.Elements, Length, L.Header}.pack(B);
  };
  return emitChoice(B, B.CreateAnd(Fits, IsFree), Odds::Likely, InPlace,
                    ByRuntime);
}

/// LLVM knows the function, and expands it for a small constant size.
static Value *compareBytes(Builder &B, Value *Left, Value *Right, Value *Size) {
  return B.CreateCall(
      B.GetInsertBlock()->getModule()->getOrInsertFunction(
          "memcmp", B.getInt32Ty(), B.getPtrTy(), B.getPtrTy(), B.getInt64Ty()),
      {Left, Right, Size});
}

Value *Sequences::equalStrings(Builder &B, Sequence Left, Sequence Right) {
  Value *Size = isa<llvm::Constant>(Left.Length) ? Left.Length : Right.Length;
  return emitChoice(
      B, B.CreateICmpEQ(Left.Length, Right.Length), Odds::Even,
      [&] {
        return B.CreateIsNull(
            compareBytes(B, Left.Elements, Right.Elements, Size));
      },
      [&] { return B.getFalse(); });
}

Value *Sequences::compareStrings(Builder &B, Value *Left, Value *Right) {
  const Sequence L = Sequence::of(B, Left), R = Sequence::of(B, Right);
  Value *Shorter =
      B.CreateBinaryIntrinsic(llvm::Intrinsic::umin, L.Length, R.Length);
  Value *Order = B.CreateSExt(compareBytes(B, L.Elements, R.Elements, Shorter),
                              B.getInt64Ty());
  Value *Longer = B.CreateNSWSub(L.Length, R.Length);
  return B.CreateSelect(B.CreateIsNull(Order), Longer, Order);
}

Value *Sequences::charAt(Builder &B, Value *String, Value *Index,
                         bool WantsSize) {
  const Sequence S = Sequence::of(B, String);
  check(B, S.Header);
  Value *At = B.CreateInBoundsGEP(B.getInt8Ty(), S.Elements, Index);
  Value *Byte = tagged(B.CreateLoad(B.getInt8Ty(), At), Heap.StringAccess);
  auto OfAscii = [&]() -> Value * {
    return WantsSize ? B.getInt64(1) : B.CreateZExt(Byte, B.getInt32Ty());
  };
  auto Decode = [&] {
    llvm::CallInst *Both = Heap.callPure(B, "floeyFirstChar", B.getInt64Ty(),
                                         {At, B.CreateSub(S.Length, Index)});
    tagged(Both, Heap.StringAccess);
    return WantsSize ? B.CreateLShr(Both, 32)
                     : B.CreateTrunc(Both, B.getInt32Ty());
  };
  // Two bytes cover most alphabets. The last byte of all stands in for its own
  // successor, and a lead is no continuation.
  auto OfOthers = [&] {
    Value *HasNext =
        B.CreateICmpULT(B.CreateAdd(Index, B.getInt64(1)), S.Length);
    Value *NextAt = B.CreateInBoundsGEP(B.getInt8Ty(), At,
                                        B.CreateZExt(HasNext, B.getInt64Ty()));
    auto Above = [&](Value *Unit, uint32_t Least) {
      return B.CreateSub(B.CreateZExt(Unit, B.getInt32Ty()), B.getInt32(Least));
    };
    Value *Low = Above(
        tagged(B.CreateLoad(B.getInt8Ty(), NextAt), Heap.StringAccess), 0x80);
    Value *IsLead = B.CreateICmpULE(Above(Byte, 0xc2), B.getInt32(0xdf - 0xc2));
    Value *IsPair = B.CreateAnd(IsLead, B.CreateICmpULT(Low, B.getInt32(0x40)));
    auto OfPair = [&]() -> Value * {
      return WantsSize ? B.getInt64(2)
                       : B.CreateOr(B.CreateShl(Above(Byte, 0xc0), 6), Low);
    };
    return emitChoice(B, IsPair, Odds::Even, OfPair, Decode);
  };
  return emitChoice(B, B.CreateIsNotNeg(Byte), Odds::Likely, OfAscii, OfOthers);
}

Value *Sequences::callControl(Builder &B, llvm::StringRef Name, Value *Where,
                              llvm::ArrayRef<Value *> Strings) {
  llvm::SmallVector<Value *> Args = {Where, Heap.allocatorKind()};
  for (Value *String : Strings) {
    const Sequence S = Sequence::of(B, String);
    Args.append({S.Elements, S.Length});
  }
  return Heap.callRuntime(
      B, Name, llvm::StructType::get(B.getPtrTy(), B.getInt64Ty()), Args);
}

} // namespace floey::data
