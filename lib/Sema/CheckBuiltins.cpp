// Operators and built-ins, typed by the signatures in Primitives.def.

#include "Checker.h"
#include "floey/Basic/PrintfFormat.h"
#include "floey/IR/CheckedMemory.h"

#include "llvm/ADT/STLExtras.h"

using namespace floey;
using namespace floey::sema;
using llvm::StringRef;
using syntax::Tok;

/// `&&` and `||` are not primitives, but have the type of `xor`.
static const PrimitiveInfo &primitiveOf(const Expr &E) {
  const bool IsLazy = E.Operator == Tok::And || E.Operator == Tok::Or;
  const StringRef Spelling = syntax::spelling(IsLazy ? Tok::Xor : E.Operator);
  const PrimitiveForm Form =
      E.Kind == ExprKind::Unary ? PrimitiveForm::Prefix : PrimitiveForm::Infix;
  return *llvm::find_if(allPrimitives(), [&](const PrimitiveInfo &Info) {
    return Info.Form == Form && Info.Spelling == Spelling;
  });
}

bool Checker::checkLetter(const Expr &Operand, char Letter,
                          StringRef Spelling) {
  std::string Allowed;
  if (const std::optional<TypeRef> Type = fixedType(Letter)) {
    if (!Types.unify(Operand.Type, *Type))
      Allowed = "'" + typeName(*Type) + "'";
  } else if (Spelling == "+") {
    if (!Types.constrain(Operand.Type, TypeKind::OpenAddable))
      Allowed = "'Int', 'Real' or 'String'";
  } else if (Letter == 'n') {
    if (!Types.constrain(Operand.Type, TypeKind::OpenNumeric))
      Allowed = "'Int' or 'Real'";
  } else if (Letter == 'o') {
    if (!Types.constrain(Operand.Type, TypeKind::OpenOrdered))
      Allowed = "'Int', 'Real', 'Char' or 'String'";
  }
  if (Allowed.empty())
    return true;
  Diags.report(Operand.Range.Begin, Diag::InvalidOperand)
      << Spelling << Allowed << typeName(Operand.Type) << Operand.Range;
  if (Types[Operand.Type].Kind == TypeKind::Variable)
    Diags.report({}, Diag::TypeVariableUse);
  return false;
}

/// Gives the one type of \p E's two checked operands.
TypeRef Checker::checkAlike(const Expr &E, StringRef Spelling) {
  const Expr &Left = E.Args[0], &Right = E.Args[1];
  if (Types.unify(Left.Type, Right.Type))
    return Right.Type == ErrorType ? ErrorType : Left.Type;
  {
    DiagnosticBuilder Report = Diags.report(E.Loc, Diag::OperandMismatch);
    Report << Spelling << typeName(Left.Type) << typeName(Right.Type)
           << Left.Range << Right.Range;
    suggestReal(Report, Left, Right);
    for (const auto &[One, Other] :
         {std::pair(&Left, &Right), std::pair(&Right, &Left)}) {
      if (Spelling == "+" && Types.find(One->Type) == StringType)
        suggestCall(Report, "toString", *Other);
      else if (isByte(*One) && Types.find(Other->Type) == CharType)
        suggestCall(Report, "ord", *Other);
    }
  }
  explainSequences(isByte(Left) ? Left : Right,
                   isByte(Left) ? Right.Type : Left.Type);
  return ErrorType;
}

std::optional<TypeRef> Checker::typeOfLetter(char Letter) {
  if (Letter == 'y')
    return Types.addArray(IntType, 1, Width::U8, {});
  return fixedType(Letter);
}

TypeRef Checker::resultOf(const PrimitiveInfo &Info, TypeRef Shared) {
  if (Info.result() == '!')
    return Types.add(TypeKind::OpenAny);
  return typeOfLetter(Info.result()).value_or(Shared);
}

TypeRef Checker::checkOperator(Expr &E) {
  const PrimitiveInfo &Info = primitiveOf(E);
  const StringRef Spelling = syntax::spelling(E.Operator);
  E.Id = static_cast<uint32_t>(Info.Id);
  const char Letter = Info.parameters().front();
  const bool LeftFits = checkLetter(E.Args[0], Letter, Spelling);
  TypeRef Shared = LeftFits ? E.Args[0].Type : ErrorType;
  if (E.Kind == ExprKind::Binary) {
    check(E.Args[1]);
    if (LeftFits && fixedType(Letter))
      checkLetter(E.Args[1], Letter, Spelling);
    else if (LeftFits)
      Shared = checkAlike(E, Spelling);
  }
  return resultOf(Info, Shared);
}

bool Checker::requireString(const Expr &E, Symbol Callee) {
  if (E.Kind != ExprKind::String)
    Diags.report(E.Range.Begin, Diag::ExpectedString)
        << P.text(Callee) << E.Range;
  return E.Kind == ExprKind::String;
}

std::optional<std::string> Checker::lettersAfterString(const Expr &E,
                                                       Primitive Id) {
  const StringRef Text = P.text(E.Id);
  if (Id == Primitive::Libm) {
    if (const LibmFunction *Function = findLibmFunction(Text))
      return std::string(Function->Arity, 'r');
  } else if (Id == Primitive::Libc) {
    if (const LibcFunction *Function = findLibcFunction(Text)) {
      checkExportsAgainstLibc();
      std::string Letters = Function->Signature.drop_back(2).str();
      std::ranges::replace_if(
          Letters, [](char Letter) { return Letter == 'p' || Letter == 'v'; },
          'i');
      return Letters;
    }
  }
  if (Id == Primitive::Libm || Id == Primitive::Libc) {
    Diags.report(E.Loc, Diag::UnknownLibm)
        << primitiveInfo(Id).Spelling << Diags.sources().text(E.Range)
        << E.Range;
    return std::nullopt;
  }
  llvm::Expected<std::vector<FormatPiece>> Pieces = parsePrintfFormat(Text);
  if (!Pieces) {
    Diags.report(E.Loc, Diag::InvalidFormat)
        << llvm::toString(Pieces.takeError()) << E.Range;
    return std::nullopt;
  }
  std::string Letters;
  for (const FormatPiece &Piece : *Pieces)
    Letters += Piece.arguments();
  return Letters;
}

TypeRef Checker::checkBuiltin(Expr &E, const FunctionInfo &F) {
  const PrimitiveInfo &Info = *F.Builtin;
  const Symbol Name = F.Name.Name;
  std::string Letters = Info.parameters().str();
  if (Letters == "*") {
    for (Expr &Arg : E.Args)
      check(Arg);
    return resultOf(Info, ErrorType);
  }
  if (Info.Id == Primitive::NewArray)
    return checkNewArray(E, Name);
  if (Letters == "s*" && !E.Args.empty()) {
    const std::optional<std::string> Rest =
        requireString(E.Args[0], Name) ? lettersAfterString(E.Args[0], Info.Id)
                                       : std::nullopt;
    if (!Rest)
      return checkLoosely(E.Args.items());
    Letters = "s" + *Rest;
    // Each further operand of `libc` is a number of its own type.
    if (Letters.back() == '*')
      Letters = Letters.substr(0, Letters.size() - 1)
                    .append(E.Args.size() -
                                std::min(E.Args.size(), Letters.size() - 1),
                            'n');
  }
  if (!checkCount(E, StringRef(Letters).rtrim('*').size(), "built-in", Name))
    return ErrorType;

  // A format that does not fit its argument is a mistake, not a conversion.
  const bool IsFormat =
      Info.Id == Primitive::Printf || Info.Id == Primitive::EPrintf;
  TypeRef Shared = ErrorType, Element = ErrorType;
  for (auto [I, Arg] : llvm::enumerate(E.Args)) {
    const char Letter = Letters[I];
    const std::optional<TypeRef> Type = typeOfLetter(Letter);
    if (Letter == 's') {
      requireString(Arg, Name);
      check(Arg);
    } else if (Letter == 'e') {
      require(Arg, Element, {"an argument of", Name});
    } else if (I == 0 && (Letter == 'q' || Letter == 'w')) {
      Element = requireSequence(Arg, check(Arg), Letter, Info.Spelling);
      Shared = Types.find(Element) == ErrorType ? ErrorType : Arg.Type;
    } else if (Type && IsFormat) {
      require(Arg, *Type, {"an argument of", Name});
    } else if (Type) {
      pass(Arg, *Type, {"an argument of", Name});
    } else if (Info.Id == Primitive::Libc) {
      check(Arg);
      checkLetter(Arg, Letter, Info.Spelling);
    } else {
      check(Arg);
      if (I == 0 && checkLetter(Arg, Letter, Info.Spelling))
        Shared = Arg.Type;
      else if (Shared != ErrorType)
        Shared = checkAlike(E, Info.Spelling);
    }
  }
  if (Info.Id == Primitive::Libc)
    return LibcFunction::typeOf(
        findLibcFunction(P.text(E.Args[0].Id))->result());
  return resultOf(Info, Shared);
}
