#include "BufferLengths.h"

#include "clang/AST/ASTContext.h"
#include "clang/AST/Expr.h"
#include "llvm/ADT/StringExtras.h"

using namespace clang;

namespace floey::cimport {

/// With so few operators a length is never too deep for Floey.
static constexpr unsigned MaxOperators = CDimension::MaxDepth / 2;

static bool isPositiveConstant(const CDimension &D) {
  return D.Is == CDimension::Constant && D.Value > 0;
}

//===--- On the command line ----------------------------------------------===//

namespace {

class LengthParser {
public:
  LengthParser(StringRef Text, const FunctionDecl &Definition)
      : Rest(Text), Definition(Definition) {}

  std::vector<CDimensionList> parseList();

  /// The first. After one, no text is left, so that every rule returns.
  std::string Mistake;

private:
  void fail(const Twine &Why) {
    if (Mistake.empty())
      Mistake = Why.str();
    Rest = {};
  }
  void failExpected(const Twine &What) {
    fail("expected " + What +
         (Rest.empty() ? " at the end" : " before '" + Rest.str() + "'"));
  }
  bool accept(StringRef Token) {
    Rest = Rest.ltrim();
    return Rest.consume_front(Token);
  }
  bool acceptOperator(StringRef Token);
  void expect(StringRef Token) {
    if (!accept(Token))
      failExpected("'" + Token + "'");
  }
  unsigned parseParameter(bool IsPointer);
  CDimension parseOperand();
  CDimension parseProduct();
  CDimension parseSum();

  StringRef Rest;
  const FunctionDecl &Definition;
  unsigned NumOperators = 0;
};

} // namespace

bool LengthParser::acceptOperator(StringRef Token) {
  if (!accept(Token))
    return false;
  if (++NumOperators > MaxOperators)
    fail("a length is too long");
  return true;
}

unsigned LengthParser::parseParameter(bool IsPointer) {
  Rest = Rest.ltrim();
  const StringRef Name =
      Rest.take_while([](char C) { return llvm::isAlnum(C) || C == '_'; });
  if (Name.empty())
    failExpected(IsPointer ? "a parameter" : "a parameter or a number");
  Rest.consume_front(Name);
  for (auto [Index, Each] : llvm::enumerate(Definition.parameters())) {
    if (Each->getName() != Name)
      continue;
    const QualType Type = Each->getType();
    if (IsPointer ? !Type->isPointerType()
                  : !Type->isIntegerType() || Type->isBooleanType())
      fail("'" + Name + "' is no " + (IsPointer ? "pointer" : "integer"));
    return Index;
  }
  fail("there is no parameter '" + Name + "'");
  return 0;
}

CDimension LengthParser::parseOperand() {
  CDimension Result;
  if (acceptOperator("(")) {
    Result = parseSum();
    expect(")");
  } else if (accept("len(")) {
    Result = {CDimension::Length, parseParameter(/*IsPointer=*/true)};
    expect(")");
  } else if (Rest.empty() || !llvm::isDigit(Rest[0])) {
    Result = {CDimension::Parameter, parseParameter(/*IsPointer=*/false)};
  } else if (Rest.consumeInteger(0, Result.Value)) {
    failExpected("an integer below 2^63");
  }
  return Result;
}

CDimension LengthParser::parseProduct() {
  for (CDimension Result = parseOperand();;) {
    const bool Divides = acceptOperator("/");
    if (!Divides && !acceptOperator("*"))
      return Result;
    Result = {Divides ? CDimension::Divide : CDimension::Multiply,
              0,
              {Result, parseOperand()}};
    if (Divides && !isPositiveConstant(Result.Operands[1]))
      fail("a length can divide only by a positive number");
  }
}

CDimension LengthParser::parseSum() {
  for (CDimension Result = parseProduct();;) {
    const bool Adds = acceptOperator("+");
    if (!Adds && !acceptOperator("-"))
      return Result;
    Result = {Adds ? CDimension::Add : CDimension::Subtract,
              0,
              {Result, parseProduct()}};
  }
}

std::vector<CDimensionList> LengthParser::parseList() {
  std::vector<CDimensionList> Lists(Definition.getNumParams());
  if (!accept("("))
    return Lists;
  do {
    const unsigned Index = parseParameter(/*IsPointer=*/true);
    expect("[");
    if (!Mistake.empty())
      return Lists;
    if (!Lists[Index].empty())
      fail("'" + Definition.getParamDecl(Index)->getName() +
           "' is given two lengths");
    NumOperators = 0;
    const bool EndsAtZero = accept("..0");
    do {
      Lists[Index].push_back(EndsAtZero ? CDimension{CDimension::UpToZero}
                                        : parseSum());
      expect("]");
    } while (!EndsAtZero && acceptOperator("["));
  } while (accept(","));
  expect(")");
  if (!Rest.trim().empty())
    failExpected("nothing more");
  return Lists;
}

Expected<std::vector<CDimensionList>>
parseLengths(StringRef Text, const FunctionDecl &Definition) {
  LengthParser Parser(Text, Definition);
  std::vector<CDimensionList> Lists = Parser.parseList();
  if (Parser.Mistake.empty())
    return Lists;
  return llvm::createStringError("in --function='" + Definition.getName() +
                                 Text + "': " + Parser.Mistake);
}

//===--- In a declaration -------------------------------------------------===//

static std::optional<CDimension> convert(const Expr *E, const ASTContext &Unit,
                                         unsigned Depth = 0) {
  if (!E || Depth > MaxOperators)
    return std::nullopt;
  if (Expr::EvalResult Known; E->EvaluateAsInt(Known, Unit))
    return CDimension{CDimension::Constant,
                      Known.Val.getInt().extOrTrunc(64).getSExtValue()};
  E = E->IgnoreParens();
  if (!E->getType()->isIntegerType() || E->getType()->isBooleanType())
    return std::nullopt;
  if (const auto *Cast = dyn_cast<CastExpr>(E)) {
    const Expr *Operand = Cast->getSubExpr();
    if (Unit.getTypeSize(Operand->getType()) > Unit.getTypeSize(E->getType()))
      return std::nullopt;
    return convert(Operand, Unit, Depth);
  }
  if (const auto *Named = dyn_cast<DeclRefExpr>(E))
    if (const auto *Parameter = dyn_cast<ParmVarDecl>(Named->getDecl()))
      return CDimension{CDimension::Parameter,
                        Parameter->getFunctionScopeIndex()};

  const auto *Binary = dyn_cast<BinaryOperator>(E);
  if (!Binary)
    return std::nullopt;
  const auto Left = convert(Binary->getLHS(), Unit, Depth + 1);
  const auto Right = convert(Binary->getRHS(), Unit, Depth + 1);
  if (!Left || !Right)
    return std::nullopt;
  const BinaryOperatorKind Op = Binary->getOpcode();
  if (!Binary->isAdditiveOp() && Op != BO_Mul &&
      (Op != BO_Div || !isPositiveConstant(*Right)))
    return std::nullopt;
  return CDimension{Op == BO_Add   ? CDimension::Add
                    : Op == BO_Sub ? CDimension::Subtract
                    : Op == BO_Mul ? CDimension::Multiply
                                   : CDimension::Divide,
                    0,
                    {*Left, *Right}};
}

static std::optional<CDimension> declaredLength(const ParmVarDecl &Parameter,
                                                ArrayRef<CDimension> Given) {
  const ASTContext &Unit = Parameter.getASTContext();
  SmallVector<std::optional<CDimension>> Dimensions;
  QualType Type = Parameter.getOriginalType();
  if (Type->isPointerType()) {
    Dimensions.emplace_back();
    Type = Type->getPointeeType();
  }
  while (const clang::ArrayType *Array = Unit.getAsArrayType(Type)) {
    std::optional<CDimension> &Size = Dimensions.emplace_back();
    if (const auto *Fixed = dyn_cast<ConstantArrayType>(Array))
      Size = CDimension{CDimension::Constant, Fixed->getSExtSize()};
    else if (const auto *Varying = dyn_cast<VariableArrayType>(Array))
      Size = convert(Varying->getSizeExpr(), Unit);
    Type = Array->getElementType();
  }
  Dimensions.resize(std::max(Dimensions.size(), Given.size()));
  llvm::copy(Given, Dimensions.begin());

  std::optional<CDimension> Product;
  for (const std::optional<CDimension> &Size : Dimensions) {
    if (!Size)
      return std::nullopt;
    Product = Product ? CDimension{CDimension::Multiply, 0, {*Product, *Size}}
                      : *Size;
  }
  return Product;
}

std::optional<CDimension> lengthOf(const FunctionDecl &Definition,
                                   unsigned Index, ArrayRef<CDimension> Given) {
  // The first of these is the definition.
  for (const FunctionDecl *Each : Definition.redecls())
    if (Index < Each->getNumParams())
      if (auto Length = declaredLength(*Each->getParamDecl(Index), Given))
        return Length;
  return std::nullopt;
}

} // namespace floey::cimport
