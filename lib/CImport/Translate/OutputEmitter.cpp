#include "Translate/OutputEmitter.h"

#include "Translate/FunctionTranslator.h"

#include "llvm/ADT/StringSwitch.h"

using namespace clang;

namespace floey::cimport {

/// -1 if \p Signs is negative, else \p Result. It takes no branch, so that
/// nothing is left of it where the program ignores the result.
Atom OutputEmitter::orFailure(Atom Result, Atom Signs) {
  if (B.isZero(Signs))
    return Result;
  return B.apply(Primitive::BitOr, {Result, B.apply(Primitive::ShiftRight,
                                                    {Signs, B.integer(63)})});
}

/// A failed write to standard output stops the program, so only standard error
/// gives a negative \p Count.
Atom OutputEmitter::unlessFailed(const Scalar &To, Atom Count, Atom Result) {
  return llvm::is_contained(To.To.Regions, P.stream(Stream::Error))
             ? orFailure(Result, Count)
             : Result;
}

/// Only standard output has a buffer. Null means every stream.
void OutputEmitter::flush(const Scalar &Which) {
  auto Is = [&](RegionId Id) {
    return B.apply(Primitive::Equal, {Which.Tag, B.integer(Id)});
  };
  Atom Buffered = B.choose(
      Is(NullRegion), [&] { return P.M->getBool(true); },
      [&] { return Is(P.stream(Stream::Out)); });
  B.ifElse(Buffered, [&] { B.apply(Primitive::Flush, {}); });
}

std::optional<Atom> OutputEmitter::callOutput(StringRef Name,
                                              const CallExpr *E) {
  ArrayRef<const Expr *> Given(E->getArgs(), E->getNumArgs());
  auto Is = [&](StringRef Wanted, unsigned Arity) {
    return Name == Wanted && Given.size() == Arity;
  };
  // The stream is the last argument, if there are two.
  auto Target = [&] {
    return Given.size() == 2 ? Fn.Libcalls.argument(E, 1, Unit.VoidPtrTy)
                             : Fn.Libcalls.streamPointer(Stream::Out);
  };

  if (Name == "printf" && !Given.empty())
    return printFormat(Fn.Libcalls.streamPointer(Stream::Out), Given[0],
                       Given.slice(1));
  if (Name == "fprintf" && Given.size() >= 2)
    return printFormat(Fn.Libcalls.argument(E, 0, Unit.VoidPtrTy), Given[1],
                       Given.slice(2));
  if (Is("puts", 1))
    return print(Target(), "%s\n", printed(Given[0], /*AsText=*/true));
  if (Is("fputs", 2)) {
    Printed Text = printed(Given[0], /*AsText=*/true);
    Scalar To = Target();
    return unlessFailed(To, print(To, "%s", Text), B.integer(1));
  }
  if (Is("putchar", 1) || Is("putc", 2) || Is("fputc", 2)) {
    Printed Byte{std::nullopt, Fn.Libcalls.argument(E, 0, Unit.IntTy),
                 &typeOf(Unit.IntTy)};
    Scalar To = Target();
    Atom Count = print(To, "%c", Byte);
    return unlessFailed(
        To, Count, Numbers.wrap(Byte.Operand.Number, 8, /*IsSigned=*/false));
  }
  if (Is("fflush", 1)) {
    flush(Fn.Libcalls.argument(E, 0, Unit.VoidPtrTy));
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
        Var->isWeak() || !Var->getType().isConstant(Var->getASTContext()))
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

OutputEmitter::Printed OutputEmitter::printed(const Expr *E, bool AsText) {
  if (std::optional<std::string> Text = literalText(E); Text && AsText)
    return {Text};
  Value Given = value(E);
  return {std::nullopt, Given.empty() ? Scalar() : Given[0], &typeOf(E)};
}

Atom OutputEmitter::printFormat(const Scalar &To, const Expr *Format,
                                ArrayRef<const Expr *> Given) {
  if (const auto *Choice =
          dyn_cast<ConditionalOperator>(Format->IgnoreParenImpCasts())) {
    VarId Count = B.variable("", IntType);
    auto PrintWith = [&](const Expr *Chosen) {
      auto Scope = Fn.Sizes.scope();
      B.write(Count, printFormat(To, Chosen, Given));
    };
    Fn.Conditions.ifElse(
        Choice->getCond(), [&] { PrintWith(Choice->getLHS()); },
        [&] { PrintWith(Choice->getRHS()); });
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

Atom OutputEmitter::print(const Scalar &To, StringRef Format,
                          ArrayRef<Printed> Operands) {
  return print(To, cantFail(parseFormat(Format)), Operands);
}

Atom OutputEmitter::print(const Scalar &To, ArrayRef<Directive> Directives,
                          ArrayRef<Printed> Operands) {
  VarId Count = B.variable("", IntType);
  Accesses.dispatch(To, [&](RegionId Id) {
    if (Id == P.stream(Stream::Out) || Id == P.stream(Stream::Error))
      B.write(Count, printTo(Id, Directives, Operands));
    else
      B.refuse("writing to a stream other than stdout or stderr is not "
               "supported");
  });
  return B.read(Count);
}

/// What Floey's printf takes for \p Argument, which \p D converts.
Atom OutputEmitter::printOperand(const Directive &D, const Printed &Argument) {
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
  if (typeOf(Read).Bytes > std::max(Type.Bytes, typeOf(Unit.IntTy).Bytes) &&
      Type.IsSigned)
    B.warn("a conversion is wider than its argument; the translation extends "
           "the sign, which C need not do");
  if (D.Conversion != 'd' && D.Conversion != 'i')
    Read = Unit.getCorrespondingUnsignedType(Read);
  return Numbers.convert(Argument.Operand.Number, Type, typeOf(Read));
}

/// Prints a string that is not a literal. \p Sizes has the value of each `*`.
Atom OutputEmitter::printArray(RegionId To, const Directive &D,
                               ArrayRef<Atom> Sizes, const Scalar &Text) {
  SmallVector<Value> Given{{P.Mem.pointerTo(To, B.integer(0))}, {Text}};
  auto Call = [&](const char *Suffix) {
    std::string Name = To == P.stream(Stream::Error) ? "eprint" : "print";
    return Fn.Convention
        .callWith(*P.Files.libraryFunction(Name + Suffix), Given)[0]
        .Number;
  };
  if (D.Width.empty() && D.Precision.empty())
    return Call("_text");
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
  return Call("_field");
}

Atom OutputEmitter::printTo(RegionId To, ArrayRef<Directive> Directives,
                            ArrayRef<Printed> Operands) {
  bool IsError = To == P.stream(Stream::Error);
  bool MayOverflow =
      Directives.size() > 1 &&
      llvm::any_of(Directives, std::mem_fn(&Directive::mayBeHuge));
  Atom Count = B.integer(0), Signs = B.integer(0);
  auto Add = [&](Atom Written) {
    Count = B.add(Count, Written);
    if (IsError || MayOverflow)
      Signs = B.isZero(Signs) ? Written
                              : B.apply(Primitive::BitOr, {Signs, Written});
  };
  std::string Format;
  SmallVector<Atom> Pending;
  auto Flush = [&] {
    if (Format.empty())
      return;
    Pending.insert(Pending.begin(), P.M->getString(std::exchange(Format, {})));
    Add(B.apply(IsError ? Primitive::EPrintf : Primitive::Printf,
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
      Add(printArray(To, D, Own, Next++->Operand));
      continue;
    }
    if (D.Conversion != 0)
      Own.push_back(printOperand(D, *Next++));
    Format += D.Text;
    llvm::append_range(Pending, Own);
  }
  Flush();
  if (MayOverflow)
    Signs = B.apply(
        Primitive::BitOr,
        {Signs, B.apply(Primitive::Subtract, {B.integer(INT32_MAX), Count})});
  return Signs == Count ? Count : orFailure(Count, Signs);
}

void OutputEmitter::printFailedAssertion(const CallExpr *E) {
  print(Fn.Libcalls.streamPointer(Stream::Error),
        "%s:%u: %s: Assertion `%s' failed.\n",
        {printed(E->getArg(1), true), printed(E->getArg(2), false),
         printed(E->getArg(3), true), printed(E->getArg(0), true)});
}

} // namespace floey::cimport
