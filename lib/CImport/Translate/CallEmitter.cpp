#include "Translate/CallEmitter.h"

#include "Translate/FunctionTranslator.h"

#include "floey/IR/CheckedMemory.h"

#include "clang/AST/Attr.h"
#include "clang/Basic/Builtins.h"
#include "clang/Basic/SourceManager.h"

using namespace clang;

namespace floey::cimport {

/// Whether a value of one type can be passed as the other, as it is without a
/// prototype or with one that differs from the definition.
static bool passAlike(const CType &Left, const CType &Right) {
  auto IsWord = [](const CType &Type) {
    return Type.isIntegral() || Type.Is == CType::Pointer;
  };
  return &Left == &Right || (IsWord(Left) && IsWord(Right)) ||
         Left.Is == CType::Unsupported || Right.Is == CType::Unsupported;
}

/// From left to right. But of a struct that is an lvalue, Clang first finds
/// only the address, and reads it after all other arguments.
SmallVector<Argument> CallEmitter::arguments(const CallExpr *E) {
  SmallVector<Argument> Given;
  SmallVector<std::pair<size_t, LValue>, 0> Deferred;
  for (const Expr *Each : E->arguments()) {
    const auto *Read = dyn_cast<ImplicitCastExpr>(Each);
    const bool IsDeferred = Read && Read->getCastKind() == CK_LValueToRValue &&
                            typeOf(Read).Is == CType::Struct;
    if (IsDeferred)
      Deferred.emplace_back(Given.size(), lvalue(Read->getSubExpr()));
    Given.push_back(
        {IsDeferred ? Value() : Fn.Exprs.snapshot(Each), &typeOf(Each)});
  }
  for (const auto &[Index, Struct] : Deferred) {
    auto Here = at(E->getArg(Index)->getExprLoc());
    Given[Index].V = Accesses.load(Struct);
  }
  return Given;
}

Value CallEmitter::callDefinition(const FunctionDecl &Definition,
                                  const LibraryCall &Call) {
  const Prototype Type = P.Functions.prototypeOf(Definition);
  const size_t NumFixed =
      Call.IsPacked ? Type.Parameters.size() : Definition.getNumParams();
  const bool IsLibrary = P.Files.isLibrary(Definition.getASTContext());
  const bool MayBePromoted = IsLibrary || !Definition.hasWrittenPrototype();
  // The library has its own names for the structs that it returns.
  const bool IsSameStruct =
      IsLibrary && Type.Result->Is == CType::Struct &&
      Type.Result->Bytes == Call.Result->Bytes &&
      Type.Result->Leaves.size() == Call.Result->Leaves.size();
  bool Agrees =
      Call.Arguments.size() >= NumFixed &&
      (Call.Result->Is == CType::Void || Type.Result->Is == CType::Void ||
       IsSameStruct || passAlike(*Type.Result, *Call.Result));
  for (auto [Wanted, Given] : llvm::zip(
           ArrayRef(Type.Parameters).take_front(NumFixed), Call.Arguments))
    Agrees &= passAlike(*Wanted, *Given.Type) ||
              (MayBePromoted && Wanted->Is == CType::Real &&
               Given.Type->Is == CType::Real);
  if (!Agrees) {
    B.refuse("this call does not match the definition of '" +
             Definition.getName() + "'");
    return Ptrs.unknown(*Call.Result);
  }

  SmallVector<Value> Values;
  for (size_t I = 0; I != NumFixed; ++I)
    Values.push_back(convert(Call.Arguments[I].V, *Call.Arguments[I].Type,
                             *Type.Parameters[I]));
  if (NumFixed != Type.Parameters.size())
    Values.push_back(
        {Fn.Variadics.pack(Call.Key, Call.Arguments.drop_front(NumFixed))});
  const Value Returned = Fn.Convention.call(
      P.Functions.callee(Definition, Values, Call.Allocates, Self, B.Position),
      Values);
  if (Type.Result->Is == CType::Void)
    return Ptrs.unknown(*Call.Result);
  return IsSameStruct ? Returned
                      : convert(Returned, *Type.Result, *Call.Result);
}

std::string whyNotCallable(const FunctionDecl &F) {
  const clang::SourceManager &SM = F.getASTContext().getSourceManager();
  const std::string Name = libraryName(F);
  if (F.getBuiltinID() != 0 || SM.isInSystemHeader(F.getLocation()))
    return "the library function '" + Name + "' is not supported";
  return "the function '" + Name + "' is not defined in the given files";
}

std::string libraryName(const FunctionDecl &F) {
  // The labels in glibc's headers pick variants of a function, few of which
  // differ here.
  const clang::SourceManager &SM = F.getASTContext().getSourceManager();
  const auto *Label = F.getMostRecentDecl()->getAttr<AsmLabelAttr>();
  if (Label && (!SM.isInSystemHeader(Label->getLocation()) ||
                Label->getLabel() == "__posix_getopt" ||
                Label->getLabel() == "__xpg_strerror_r"))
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
  // In the library, a function that calls its own name means libc's.
  if (P.Files.isLibrary(Unit))
    return Own == Self.Definition && findLibcFunction(Own->getName()) ? nullptr
                                                                      : Own;
  if (Builtin == 0)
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

Value CallEmitter::call(const CallExpr *E, const CType *CastTo) {
  if (B.IsStaticInitializer) {
    B.refuse("calls in a static initializer are not supported");
    return Ptrs.unknown(typeOf(E));
  }
  const FunctionDecl *Callee = E->getDirectCallee();
  if (!Callee)
    return Fn.FunctionPointers.call(E);
  const FunctionDecl *Definition = findDefinition(E);
  std::string Name = libraryName(*Callee);
  if (!Definition)
    if (std::optional<Value> Result = Fn.Libcalls.callBySyntax(Name, E))
      return *Result;

  const SmallVector<Argument> Given = arguments(E);
  // The call itself is the key of its result's temporary.
  const LibraryCall Call{std::move(Name),
                         Given,
                         &typeOf(E),
                         E->getCallee(),
                         Fn.Allocations.allocatedType(E, CastTo),
                         Callee->getBuiltinID() != 0};
  const std::optional<Value> Result = Definition
                                          ? callDefinition(*Definition, Call)
                                          : Fn.Libcalls.callLibrary(Call);
  if (!Result) {
    B.refuse(whyNotCallable(*Callee));
    return Ptrs.unknown(typeOf(E));
  }
  return typeOf(E).StaysInMemory ? Fn.Exprs.copyToTemporary(E, *Result)
                                 : *Result;
}

} // namespace floey::cimport
