#include "Translate/CallEmitter.h"

#include "Translate/FunctionTranslator.h"

#include "clang/Basic/SourceManager.h"

using namespace clang;

namespace floey::cimport {

Value CallEmitter::refuseCall(const CallExpr *E, const Twine &Message) {
  B.refuse(Message);
  for (const Expr *Argument : E->arguments())
    discard(Argument);
  return Accesses.unknown(typeOf(E));
}

/// Whether a value of one type can be passed as the other, as it is without a
/// prototype or with one that differs from the definition.
static bool passAlike(const CType &Left, const CType &Right) {
  return &Left == &Right || (Left.isIntegral() && Right.isIntegral()) ||
         Left.Is == CType::Unsupported || Right.Is == CType::Unsupported;
}

Value CallEmitter::callDefinition(const FunctionDecl &Definition,
                                  const CallExpr *E) {
  const ASTContext &Home = Definition.getASTContext();
  const CType &Result = P.Types.result(Definition);
  bool IsLibrary = P.Files.isLibrary(Home);
  bool Agrees = (Definition.isVariadic()
                     ? E->getNumArgs() >= Definition.getNumParams()
                     : E->getNumArgs() == Definition.getNumParams()) &&
                (E->getType()->isVoidType() || passAlike(Result, typeOf(E)));
  for (auto [Parameter, Argument] :
       llvm::zip(Definition.parameters(), E->arguments())) {
    const CType &Wanted = P.Types.element(Parameter->getType(), Home);
    bool MayBePromoted = IsLibrary || !Definition.hasWrittenPrototype();
    Agrees &= passAlike(Wanted, typeOf(Argument)) ||
              (MayBePromoted && Wanted.Is == typeOf(Argument).Is);
  }
  if (!Agrees)
    return refuseCall(E, "this call does not match the definition of '" +
                             Definition.getName() + "'");

  SmallVector<Value> Given;
  for (auto [Parameter, Argument] :
       llvm::zip(Definition.parameters(), E->arguments()))
    Given.push_back(convert(value(Argument), typeOf(Argument),
                            P.Types.element(Parameter->getType(), Home)));
  Value Returned =
      convert(Fn.Convention.callWith(Definition, Given), Result, typeOf(E));
  if (!typeOf(E).HoldsArrays)
    return Returned;
  LValue Own = Fn.Decls.automatic(E, "", E->getType());
  Accesses.store(Own, Returned);
  return {Own.Base};
}

static std::string whyNotCallable(const FunctionDecl &Callee, StringRef Name) {
  if (llvm::is_contained<StringRef>(
          {"malloc", "calloc", "realloc", "free", "aligned_alloc", "alloca"},
          Name))
    return ("dynamic allocation ('" + Name + "') is not supported").str();
  const clang::SourceManager &SM = Callee.getASTContext().getSourceManager();
  if (Callee.getBuiltinID() != 0 || SM.isInSystemHeader(Callee.getLocation()))
    return ("the library function '" + Name + "' is not supported").str();
  return ("the function '" + Name + "' is not defined in the given files")
      .str();
}

Value CallEmitter::call(const CallExpr *E) {
  const FunctionDecl *Callee = E->getDirectCallee();
  if (!Callee)
    return refuseCall(E, "calls through function pointers are not supported");
  if (Accesses.IsStaticInitializer)
    return refuseCall(E, "calls in a static initializer are not supported");
  if (const FunctionDecl *Definition = P.Files.definition(Callee))
    return callDefinition(*Definition, E);
  if (std::optional<Atom> Folded = fold(E))
    return {{*Folded}};
  if (std::optional<Value> Argument = Fn.Arguments.readArgument(E))
    return *Argument;

  StringRef Name = Callee->getName();
  Name.consume_front("__builtin_");
  if (std::optional<Value> Result = Fn.Libcalls.callLibrary(Name, E))
    return *Result;
  // These two take any precision, and depend on it.
  bool IsSingle = (Name == "isnormal" || Name == "fpclassify") &&
                  E->getNumArgs() != 0 &&
                  typeOf(E->getArg(E->getNumArgs() - 1)).isSingle();
  if (const FunctionDecl *Definition =
          P.Files.libraryFunction(Name.str() + (IsSingle ? "f" : "")))
    return callDefinition(*Definition, E);
  return refuseCall(E, whyNotCallable(*Callee, Name));
}

} // namespace floey::cimport
