#include "Translate/OutputEmitter.h"

#include "Translate/FunctionTranslator.h"

#include "llvm/ADT/StringSwitch.h"

using namespace clang;

namespace floey::cimport {

std::optional<Stream> OutputEmitter::streamOf(const Expr *E) {
  const auto *Named = dyn_cast<DeclRefExpr>(E->IgnoreParenImpCasts());
  const auto *Var = Named ? dyn_cast<VarDecl>(Named->getDecl()) : nullptr;
  if (!Var || !Var->hasExternalStorage() || !Var->getType()->isPointerType() ||
      P.Symbols.definition(Var))
    return std::nullopt;
  return llvm::StringSwitch<std::optional<Stream>>(symbolName(*Var))
      .Case("stdin", Stream::In)
      .Case("stdout", Stream::Out)
      .Case("stderr", Stream::Error)
      .Default(std::nullopt);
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

std::optional<Atom> OutputEmitter::callOutput(StringRef Name,
                                              const CallExpr *E) {
  ArrayRef<const Expr *> Given(E->getArgs(), E->getNumArgs());
  if (Name == "puts" && Given.size() == 1)
    return print(Stream::Out, "%s\n", Given);
  std::optional<Stream> To;
  if (Name == "printf") {
    To = Stream::Out;
  } else if (Name == "fprintf" && !Given.empty()) {
    To = streamOf(Given[0]);
    Given = Given.drop_front();
  }
  if (!To || To == Stream::In || Given.empty())
    return std::nullopt;
  const std::optional<std::string> Format = literalText(Given[0]);
  return Format ? print(*To, *Format, Given.drop_front()) : std::nullopt;
}

bool OutputEmitter::printFailedAssertion(const CallExpr *E) {
  return print(Stream::Error, "%s:%u: %s: Assertion `%s' failed.\n",
               {E->getArg(1), E->getArg(2), E->getArg(3), E->getArg(0)})
      .has_value();
}

bool OutputEmitter::fits(char Conversion, const Expr *Given) {
  if (Conversion == 's')
    return literalText(Given).has_value();
  return Directive{Conversion}.takesReal() ? typeOf(Given).Is == CType::Real
                                           : typeOf(Given).isIntegral();
}

/// What Floey's printf takes for \p Given, which \p D converts.
Atom OutputEmitter::operand(const Directive &D, const Expr *Given) {
  if (D.Conversion == 's')
    return P.M->getString(literalText(Given).value_or(""));
  if (D.takesReal() || D.Conversion == 'c')
    return number(Given);
  const CType &Type = typeOf(Given);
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
  return Numbers.convert(number(Given), Type, typeOf(Read));
}

std::optional<Atom> OutputEmitter::print(Stream To, StringRef Format,
                                         ArrayRef<const Expr *> Given) {
  const std::optional<std::vector<Directive>> Directives =
      llvm::expectedToStdOptional(parseFormat(Format));
  if (!Directives)
    return std::nullopt;
  std::string Wanted, Text;
  for (const Directive &D : *Directives) {
    Wanted += D.arguments();
    Text += D.Text;
  }
  if (Wanted.size() != Given.size())
    return std::nullopt;
  for (auto [Conversion, Each] : llvm::zip(Wanted, Given))
    if (!fits(Conversion, Each))
      return std::nullopt;

  AtomList Operands{P.M->getString(Text)};
  for (const Directive &D : *Directives)
    for (char Conversion : D.arguments())
      Operands.push_back(operand(Conversion == '*' ? Directive{'d'} : D,
                                 Given[Operands.size() - 1]));
  return B.apply(To == Stream::Error ? Primitive::EPrintf : Primitive::Printf,
                 Operands);
}

} // namespace floey::cimport
