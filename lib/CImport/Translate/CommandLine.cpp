#include "Translate/CommandLine.h"

#include "Translate/FunctionTranslator.h"

#include "llvm/ADT/StringSwitch.h"

using namespace clang;

namespace floey::cimport {

/// The variable that \p E just names, or null.
static const Decl *namedBy(const Expr *E) {
  const auto *Named = dyn_cast<DeclRefExpr>(E->IgnoreParenImpCasts());
  return Named ? Named->getDecl() : nullptr;
}

/// The k of a call such as atoi(argv[k]) or strtol(argv[k], NULL, 10), or 0.
unsigned CommandLine::argumentRead(const CallExpr *E) {
  const FunctionDecl *Callee = E->getDirectCallee();
  if (!Callee || P.Symbols.definition(Callee))
    return 0;
  unsigned Arity = llvm::StringSwitch<unsigned>(libraryName(*Callee))
                       .Case("atoi", 1)
                       .Case("atol", 1)
                       .Case("atoll", 1)
                       .Case("atof", 1)
                       .Case("strtod", 2)
                       .Case("strtol", 3)
                       .Case("strtoll", 3)
                       .Default(0);
  auto ValueOf = [&](const Expr *Operand) {
    std::optional<Atom> Folded = fold(Operand->IgnoreParenCasts());
    return Folded ? *B.constant(*Folded) : -1;
  };
  if (Arity == 0 || E->getNumArgs() != Arity ||
      (Arity > 1 && ValueOf(E->getArg(1)) != 0) ||
      (Arity > 2 && ValueOf(E->getArg(2)) != 10))
    return 0;
  const auto *Indexed =
      dyn_cast<ArraySubscriptExpr>(E->getArg(0)->IgnoreParenImpCasts());
  if (!Indexed || Self.Definition->getNumParams() < 2 ||
      namedBy(Indexed->getBase()) != Self.Definition->getParamDecl(1))
    return 0;
  constexpr int64_t MaxParameters = 1000;
  int64_t Index = ValueOf(Indexed->getIdx());
  return Index > 0 && Index <= MaxParameters ? Index : 0;
}

/// \p Name is the variable that gets the value of \p S, if any does.
void CommandLine::findCommandLineUses(const Stmt *S, StringRef Name) {
  if (const auto *Declarations = dyn_cast<DeclStmt>(S))
    for (const Decl *D : Declarations->decls())
      if (const auto *Var = dyn_cast<VarDecl>(D); Var && Var->hasInit())
        findCommandLineUses(Var->getInit(), Var->getName());
  if (const auto *Assignment = dyn_cast<BinaryOperator>(S)) {
    const auto *Var = dyn_cast_or_null<VarDecl>(namedBy(Assignment->getLHS()));
    Name = Var && Assignment->getOpcode() == BO_Assign ? Var->getName() : "";
  }
  if (const auto *Call = dyn_cast<CallExpr>(S)) {
    if (unsigned Index = argumentRead(Call))
      return addParameter(Call, Index - 1, Name);
    Name = "";
  }
  for (const Stmt *Child : S->children())
    if (Child)
      findCommandLineUses(Child, Name);
}

void CommandLine::addParameter(const CallExpr *Reader, unsigned Index,
                               StringRef Name) {
  if (Index >= Parameters.size())
    Parameters.resize(Index + 1);
  Parameter &Added = Parameters[Index];
  TypeId Type = typeOf(Reader).floeyType();
  auto Here = at(Reader->getExprLoc());
  if (Added.Type.value_or(Type) != Type)
    return B.refuse("reading one argument both as an integer and as a "
                    "floating-point number is not supported");
  Added.Type = Type;
  if (Added.Name.empty())
    Added.Name = Name;
  Readers[Reader] = Index;
}

void CommandLine::receiveCommandLine() {
  if (Self.Definition->param_empty())
    return;
  Count = Self.Definition->getParamDecl(0);
  findCommandLineUses(Self.Definition->getBody(), "");
  for (auto [Index, Parameter] : llvm::enumerate(Parameters))
    Parameter.Given = Atom::ofVariable(
        B.parameter(Parameter.Name.empty() ? "arg" + std::to_string(Index + 1)
                                           : Parameter.Name,
                    Parameter.Type.value_or(IntType)));
  Accesses.store(Fn.Decls.variable(Count),
                 {{B.integer(Parameters.size() + 1)}});
}

void CommandLine::noteAddressed(const VarDecl *Var) {
  if (Var == Count)
    P.Mem.learn(Self.MayChangeCount);
}

std::optional<Value> CommandLine::readArgument(const CallExpr *E) {
  auto Reader = Readers.find(E);
  if (Reader == Readers.end())
    return std::nullopt;
  Atom Given = Parameters[Reader->second].Given;
  if (!E->getType()->isIntegerType())
    return Fn.Libcalls.result(E, {Given}, Unit.DoubleTy);
  // atoi too saturates as a long.
  unsigned Bits = typeOf(Unit.LongTy).bits();
  if (Bits < 64 && typeOf(E).bits() < 64)
    Given = B.apply(
        Primitive::Max,
        {B.apply(Primitive::Min, {Given, B.integer(llvm::maxIntN(Bits))}),
         B.integer(llvm::minIntN(Bits))});
  return Fn.Libcalls.result(E, {Given}, Unit.LongLongTy);
}

std::optional<Atom> CommandLine::constantCount(const VarDecl *Var) {
  if (!Var || Var != Count || Self.MayChangeCount)
    return std::nullopt;
  return B.integer(Parameters.size() + 1);
}

} // namespace floey::cimport
