#include "ExportSignature.h"

#include "BufferLengths.h"

#include "clang/AST/ASTContext.h"
#include "llvm/ADT/StringExtras.h"

using namespace clang;

namespace floey::cimport {

static std::string describe(const ParmVarDecl &Parameter) {
  return Parameter.getName().empty() ? "this parameter"
                                     : "'" + Parameter.getName().str() + "'";
}

static bool isString(const ParmVarDecl &Parameter) {
  const ASTContext &Unit = Parameter.getASTContext();
  return Unit.hasSameType(Parameter.getType()->getPointeeType(),
                          Unit.CharTy.withConst());
}

/// All but a buffer's length.
static ExportedParameter classify(const ParmVarDecl &Parameter, bool IsKept,
                                  TypeTable &Types) {
  const ASTContext &Unit = Parameter.getASTContext();
  QualType Type = Parameter.getType();
  if (Type->isPointerType()) {
    Type = Unit.getBaseElementType(Type->getPointeeType());
    const CType &Element =
        Types.element(Type->isVoidType() ? Unit.UnsignedCharTy : Type, Unit);
    if (!Element.isArithmetic())
      return {};
    return {ExportedParameter::Buffer, &Element, Type.isConstQualified()};
  }
  if (!Types.element(Type, Unit).isArithmetic())
    return {};
  if (!IsKept)
    Type = Type->isIntegerType() ? Unit.LongLongTy : Unit.DoubleTy;
  else if (Parameter.isKNRPromoted())
    Type = Type->isIntegerType() ? Unit.IntTy : Unit.DoubleTy;
  return {ExportedParameter::Number, &Types.element(Type, Unit)};
}

static void askForLength(const FunctionDecl &Definition,
                         const ParmVarDecl &Parameter,
                         DiagnosticList &Diagnostics) {
  StringRef Count = "16";
  for (const ParmVarDecl *Other : llvm::reverse(Definition.parameters()))
    if (Other->getType()->isIntegerType() && !Other->getName().empty() &&
        !Other->getType()->isBooleanType())
      Count = Other->getName();
  const StringRef Name = Parameter.getName();
  std::string Message =
      ("--keep-signature needs the length of '" + Name + "': write it as in " +
       "--function='" + Definition.getName() + "(" + Name + "[" + Count +
       "])', with '[1]' for one number")
          .str();
  if (Parameter.getType()->getPointeeType()->isCharType())
    Message += " or '[..0]' for a string";
  Diagnostics.push_back(SourceDiagnostic::error(Parameter, Message));
}

static void findLength(const FunctionDecl &Definition, unsigned Index,
                       ArrayRef<CDimension> Given, ExportedParameter &Buffer,
                       DiagnosticList &Diagnostics) {
  const ParmVarDecl &Parameter = *Definition.getParamDecl(Index);
  if (!Given.empty() && Given[0].Is == CDimension::UpToZero &&
      (Buffer.Type->Bytes != 1 ||
       Parameter.getType()->getPointeeType()->isArrayType()))
    Diagnostics.push_back(SourceDiagnostic::error(
        Parameter, "only a pointer to characters can have the length '..0'"));
  else if (std::optional<CDimension> Known = lengthOf(Definition, Index, Given))
    Buffer.Length = {*Known};
  else if (!Parameter.isReferenced())
    Buffer.Length = {CDimension()};
  else if (isString(Parameter))
    Buffer.Length = {{CDimension::UpToZero}};
  else
    askForLength(Definition, Parameter, Diagnostics);
}

/// Whether \p D takes `len` of a buffer whose own length takes one.
static bool chainsLengths(const CDimension &D, const ExportSignature &Of) {
  if (D.Is == CDimension::Length) {
    const CDimensionList &Other = Of.Parameters[D.Value].Length;
    return !Other.empty() && Other[0].findLength();
  }
  return llvm::any_of(D.Operands, [&](const CDimension &Operand) {
    return chainsLengths(Operand, Of);
  });
}

static bool hasDefaultConvention(const FunctionDecl &F) {
  return F.getType()->castAs<FunctionType>()->getCallConv() == CC_C;
}

static void checkKept(const FunctionDecl &Definition,
                      const ExportSignature &Signature,
                      DiagnosticList &Diagnostics) {
  if (Definition.isVariadic() || !hasDefaultConvention(Definition))
    Diagnostics.push_back(SourceDiagnostic::error(
        Definition,
        Twine("--keep-signature cannot keep ") +
            (Definition.isVariadic() ? "'...'" : "this calling convention")));
  for (auto [Parameter, Passed] :
       llvm::zip_equal(Definition.parameters(), Signature.Parameters))
    if (!Passed.Length.empty() && chainsLengths(Passed.Length[0], Signature))
      Diagnostics.push_back(SourceDiagnostic::error(
          *Parameter, "the length of " + describe(*Parameter) +
                          " takes 'len' of a buffer whose own length does"));
}

static std::string wideName(const CType &Type) {
  if (Type.Is == CType::Void)
    return "void";
  return Type.Is == CType::Real ? "double" : "int64_t";
}

static std::string prototypeOf(const ExportedParameter &Passed) {
  const CType &Type = *Passed.Type;
  if (!Passed.isLent())
    return wideName(Type);
  const std::string Element =
      Passed.Is == ExportedParameter::Text ? "const char"
      : Type.Bytes == 8                    ? wideName(Type)
      : Type.isSingle()
          ? "float"
          : (Type.IsSigned ? "int" : "uint") + llvm::utostr(Type.bits()) + "_t";
  return Element + " *, int64_t";
}

static void warnIfChanged(const FunctionDecl &Definition,
                          const ExportSignature &Signature, TypeTable &Types,
                          DiagnosticList &Diagnostics) {
  const CType &Result = Types.result(Definition);
  bool Changes = !hasDefaultConvention(Definition) ||
                 (Result.Is != CType::Void && Result.bits() != 64);
  std::vector<std::string> Parameters;
  for (auto [Parameter, Passed] :
       llvm::zip_equal(Definition.parameters(), Signature.Parameters)) {
    Parameters.push_back(prototypeOf(Passed));
    Changes |=
        Passed.isLent() ||
        Types.element(Parameter->getType(), Definition.getASTContext()).Bytes !=
            8;
  }
  if (Changes)
    Diagnostics.push_back(SourceDiagnostic::warning(
        Definition,
        "'" + Definition.getName() + "' is exported as '" + wideName(Result) +
            " " + Definition.getName() + "(" +
            (Parameters.empty() ? "void" : llvm::join(Parameters, ", ")) +
            ")'; a caller must not use this prototype without "
            "--keep-signature"));
}

Expected<ExportSignature> makeSignature(const FunctionDecl &Definition,
                                        StringRef Lengths, bool IsKept,
                                        TypeTable &Types,
                                        DiagnosticList &Diagnostics) {
  if (!IsKept && !Lengths.empty())
    return llvm::createStringError(
        "lengths in --function need --keep-signature; without it, the caller "
        "passes a length after each pointer");
  Expected<std::vector<CDimensionList>> Given =
      parseLengths(Lengths, Definition);
  if (!Given)
    return Given.takeError();

  const size_t Before = Diagnostics.size();
  const CType &Result = Types.result(Definition);
  if (!Result.isArithmetic() && Result.Is != CType::Void)
    Diagnostics.push_back(SourceDiagnostic::error(
        Definition, "a function named by --function can return only a number"));

  ExportSignature Signature{IsKept, IsKept && Result.Is == CType::Bool};
  for (auto [Index, Parameter] : llvm::enumerate(Definition.parameters())) {
    ExportedParameter &Passed =
        Signature.Parameters.emplace_back(classify(*Parameter, IsKept, Types));
    if (Passed.Is == ExportedParameter::Refused)
      Diagnostics.push_back(SourceDiagnostic::error(
          *Parameter, "a function named by --function can take only numbers "
                      "and pointers to numbers, but " +
                          describe(*Parameter) + " has the type '" +
                          Parameter->getType().getAsString() + "'"));
    else if (Passed.isLent() && IsKept)
      findLength(Definition, Index, (*Given)[Index], Passed, Diagnostics);
    else if (Passed.isLent() && isString(*Parameter) &&
             !lengthOf(Definition, Index, {}))
      Passed.Is = ExportedParameter::Text;
  }
  if (IsKept)
    checkKept(Definition, Signature, Diagnostics);
  else if (Diagnostics.size() == Before)
    warnIfChanged(Definition, Signature, Types, Diagnostics);
  return Signature;
}

} // namespace floey::cimport
