#include "Translate/CallEmitter.h"

#include "Translate/FunctionTranslator.h"

#include "clang/AST/Attr.h"
#include "clang/Basic/Builtins.h"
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

/// From left to right. But of a struct that is an lvalue, Clang first finds
/// only the address, and reads it after all other arguments.
SmallVector<Value> CallEmitter::arguments(const FunctionDecl &Definition,
                                          const CallExpr *E) {
  SmallVector<Value> Given;
  SmallVector<std::pair<size_t, LValue>, 0> Deferred;
  for (auto [Parameter, Argument] :
       llvm::zip(Definition.parameters(), E->arguments())) {
    const CType &Wanted =
        P.Types.element(Parameter->getType(), Definition.getASTContext());
    const auto *Read = dyn_cast<ImplicitCastExpr>(Argument);
    if (Read && Read->getCastKind() == CK_LValueToRValue &&
        Wanted.Is == CType::Struct && &Wanted == &typeOf(Read)) {
      Deferred.emplace_back(Given.size(), lvalue(Read->getSubExpr()));
      Given.emplace_back();
    } else {
      Given.push_back(
          convert(Fn.Exprs.snapshot(Argument), typeOf(Argument), Wanted));
    }
  }
  for (const auto &[Index, Struct] : Deferred) {
    auto Here = at(E->getArg(Index)->getExprLoc());
    Given[Index] = Accesses.load(Struct);
  }
  return Given;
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

  Value Returned =
      convert(Fn.Convention.callWith(Definition, arguments(Definition, E)),
              Result, typeOf(E));
  return typeOf(E).HoldsArrays ? Fn.Exprs.copyToTemporary(E, Returned)
                               : Returned;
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

std::string libraryName(const FunctionDecl &F) {
  // The labels in glibc's headers pick variants of the same function.
  const clang::SourceManager &SM = F.getASTContext().getSourceManager();
  const auto *Label = F.getMostRecentDecl()->getAttr<AsmLabelAttr>();
  if (Label && !SM.isInSystemHeader(Label->getLocation()))
    return Label->getLabel().str();
  StringRef Name = F.getName();
  Name.consume_front("__builtin_");
  return Name.str();
}

/// The program's own function that \p E calls, if there is one.
const FunctionDecl *CallEmitter::findDefinition(const CallExpr *E) {
  const FunctionDecl *Callee = E->getDirectCallee();
  const FunctionDecl *Own = P.Symbols.definition(Callee);
  unsigned Builtin = Callee->getBuiltinID();
  if (Builtin == 0 || P.Files.isLibrary(Unit))
    return Own;
  std::string Name = libraryName(*Callee);
  if (!Own && Unit.BuiltinInfo.isLibFunction(Builtin)) {
    Own = dyn_cast_or_null<FunctionDecl>(P.Symbols.lookup(Unit, Name));
    if (Own == Self.Definition)
      return nullptr;
  }
  if (!Own)
    return nullptr;

  // C reserves these names. Clang never calls the first group, and calls the
  // second only at times.
  bool IsInlined = llvm::is_contained<StringRef>(
                       {"abs", "labs", "llabs", "fabs", "fabsf", "copysign",
                        "copysignf", "fmin", "fminf", "fmax", "fmaxf"},
                       Name) ||
                   fold(E);
  if (IsInlined || findLibmFunction(Name) ||
      llvm::is_contained<StringRef>({"memcpy", "memmove", "memset"}, Name))
    B.warn("'" + Name + "' is also a built-in, which " +
           (IsInlined ? "is used" : "Clang may use") +
           " in place of the program's definition; -fno-builtin prevents that");
  return IsInlined ? nullptr : Own;
}

Value CallEmitter::call(const CallExpr *E) {
  const FunctionDecl *Callee = E->getDirectCallee();
  if (!Callee)
    return refuseCall(E, "calls through function pointers are not supported");
  if (Accesses.IsStaticInitializer)
    return refuseCall(E, "calls in a static initializer are not supported");
  if (const FunctionDecl *Definition = findDefinition(E))
    return callDefinition(*Definition, E);
  if (std::optional<Atom> Folded = fold(E))
    return {{*Folded}};
  if (std::optional<Value> Argument = Fn.Arguments.readArgument(E))
    return *Argument;

  std::string Name = libraryName(*Callee);
  if (std::optional<Value> Result = Fn.Libcalls.callLibrary(Name, E))
    return *Result;
  // These two take any precision, and depend on it.
  bool IsSingle = (Name == "isnormal" || Name == "fpclassify") &&
                  E->getNumArgs() != 0 &&
                  typeOf(E->getArg(E->getNumArgs() - 1)).isSingle();
  const FunctionDecl *Definition =
      P.Files.libraryFunction(Name + (IsSingle ? "f" : ""));
  if (Definition && (!Definition->isStatic() || Callee->getBuiltinID() != 0))
    return callDefinition(*Definition, E);
  return refuseCall(E, whyNotCallable(*Callee, Name));
}

} // namespace floey::cimport
