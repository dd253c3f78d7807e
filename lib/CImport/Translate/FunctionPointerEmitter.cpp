#include "Translate/FunctionPointerEmitter.h"

#include "Translate/FunctionTranslator.h"

using namespace clang;

namespace floey::cimport {

Scalar FunctionPointerEmitter::function(const Expr *E) {
  E = E->IgnoreParens();
  if (const auto *Unary = dyn_cast<UnaryOperator>(E))
    return value(Unary->getSubExpr())[0];
  const auto *Named = dyn_cast<DeclRefExpr>(E);
  if (!Named)
    return Fn.Exprs.refuseExpression(E)[0];
  const auto *Declared = cast<FunctionDecl>(Named->getDecl());
  const FunctionDecl *Target = P.Symbols.definition(Declared);
  if (!Target && Declared->isWeak())
    return P.Mem.nullPointer();
  if (!Target) {
    Target = Declared->getMostRecentDecl();
    if (!Fn.Libcalls.isInLibrary(libraryName(*Target))) {
      B.refuse(whyNotCallable(*Target));
      return Ptrs.unknown();
    }
  }
  return Ptrs.fromAddress(
      B.integer(P.Numbered.number(*Target, P.Functions.prototypeOf(*Target))));
}

Scalar FunctionPointerEmitter::label(const LabelDecl &Label) {
  const auto &Targets =
      P.Surveyed.of(*cast<FunctionDecl>(Label.getDeclContext())).JumpTargets;
  return Ptrs.fromAddress(
      B.integer(1 + (llvm::find(Targets, &Label) - Targets.begin())));
}

Value FunctionPointerEmitter::call(const CallExpr *E) {
  const Atom Number = Ptrs.toAddress(value(E->getCallee())[0]);
  SmallVector<Argument> Given = Fn.Calls.arguments(E);
  // Old code keeps functions without a result among those that have one.
  const bool IsIgnored = Fn.Exprs.isIgnored(E);
  Prototype Type{&typeOf(IsIgnored ? Unit.VoidTy : E->getType())};
  if (const auto *Declared = E->getCallee()
                                 ->getType()
                                 ->getPointeeType()
                                 ->getAs<FunctionProtoType>();
      Declared && Declared->isVariadic()) {
    Type.IsVariadic = true;
    const Scalar Further = Fn.Variadics.pack(
        E->getCallee(), ArrayRef(Given).drop_front(Declared->getNumParams()));
    Given.truncate(Declared->getNumParams());
    Given.push_back({{Further}, &typeOf(Unit.VoidPtrTy)});
  }
  SmallVector<Value> Values{{Ptrs.fromAddress(Number)}};
  for (const auto &[V, ArgumentType] : Given) {
    Type.Parameters.push_back(ArgumentType);
    Values.push_back(V);
  }

  // The test stands here so that a bad pointer is an error at this line.
  const Atom Shift = B.integer(FunctionNumbers::GroupShift);
  const Atom First = B.integer(P.Numbered.group(Type).FirstNumber);
  B.check(B.apply(Primitive::Equal,
                  {B.apply(Primitive::UnsignedShift, {Number, Shift}),
                   B.apply(Primitive::UnsignedShift, {First, Shift})}),
          "call through a pointer that is null, or not to a function of this "
          "type");
  Type.Parameters.insert(Type.Parameters.begin(), &typeOf(Unit.VoidPtrTy));
  const Value Returned = Fn.Convention.call(
      P.Functions.dispatcher(Type, Self, B.Position), Values);
  if (IsIgnored)
    return Ptrs.unknown(typeOf(E));
  return typeOf(E).StaysInMemory ? Fn.Exprs.copyToTemporary(E, Returned)
                                 : Returned;
}

Value FunctionPointerEmitter::callTarget(const FunctionDecl &Target,
                                         ArrayRef<Argument> Given) {
  LibraryCall Call{libraryName(Target), Given, Self.Type.Result, &Target};
  Call.IsPacked = Self.Type.IsVariadic;
  if (Target.doesThisDeclarationHaveABody())
    return Fn.Calls.callDefinition(Target, Call);
  if (std::optional<Value> Result = Fn.Libcalls.callLibrary(Call))
    return *Result;
  B.refuse("a pointer to '" + Call.Name + "' is not supported");
  return Ptrs.unknown(*Call.Result);
}

void FunctionPointerEmitter::emitDispatcher() {
  SmallVector<Argument> Given;
  for (auto [Index, Type] : llvm::enumerate(Self.Type.Parameters))
    Given.push_back(
        {Fn.Convention.receive(Index, Index == 0 ? "function"
                                                 : "a" + std::to_string(Index)),
         Type});
  Prototype Type = Self.Type;
  Type.Parameters.erase(Type.Parameters.begin());
  // The calls below may add to the group.
  const FunctionNumbers::Group Targets = P.Numbered.group(Type);

  SmallVector<Builder::Choice> Choices;
  for (auto [Index, Target] : llvm::enumerate(Targets.Functions))
    if (const CType &Result = P.Types.result(*Target);
        Type.Result->Is == CType::Void || &Result == Type.Result ||
        (Result.isIntegral() && Type.Result->isIntegral()))
      Choices.emplace_back(Targets.FirstNumber + Index, B.label(""));
  const BlockId Other = B.label("");
  B.select(Given[0].V[0].Tag, Choices, Other);
  for (auto [Number, Label] : Choices) {
    B.enter(Label);
    Fn.Convention.leaveWith(
        callTarget(*Targets.Functions[Number - Targets.FirstNumber],
                   ArrayRef(Given).drop_front()));
  }
  B.enter(Other);
  B.stop(Primitive::Fail,
         P.M->getString("a call of this type, here or elsewhere, went through "
                        "a pointer to a function with another result"));
}

} // namespace floey::cimport
