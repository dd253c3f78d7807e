// The functions of the C library that become built-ins. LibraryText.cpp has
// those that are written in C.

#include "Translator.h"

using namespace clang;

namespace floey::cimport {

Scalar Translator::argument(const CallExpr *E, unsigned Index, QualType Type) {
  const Expr *Given = E->getArg(Index);
  return convert(value(Given), typeOf(Given), typeOf(Type))[0];
}

/// Makes \p S, which is a \p Type, the result that the program has declared.
Value Translator::result(const CallExpr *E, const Scalar &S, QualType Type) {
  return convert({S}, typeOf(Type), typeOf(E));
}

Scalar Translator::streamPointer(Stream Which) {
  return P.Mem.pointerTo(P.stream(Which), B.integer(0));
}

Atom Translator::readByte(const Scalar &From) {
  if (llvm::any_of(From.To.Regions,
                   [&](RegionId Id) { return Id != P.stream(Stream::In); }))
    B.refuse("reading from a stream other than stdin is not supported");
  return B.apply(Primitive::ReadByte, {});
}

std::optional<Value> Translator::callMath(StringRef Name, const CallExpr *E) {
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

std::optional<Value> Translator::callLibrary(StringRef Name,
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
    return Places.unknown(typeOf(E));
  };

  if (Is("exit", 1))
    return Stop(Primitive::Quit, Number(0, Unit.IntTy));
  if (Is("abort", 0))
    return Stop(Primitive::Abort, {});
  if (Is("unreachable", 0))
    return Stop(Primitive::Fail,
                P.M->getString("unreachable code was reached"));
  if (Is("__assert_fail", 4)) {
    print(streamPointer(Stream::Error), "%s:%u: %s: Assertion `%s' failed.\n",
          {printed(E->getArg(1), true), printed(E->getArg(2), false),
           printed(E->getArg(3), true), printed(E->getArg(0), true)});
    return Stop(Primitive::Abort, {});
  }
  if (Is("expect", 2)) {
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
    Places.fillBytes(To, Byte, Number(2, Unit.getSizeType()));
    return result(E, To, Unit.VoidPtrTy);
  }
  if (Is("memcpy", 3) || Is("memmove", 3)) {
    Scalar To = Pointer(0), From = Pointer(1);
    Places.copyBytes(To, From, Number(2, Unit.getSizeType()),
                     /*MayOverlap=*/Name == "memmove");
    return result(E, To, Unit.VoidPtrTy);
  }
  if (std::optional<Atom> Result = callOutput(Name, E))
    return result(E, {*Result}, Unit.IntTy);
  return callMath(Name, E);
}

std::optional<Atom> Translator::callOutput(StringRef Name, const CallExpr *E) {
  ArrayRef<const Expr *> Given(E->getArgs(), E->getNumArgs());
  auto Is = [&](StringRef Wanted, unsigned Arity) {
    return Name == Wanted && Given.size() == Arity;
  };
  // The stream is the last argument, if there are two.
  auto Target = [&] {
    return Given.size() == 2 ? argument(E, 1, Unit.VoidPtrTy)
                             : streamPointer(Stream::Out);
  };

  if (Name == "printf" && !Given.empty())
    return printFormat(streamPointer(Stream::Out), Given[0], Given.slice(1));
  if (Name == "fprintf" && Given.size() >= 2)
    return printFormat(argument(E, 0, Unit.VoidPtrTy), Given[1],
                       Given.slice(2));
  if (Is("puts", 1) || Is("fputs", 2)) {
    Printed Text = printed(Given[0], /*AsText=*/true);
    Atom Count = print(Target(), Name == "puts" ? "%s\n" : "%s", Text);
    return Name == "puts" ? Count : B.integer(1);
  }
  if (Is("putchar", 1) || Is("putc", 2) || Is("fputc", 2)) {
    Printed Byte{std::nullopt, argument(E, 0, Unit.IntTy), &typeOf(Unit.IntTy)};
    print(Target(), "%c", Byte);
    return Numbers.wrap(Byte.Operand.Number, 8, /*IsSigned=*/false);
  }
  if (Is("fflush", 1)) {
    discard(Given[0]);
    return B.integer(0);
  }
  return std::nullopt;
}

/// The text of a string literal, or of a constant that is set to one.
static std::optional<std::string> literalText(const Expr *E) {
  E = E->IgnoreParenImpCasts();
  if (const auto *Name = dyn_cast<PredefinedExpr>(E))
    E = Name->getFunctionName();
  if (const auto *Named = dyn_cast<DeclRefExpr>(E)) {
    const auto *Var = dyn_cast<VarDecl>(Named->getDecl());
    if (!Var || isa<ParmVarDecl>(Var) || !Var->getAnyInitializer() ||
        !Var->getType().isConstant(Var->getASTContext()))
      return std::nullopt;
    E = Var->getAnyInitializer()->IgnoreParenImpCasts();
  }
  const auto *Text = dyn_cast<StringLiteral>(E);
  if (!Text || Text->getCharByteWidth() != 1)
    return std::nullopt;
  // In `const char s[2] = "ab"` there is no room for the final 0.
  const auto *Room =
      cast<ConstantArrayType>(Text->getType()->getAsArrayTypeUnsafe());
  return Text->getString()
      .split('\0')
      .first.take_front(Room->getZExtSize())
      .str();
}

Translator::Printed Translator::printed(const Expr *E, bool AsText) {
  if (std::optional<std::string> Text = literalText(E); Text && AsText)
    return {Text};
  Value Given = value(E);
  return {std::nullopt, Given.empty() ? Scalar() : Given[0], &typeOf(E)};
}

Atom Translator::printFormat(const Scalar &To, const Expr *Format,
                             ArrayRef<const Expr *> Given) {
  if (const auto *Choice =
          dyn_cast<ConditionalOperator>(Format->IgnoreParenImpCasts())) {
    VarId Count = B.variable("", IntType);
    ifElse(
        Choice->getCond(),
        [&] { B.write(Count, printFormat(To, Choice->getLHS(), Given)); },
        [&] { B.write(Count, printFormat(To, Choice->getRHS(), Given)); });
    return B.read(Count);
  }

  auto Here = at(Format->getExprLoc());
  std::optional<std::string> Text = literalText(Format);
  llvm::Expected<std::vector<Directive>> Directives =
      Text ? parseFormat(*Text)
           : llvm::createStringError(
                 "a format that is not a string literal is not supported");
  if (!Directives) {
    B.refuse(toString(Directives.takeError()));
    for (const Expr *Argument : Given)
      discard(Argument);
    return B.unknown(IntType);
  }

  std::string Wanted;
  for (const Directive &D : *Directives)
    Wanted += D.arguments();
  SmallVector<Printed> Operands;
  for (auto [Index, Argument] : llvm::enumerate(Given))
    Operands.push_back(
        printed(Argument, Index >= Wanted.size() || Wanted[Index] == 's'));
  if (Given.size() >= Wanted.size())
    return print(To, *Directives, Operands);
  B.refuse("the format has more conversions than there are arguments");
  return B.unknown(IntType);
}

Atom Translator::print(const Scalar &To, StringRef Format,
                       ArrayRef<Printed> Operands) {
  return print(To, cantFail(parseFormat(Format)), Operands);
}

Atom Translator::print(const Scalar &To, ArrayRef<Directive> Directives,
                       ArrayRef<Printed> Operands) {
  VarId Count = B.variable("", IntType);
  Places.dispatch(To, [&](RegionId Id) {
    if (Id == P.stream(Stream::Out) || Id == P.stream(Stream::Error))
      B.write(Count, printTo(Id, Directives, Operands));
    else
      B.refuse("writing to a stream other than stdout or stderr is not "
               "supported");
  });
  return B.read(Count);
}

/// What Floey's printf takes for \p Argument, which \p D converts.
Atom Translator::printOperand(const Directive &D, const Printed &Argument) {
  if (Argument.Literal)
    return P.M->getString(*Argument.Literal);
  const CType &Type = *Argument.Type;
  if (D.Conversion == 's' ||
      (D.takesReal() ? Type.Is != CType::Real : !Type.isIntegral())) {
    if (Type.Is != CType::Unsupported)
      B.refuse("the conversion '" + D.Text + "' does not take a '" + Type.Name +
               "'");
    return B.unknown(IntType);
  }
  if (D.takesReal() || D.Conversion == 'c')
    return Argument.Operand.Number;
  QualType Read = llvm::StringSwitch<QualType>(D.Length)
                      .Case("hh", Unit.SignedCharTy)
                      .Case("h", Unit.ShortTy)
                      .Case("", Unit.IntTy)
                      .Case("ll", Unit.LongLongTy)
                      .Case("j", Unit.LongLongTy)
                      .Default(Unit.LongTy);
  if (D.Conversion != 'd' && D.Conversion != 'i')
    Read = Unit.getCorrespondingUnsignedType(Read);
  return Numbers.convert(Argument.Operand.Number, Type, typeOf(Read));
}

/// Prints a string that is not a literal. \p Sizes has the value of each `*`.
Atom Translator::printArray(RegionId To, const Directive &D,
                            ArrayRef<Atom> Sizes, const Scalar &Text) {
  SmallVector<Value> Given{{P.Mem.pointerTo(To, B.integer(0))}, {Text}};
  if (D.Width.empty() && D.Precision.empty())
    return callWith(*P.Files.libraryFunction("print_text"), Given)[0].Number;
  auto Size = [&](StringRef Digits, int64_t IfAbsent) {
    int64_t Given = 0;
    return B.integer(Digits.getAsInteger(10, Given) ? IfAbsent : Given);
  };
  Atom Width = D.Width == "*" ? Sizes.front() : Size(D.Width, 0);
  if (D.Flags.contains('-'))
    Width = B.apply(Primitive::Negate, B.apply(Primitive::Abs, Width));
  Given.push_back({{Width}});
  Given.push_back(
      {{D.Precision == "*" ? Sizes.back() : Size(D.Precision, -1)}});
  return callWith(*P.Files.libraryFunction("print_field"), Given)[0].Number;
}

Atom Translator::printTo(RegionId To, ArrayRef<Directive> Directives,
                         ArrayRef<Printed> Operands) {
  Atom Count = B.integer(0);
  std::string Format;
  SmallVector<Atom> Pending;
  auto Flush = [&] {
    if (Format.empty())
      return;
    Pending.insert(Pending.begin(), P.M->getString(std::exchange(Format, {})));
    Count =
        B.add(Count, B.apply(To == P.stream(Stream::Out) ? Primitive::Printf
                                                         : Primitive::EPrintf,
                             std::exchange(Pending, {})));
  };
  const Printed *Next = Operands.begin();
  for (const Directive &D : Directives) {
    SmallVector<Atom, 3> Own;
    for (StringRef Size : {D.Width, D.Precision})
      if (Size == "*")
        Own.push_back(printOperand({'d', "*"}, *Next++));
    if (D.Conversion == 's' && Next->Type && Next->Type->Is == CType::Pointer) {
      Flush();
      Count = B.add(Count, printArray(To, D, Own, Next++->Operand));
      continue;
    }
    if (D.Conversion != 0)
      Own.push_back(printOperand(D, *Next++));
    Format += D.Text;
    llvm::append_range(Pending, Own);
  }
  Flush();
  return Count;
}

} // namespace floey::cimport
