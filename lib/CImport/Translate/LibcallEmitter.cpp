#include "Translate/LibcallEmitter.h"

#include "Translate/FunctionTranslator.h"

#include "llvm/ADT/StringSwitch.h"

using namespace clang;

namespace floey::cimport {

Scalar LibcallEmitter::argument(const CallExpr *E, unsigned Index,
                                QualType Type) {
  const Expr *Given = E->getArg(Index);
  return convert(value(Given), typeOf(Given), typeOf(Type))[0];
}

/// Makes \p S, which is a \p Type, the result that the program has declared.
Value LibcallEmitter::result(const CallExpr *E, const Scalar &S,
                             QualType Type) {
  return convert({S}, typeOf(Type), typeOf(E));
}

Scalar LibcallEmitter::streamPointer(Stream Which) {
  return P.Mem.pointerTo(P.stream(Which), B.integer(0));
}

Atom LibcallEmitter::readByte(const Scalar &From) {
  if (llvm::any_of(From.To.Regions,
                   [&](RegionId Id) { return Id != P.stream(Stream::In); }))
    B.refuse("reading from a stream other than stdin is not supported");
  return B.apply(Primitive::ReadByte, {});
}

std::optional<Value> LibcallEmitter::callMath(StringRef Name,
                                              const CallExpr *E) {
  const LibmFunction *Function = findLibmFunction(Name);
  if (!Function || E->getNumArgs() != Function->Arity)
    return std::nullopt;
  QualType Type = Function->IsSingle ? Unit.FloatTy : Unit.DoubleTy;
  SmallVector<Atom, 3> Operands;
  for (unsigned I = 0; I != Function->Arity; ++I)
    Operands.push_back(argument(E, I, Type).Number);

  // The first four are exact or correctly rounded, so they serve `float` too.
  std::optional<Primitive> BuiltIn =
      llvm::StringSwitch<std::optional<Primitive>>(
          Name.drop_back(Function->IsSingle ? 1 : 0))
          .Case("fabs", Primitive::Abs)
          .Case("floor", Primitive::Floor)
          .Case("ceil", Primitive::Ceil)
          .Case("sqrt", Primitive::Sqrt)
          .Default(llvm::StringSwitch<std::optional<Primitive>>(Name)
                       .Case("exp", Primitive::Exp)
                       .Case("log", Primitive::Log)
                       .Case("sin", Primitive::Sin)
                       .Case("cos", Primitive::Cos)
                       .Case("pow", Primitive::Pow)
                       .Default(std::nullopt));
  if (BuiltIn)
    return result(E, {Numbers.apply(*BuiltIn, typeOf(Type), Operands)}, Type);
  Operands.insert(Operands.begin(), P.M->getString(Name));
  return result(E, {B.apply(Primitive::Libm, Operands)}, Type);
}

std::optional<Value> LibcallEmitter::callLibrary(StringRef Name,
                                                 const CallExpr *E) {
  auto Is = [&](StringRef Wanted, unsigned Arity) {
    return Name == Wanted && E->getNumArgs() == Arity;
  };
  auto Pointer = [&](unsigned I) { return argument(E, I, Unit.VoidPtrTy); };
  auto Number = [&](unsigned I, QualType Type) {
    return argument(E, I, Type).Number;
  };
  auto Stop = [&](Primitive How, ArrayRef<Atom> Operands) {
    B.stop(How, Operands);
    return Accesses.unknown(typeOf(E));
  };

  if (Is("exit", 1))
    return Stop(Primitive::Quit, Number(0, Unit.IntTy));
  if (Is("abort", 0))
    return Stop(Primitive::Abort, {});
  bool IsBuiltin = E->getBuiltinCallee() != 0;
  if (IsBuiltin && Is("unreachable", 0))
    return Stop(Primitive::Fail,
                P.M->getString("unreachable code was reached"));
  if (Is("__assert_fail", 4)) {
    Fn.Output.printFailedAssertion(E);
    return Stop(Primitive::Abort, {});
  }
  if (IsBuiltin && Is("expect", 2)) {
    Value Expected = value(E->getArg(0));
    discard(E->getArg(1));
    return Expected;
  }
  if (Is("abs", 1) || Is("labs", 1) || Is("llabs", 1)) {
    QualType Type = Name == "abs" ? Unit.IntTy : Unit.LongLongTy;
    return result(E,
                  {Numbers.narrow(B.apply(Primitive::Abs, Number(0, Type)),
                                  typeOf(Type))},
                  Type);
  }
  if (Is("getchar", 0) || Is("getc", 1) || Is("fgetc", 1))
    return result(
        E,
        {readByte(Name == "getchar" ? streamPointer(Stream::In) : Pointer(0))},
        Unit.IntTy);
  if (Is("memset", 3)) {
    Scalar To = Pointer(0);
    Atom Byte = Number(1, Unit.IntTy);
    Accesses.fillBytes(To, Byte, Number(2, Unit.getSizeType()));
    return result(E, To, Unit.VoidPtrTy);
  }
  if (Is("memcpy", 3) || Is("memmove", 3)) {
    Scalar To = Pointer(0), From = Pointer(1);
    Accesses.copyBytes(To, From, Number(2, Unit.getSizeType()),
                       /*MayOverlap=*/Name == "memmove");
    return result(E, To, Unit.VoidPtrTy);
  }
  if (std::optional<Atom> Result = Fn.Output.callOutput(Name, E))
    return result(E, {*Result}, Unit.IntTy);
  return callMath(Name, E);
}

} // namespace floey::cimport
