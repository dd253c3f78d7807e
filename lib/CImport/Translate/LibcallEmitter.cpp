#include "Translate/LibcallEmitter.h"

#include "Translate/FunctionTranslator.h"

#include "llvm/ADT/StringSwitch.h"

using namespace clang;
using llvm::is_contained;

namespace floey::cimport {

//===--- By syntax --------------------------------------------------------===//

/// The local number whose address \p E takes, if it has \p Bytes bytes.
static const Expr *addressedScalar(const Expr *E, std::optional<int64_t> Bytes,
                                   const ASTContext &Unit) {
  const auto *Taken = dyn_cast<UnaryOperator>(E->IgnoreParenCasts());
  if (!Taken || Taken->getOpcode() != UO_AddrOf)
    return nullptr;
  const Expr *Operand = Taken->getSubExpr()->IgnoreParens();
  const QualType Type = Operand->getType();
  return isa<DeclRefExpr>(Operand) && Type->isArithmeticType() &&
                 !Type->isBooleanType() &&
                 Unit.getTypeSizeInChars(Type).getQuantity() == Bytes
             ? Operand
             : nullptr;
}

/// `memcpy(&x, p, sizeof x)` is how C loads what may be unaligned, and the
/// other way round stores it. The variable need not go to memory for that.
bool LibcallEmitter::copyScalar(const CallExpr *E) {
  const std::optional<Atom> Size = fold(E->getArg(2));
  const std::optional<int64_t> Bytes = Size ? B.constant(*Size) : std::nullopt;
  const Expr *To = addressedScalar(E->getArg(0), Bytes, Unit),
             *From = addressedScalar(E->getArg(1), Bytes, Unit);
  if ((!To && !From) || !typeOf(To ? To : From).isArithmetic() ||
      (To && From && !typeOf(From).isArithmetic()))
    return false;
  const LValue Target =
      To ? lvalue(To) : LValue::at(value(E->getArg(0))[0], typeOf(From));
  const LValue Source =
      From ? lvalue(From) : LValue::at(value(E->getArg(1))[0], typeOf(To));
  Atom Copied = Accesses.load(Source)[0].Number;
  if (Source.Type != Target.Type)
    Copied = Numbers.narrow(
        Numbers.fromBits(Numbers.toBits(Copied, *Source.Type), *Target.Type),
        *Target.Type);
  Accesses.store(Target, {{Copied}});
  return true;
}

std::optional<Value> LibcallEmitter::callBySyntax(StringRef Name,
                                                  const CallExpr *E) {
  auto Is = [&](StringRef Wanted, unsigned Arity) {
    return Name == Wanted && E->getNumArgs() == Arity;
  };
  if (std::optional<Atom> Folded = fold(E))
    return Value{{*Folded}};
  if (std::optional<Value> Nothing = Fn.Variadics.callMacro(Name, E))
    return Nothing;
  if (std::optional<Atom> Count = Fn.Output.callOutput(Name, E))
    return convert({{*Count}}, typeOf(Unit.IntTy), typeOf(E));
  if (Is("__assert_fail", 4) && Fn.Output.printFailedAssertion(E)) {
    B.stop(Primitive::Abort, {});
    return Ptrs.unknown(typeOf(E));
  }
  if (Is("memcpy", 3) && Fn.Exprs.isIgnored(E) && copyScalar(E))
    return Ptrs.unknown(typeOf(E));
  if (E->getBuiltinCallee() == 0)
    return std::nullopt;
  // None of these evaluates its argument, and each may say that it cannot tell.
  if (Is("constant_p", 1) || Is("assume", 1))
    return convert({{B.integer(0)}}, typeOf(Unit.IntTy), typeOf(E));
  return std::nullopt;
}

//===--- By value ---------------------------------------------------------===//

void LibcallEmitter::exit(Atom Status) {
  if (P.HasExitHandlers)
    Fn.Calls.callDefinition(*P.Files.libraryFunction("__run_exit_handlers"),
                            {"", {}, &typeOf(Unit.VoidTy), nullptr});
  B.stop(Primitive::Quit, Status);
}

std::optional<Value> LibcallEmitter::callMath(const LibraryCall &Call) {
  const StringRef Name = Call.Name;
  const LibmFunction *Function = findLibmFunction(Name);
  if (!Function || Call.Arguments.size() != Function->Arity)
    return std::nullopt;
  QualType Type = Function->IsSingle ? Unit.FloatTy : Unit.DoubleTy;
  SmallVector<Atom, 3> Operands;
  for (unsigned I = 0; I != Function->Arity; ++I)
    Operands.push_back(argument(Call, I, Type).Number);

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
    return result(Call, {Numbers.apply(*BuiltIn, typeOf(Type), Operands)},
                  Type);
  Operands.insert(Operands.begin(), P.M->getString(Name));
  return result(Call, {B.apply(Primitive::Libm, Operands)}, Type);
}

std::optional<Value> LibcallEmitter::callBuiltIn(const LibraryCall &Call) {
  auto Pointer = [&](unsigned I) { return argument(Call, I, Unit.VoidPtrTy); };
  auto Number = [&](unsigned I, QualType Type) {
    return argument(Call, I, Type).Number;
  };
  auto Stop = [&](Primitive How, ArrayRef<Atom> Operands) {
    B.stop(How, Operands);
    return Ptrs.unknown(*Call.Result);
  };

  if (Call.is("exit", 1)) {
    exit(Number(0, Unit.IntTy));
    return Ptrs.unknown(*Call.Result);
  }
  if (Call.is("abort", 0) || (Call.IsBuiltin && Call.is("trap", 0)))
    return Stop(Primitive::Abort, {});
  if (Call.IsBuiltin && Call.is("unreachable", 0))
    return Stop(Primitive::Fail,
                P.M->getString("unreachable code was reached"));
  if (Call.IsBuiltin &&
      is_contained<StringRef>(
          {"expect", "assume_aligned", "expect_with_probability"}, Call.Name))
    return Call.Arguments[0].V;
  if (Call.IsBuiltin && Call.Name == "prefetch")
    return Value();
  if (Call.is("abs", 1) || Call.is("labs", 1) || Call.is("llabs", 1)) {
    QualType Type = Call.Name == "abs" ? Unit.IntTy : Unit.LongLongTy;
    return result(Call,
                  {Numbers.narrow(B.apply(Primitive::Abs, Number(0, Type)),
                                  typeOf(Type))},
                  Type);
  }
  if (Call.is("memset", 3)) {
    Blocks.fillBytes(Pointer(0), Number(1, Unit.IntTy),
                     Number(2, Unit.getSizeType()));
    return result(Call, Pointer(0), Unit.VoidPtrTy);
  }
  if (Call.is("memcpy", 3) || Call.is("memmove", 3)) {
    Blocks.copyBytes(Pointer(0), Pointer(1), Number(2, Unit.getSizeType()),
                     /*MayOverlap=*/Call.Name == "memmove");
    return result(Call, Pointer(0), Unit.VoidPtrTy);
  }
  if (std::optional<Value> Allocated = Fn.Allocations.callAllocator(Call))
    return Allocated;
  return callMath(Call);
}

const FunctionDecl *LibcallEmitter::findText(const LibraryCall &Call) {
  // These two take any precision, and depend on it.
  const bool IsSingle =
      (Call.Name == "isnormal" || Call.Name == "fpclassify") &&
      !Call.Arguments.empty() && Call.Arguments.back().Type->isSingle();
  const FunctionDecl *Definition =
      P.Files.libraryFunction(Call.Name + (IsSingle ? "f" : ""));
  return Definition && Definition != Self.Definition &&
                 (!Definition->isStatic() || Call.IsBuiltin)
             ? Definition
             : nullptr;
}

Value LibcallEmitter::callLibc(const LibcFunction &Entry,
                               const LibraryCall &Call) {
  const StringRef Letters = Entry.parameters();
  bool Agrees = Entry.isVariadic() ? Call.Arguments.size() >= Letters.size()
                                   : Call.Arguments.size() == Letters.size();
  AtomList Operands;
  for (auto [Index, Given] : llvm::enumerate(Call.Arguments)) {
    const CType &Type = *Given.Type;
    const char Letter = Index < Letters.size() ? Letters[Index] : '*';
    if (Letter == 'v' && !Given.V.empty() && Given.V[0].isPointer()) {
      Operands.push_back(Ptrs.toAddress(
          Call.IsPacked ? Given.V[0] : Fn.Variadics.slotsOf(Given)));
    } else if (Type.Is == CType::Pointer && Letter != 'r') {
      Operands.push_back(Ptrs.toAddress(Given.V[0]));
    } else if (Type.isArithmetic() &&
               (Letter == '*' || (Letter == 'r') == (Type.Is == CType::Real))) {
      Operands.push_back(Given.V[0].Number);
    } else {
      Agrees &= Type.Is == CType::Unsupported;
      Operands.push_back(B.unknown(IntType));
    }
  }
  if (!Agrees)
    B.refuse("this call does not match the library's '" + Call.Name + "'");

  if (typeOf(Unit.LongTy).Bytes != 8) {
    B.warn("the C library has the types of a 64-bit target, which this is not");
    if (Call.is("atoi", 1) || Call.is("atol", 1) || Call.is("strtol", 3)) {
      const Atom Wide =
          B.callLibc(Operands.size() == 1 ? "atoll" : "strtoll", Operands);
      const Atom Capped = B.apply(Primitive::Min, {Wide, B.integer(INT32_MAX)});
      return result(Call,
                    {B.apply(Primitive::Max, {Capped, B.integer(INT32_MIN)})},
                    Unit.IntTy);
    }
  }

  const Atom Returned = B.callLibc(Entry.Name, Operands);
  switch (Entry.result()) {
  case 'u':
    return Ptrs.unknown(*Call.Result);
  case 'r':
    return result(Call, {Returned}, Unit.DoubleTy);
  case 'p':
    return result(Call, Ptrs.fromAddress(Returned), Unit.VoidPtrTy);
  default:
    return result(Call, {Returned}, Unit.LongLongTy);
  }
}

std::optional<Value> LibcallEmitter::callLibrary(const LibraryCall &Call) {
  if (std::optional<Value> Result = callBuiltIn(Call))
    return Result;
  if (const FunctionDecl *Definition = findText(Call)) {
    if (Call.Name == "atexit")
      P.Mem.learn(P.HasExitHandlers);
    return Fn.Calls.callDefinition(*Definition, Call);
  }
  if (const LibcFunction *Entry =
          findLibcFunction((Call.IsPacked ? "v" : "") + Call.Name))
    return callLibc(*Entry, Call);
  return std::nullopt;
}

bool LibcallEmitter::isInLibrary(StringRef Name) {
  return is_contained<StringRef>({"malloc", "calloc", "realloc", "free", "exit",
                                  "abort", "abs", "labs", "llabs", "memset",
                                  "memcpy", "memmove"},
                                 Name) ||
         findLibmFunction(Name) || findLibcFunction(Name) ||
         P.Files.libraryFunction(Name);
}

} // namespace floey::cimport
