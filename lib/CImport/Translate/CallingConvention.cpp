#include "Translate/CallingConvention.h"

#include "Translate/FunctionTranslator.h"

using namespace clang;

namespace floey::cimport {

using llvm::function_ref;

/// The values that cross a call for \p V: of a pointer, only what varies.
AtomList CallingConvention::pack(LeafFacts &Facts, const CType &Type,
                                 const Value &V) {
  AtomList Atoms;
  for (auto [L, Known, S] : llvm::zip_equal(Type.Leaves, Facts, V)) {
    if (!L.IsPointer) {
      Atoms.push_back(S.Number);
      continue;
    }
    Ptrs.learn(Known, S, /*IsVariable=*/false);
    const PartList Parts = P.Mem.partsOf(Known);
    llvm::append_range(Atoms, Ptrs.takeApart(Known, Parts, S));
  }
  return Atoms;
}

/// Undoes pack(). \p Next gives each value, by its name's suffix and its type.
Value CallingConvention::unpack(
    LeafFacts &Facts, const CType &Type,
    function_ref<Atom(const std::string &, TypeId)> Next) {
  Value Result;
  for (auto [L, Known] : llvm::zip_equal(Type.Leaves, Facts)) {
    if (!L.IsPointer) {
      Result.push_back({Next(L.Suffix, L.Type)});
      continue;
    }
    const PartList Parts = P.Mem.partsOf(Known);
    AtomList Atoms;
    for (const Part &Each : Parts)
      Atoms.push_back(Next(L.Suffix + Each.Suffix, Each.Type));
    Result.push_back(Ptrs.assemble(Known, Parts, Atoms));
  }
  return Result;
}

SmallVector<TypeId, 4> CallingConvention::resultFields(Instance &Callee) {
  SmallVector<TypeId, 4> Fields;
  if (!Callee.IsMain)
    unpack(Callee.Result, *Callee.Type.Result,
           [&](const std::string &, TypeId Type) {
             Fields.push_back(Type);
             return B.zero(Type);
           });
  return Fields;
}

static bool returnsBool(const Instance &I) {
  return I.Signature && I.Signature->ReturnsBool;
}

TypeId CallingConvention::resultType(Instance &Callee) {
  if (returnsBool(Callee))
    return BoolType;
  SmallVector<TypeId, 4> Fields = resultFields(Callee);
  if (Fields.size() > 1)
    return P.recordType(*Callee.Type.Result, Fields);
  return Fields.empty() ? UnitType : Fields[0];
}

//===--- The callee's side ------------------------------------------------===//

Value CallingConvention::receive(unsigned Index, const std::string &Name) {
  return unpack(Self.Parameters[Index], *Self.Type.Parameters[Index],
                [&](const std::string &Suffix, TypeId Type) {
                  return Atom::ofVariable(B.parameter(Name + Suffix, Type));
                });
}

void CallingConvention::receiveParameters() {
  const std::vector<Value> FromOutside =
      Self.Signature ? Fn.Exported.receiveParameters() : std::vector<Value>();
  for (auto [Index, Parameter] :
       llvm::enumerate(Self.Definition->parameters())) {
    const std::string Name = Parameter->getName().str();
    const Value Given =
        Self.Signature ? FromOutside[Index] : receive(Index, Name);
    Blocks.assign(Fn.Decls.automatic(Parameter, Name, Parameter->getType()),
                  Given);
  }
  if (Self.Type.IsVariadic)
    Fn.Variadics.Given =
        receive(Self.Definition->getNumParams(), "arguments")[0];
}

Scalar CallingConvention::argumentVector(Atom Count) {
  Scalar Vector = Ptrs.fromAddress(B.callLibc("argv", {}));
  const CType &Pointer = typeOf(Unit.VoidPtrTy);
  if (Pointer.Bytes == 8)
    return Vector;
  // The runtime's has pointers of 8 bytes, so the program gets a typed copy.
  const Atom Length = B.add(Count, B.integer(1));
  const Scalar Copy = Fn.Allocations.newArrays(
      P.localObject(&Self, "argv", {&Pointer}, Lifetime::Allocated, Self),
      Length, Vector.Tag);
  B.repeat(Length, [&](Atom Index) {
    const Atom Text = B.apply(Primitive::LoadInt,
                              {Vector.Tag, B.multiply(B.integer(8), Index)});
    Accesses.store(LValue::at(Copy, Pointer).with({{Index, B.integer(1)}}),
                   {Ptrs.fromAddress(Text)});
  });
  return Copy;
}

void CallingConvention::receiveCommandLine() {
  // It lets any command line through; libc has the same words.
  B.parameter("arguments", P.M->getArrayType({StringType, 1}));
  auto Count = [&] {
    return Numbers.narrow(B.callLibc("argc", {}), typeOf(Unit.IntTy));
  };
  for (auto [Index, Parameter] :
       llvm::enumerate(Self.Definition->parameters())) {
    if (!Parameter->isReferenced())
      continue;
    const Scalar Given = Index == 0 ? Scalar{Count()}
                         : Index == 1
                             ? argumentVector(Count())
                             : Ptrs.fromAddress(B.callLibc("envp", {}));
    const QualType Type = Parameter->getType();
    Accesses.store(
        Fn.Decls.automatic(Parameter, Parameter->getName().str(), Type),
        convert({Given}, typeOf(Index == 0 ? Unit.IntTy : Unit.VoidPtrTy),
                typeOf(Type)));
  }
}

void CallingConvention::returnFrom(const Expr *Result) {
  const CType &Type = *Self.Type.Result;
  Value Given = Result ? convert(value(Result), typeOf(Result), Type)
                       : Ptrs.unknown(Type);
  if (Self.IsMain) {
    const Atom Status =
        Result && Type.isIntegral() ? Given[0].Number : B.integer(0);
    if (!B.isZero(Status) || P.HasExitHandlers || Self.HasFrame)
      return Fn.Libcalls.exit(Status);
    return B.leave(P.M->getUnit());
  }
  // Such a struct is returned in a buffer, which the caller copies at once.
  if (Type.StaysInMemory) {
    const LValue Buffer = Fn.Decls.staticLValue(
        {Self.Definition, Self.Definition->getName().str() + "_result",
         Self.Definition->getReturnType(), nullptr, &Unit});
    if (Result)
      Blocks.assign(Buffer, Given);
    Given = {Buffer.Base};
  }
  leaveWith(Given);
}

void CallingConvention::leaveWith(const Value &Result) {
  AtomList Atoms = pack(Self.Result, *Self.Type.Result, Result);
  if (returnsBool(Self))
    Atoms[0] = Numbers.isTrue(Atoms[0], *Self.Type.Result);
  const Atom Whole =
      Atoms.size() > 1 ? B.emit({Opcode::Construct, 0}, Atoms, resultType(Self))
      : Atoms.empty()  ? P.M->getUnit()
                       : Atoms[0];
  if (!Self.HasFrame)
    return B.leave(Whole);
  if (Epilogue == NoId) {
    Epilogue = B.label("leave");
    Returned = B.unsetVariable("result", resultType(Self));
  }
  B.write(Returned, Whole);
  B.jump(Epilogue);
}

void CallingConvention::finish() {
  if (Epilogue == NoId)
    return;
  B.resume(Epilogue);
  Fn.Exported.copyBack();
  Fn.Frame.close();
  B.leave(B.read(Returned));
}

//===--- The caller's side ------------------------------------------------===//

Value CallingConvention::call(Instance &Callee, ArrayRef<Value> Arguments) {
  AtomList Atoms;
  for (auto [Facts, Type, V] :
       llvm::zip_equal(Callee.Parameters, Callee.Type.Parameters, Arguments))
    llvm::append_range(Atoms, pack(Facts, *Type, V));
  // Going depth first, one round learns what a whole chain of calls returns.
  P.translateOnce(Callee);
  const SmallVector<TypeId, 4> Fields = resultFields(Callee);
  AtomList Parts{B.emit(Operation::call(Callee.Id), Atoms, resultType(Callee))};
  if (Fields.size() > 1)
    Parts = B.takeApart(Parts[0]);
  unsigned Next = 0;
  return unpack(Callee.Result, *Callee.Type.Result,
                [&](const std::string &, TypeId Type) {
                  return Next < Parts.size() ? Parts[Next++] : B.unknown(Type);
                });
}

} // namespace floey::cimport
