#include "Translate/DeclEmitter.h"

#include "Translate/FunctionTranslator.h"

#include "clang/AST/Attr.h"

using namespace clang;

namespace floey::cimport {

/// A local with a constant initializer and more elements than this is copied
/// from a top-level array, in place of a store for each.
static constexpr uint64_t MaxStoredElements = 16;

LValue DeclEmitter::staticLValue(const StaticDefinition &Definition) {
  const Object &Stored = P.staticObject(Definition);
  return LValue::at(P.Mem.pointerTo(Stored),
                    *P.Mem.region(Stored.Root).Type.Element);
}

Scalar DeclEmitter::pointerTo(const void *Key, const Object &Local) {
  return Local.storage() == Storage::NewBytes ? Fn.Frame.local(Key, Local)
                                              : P.Mem.pointerTo(Local);
}

LValue DeclEmitter::automatic(const void *Key, const std::string &Name,
                              QualType Type) {
  if (auto Known = Locals.find(Key); Known != Locals.end()) {
    // It may have been demoted since.
    P.Mem.refresh(Known->second.Base.To);
    return Known->second;
  }
  const Shape Whole = P.Types.shape(Type, Unit);
  if (Whole.Dimensions.empty() && !Whole.Element->StaysInMemory &&
      !P.Mem.isAddressTaken(Key))
    return Locals[Key] = Accesses.variables(Key, Name, *Whole.Element,
                                            Self.Variables[Key]);
  const Object &Local = P.localObject(Key, Name.empty() ? "temporary" : Name,
                                      Whole, Lifetime::Automatic, Self);
  const Scalar Start = pointerTo(Key, Local);
  return Locals[Key] = LValue::at(Start, *Whole.Element);
}

LValue DeclEmitter::variableLengthArray(const VarDecl *Var) {
  const CType &Element = typeOf(Var->getType());
  const Object &Stored = P.localObject(Var, Var->getName().str(), {&Element},
                                       Lifetime::Allocated, Self);
  const Atom Count = Fn.Sizes.elementCount(Var->getType());
  const Atom Made = Fn.Frame.replace(
      Stored.IsDemoted ? B.multiply(Count, B.integer(Element.Bytes))
                       : B.integer(0),
      P.kindOf(&Element));
  const Scalar Start = Stored.IsDemoted
                           ? Ptrs.fromAddress(Made)
                           : Fn.Allocations.newArrays(Stored, Count, Made);
  for (Atom Array : Start.Arrays)
    B.name(Array, Var->getName());
  B.name(Made, Var->getName() + (Stored.IsDemoted ? "" : "_handle"));
  return Locals[Var] = LValue::at(Start, Element);
}

/// Whether a local can be made once and for all.
bool DeclEmitter::isSharedTable(const VarDecl &Var) {
  return Var.getType()->isConstantArrayType() &&
         Var.getType().isConstant(Unit) && Var.hasInit() &&
         Var.getInit()->isConstantInitializer(Var.getASTContext(),
                                              /*ForRef=*/false) &&
         !P.needsOwnCopy(Var.getInit(), Self);
}

LValue DeclEmitter::variable(const VarDecl *Var) {
  const CType &Type = typeOf(Var->getType());
  std::string Name = Var->getName().str();
  if (Var->hasLocalStorage()) {
    if (Locals.contains(Var) || !isSharedTable(*Var))
      return automatic(Var, Name, Var->getType());
    return staticLValue(
        {Var->getInit(), Name, Var->getType(), Var->getInit(), &Unit});
  }

  const VarDecl *Definition = P.Symbols.definition(Var);
  if (const VarDecl *Other =
          Definition ? nullptr : P.Files.libraryVariable(Name))
    Definition = P.Symbols.definition(Other);
  if (!Definition || Var->getStorageClass() == SC_Register) {
    B.refuse(Definition ? "global register variables are not supported"
                        : "the variable '" + Name +
                              "' is not defined in the given files");
    return unknownLValue(Type);
  }
  const StaticDefinition Defined{Definition,
                                 Definition->getName().str(),
                                 Definition->getType(),
                                 Definition->getInit(),
                                 &Definition->getASTContext(),
                                 Definition};
  // Files that disagree on a number's size get away with it in C, by padding.
  if (Object &Stored = P.staticObject(Defined);
      Var->getType()->isArithmeticType() && Type.Bytes > Stored.Bytes) {
    Stored.Bytes = Type.Bytes;
    P.Mem.noteChange();
  }
  return staticLValue(Defined);
}

void DeclEmitter::declare(const DeclStmt *S) {
  for (const Decl *D : S->decls()) {
    auto Here = at(D->getLocation());
    if (const auto *Alias = dyn_cast<TypedefNameDecl>(D))
      Fn.Sizes.computeArraySizes(Alias->getUnderlyingType());
    const auto *Var = dyn_cast<VarDecl>(D);
    if (!Var)
      continue;
    Fn.Sizes.computeArraySizes(Var->getType());
    if (Var->hasAttr<CleanupAttr>())
      B.refuse("the attribute 'cleanup' is not supported");
    if (Var->hasLocalStorage() && !isSharedTable(*Var))
      declareVariable(Var);
  }
}

static uint64_t countElements(const Expr *Init) {
  if (const auto *Text = dyn_cast_or_null<StringLiteral>(Init))
    return Text->getLength();
  const auto *List = dyn_cast_or_null<InitListExpr>(Init);
  if (!List)
    return 1;
  uint64_t Count = 0;
  for (const Expr *Part : List->inits())
    Count += countElements(Part);
  return Count;
}

void DeclEmitter::declareVariable(const VarDecl *Var) {
  QualType Type = Var->getType();
  const Expr *Init = Var->getInit();
  if (typeOf(Type).Is == CType::Unsupported) {
    if (Init)
      B.refuse(typeOf(Type).Name + " are not supported");
    return statement(dyn_cast_or_null<CallExpr>(Init));
  }
  const LValue Local = Unit.getAsVariableArrayType(Type)
                           ? variableLengthArray(Var)
                           : variable(Var);
  if (!Init) {
    if (Unit.getLangOpts().getTrivialAutoVarInit() ==
        LangOptions::TrivialAutoVarInitKind::Zero)
      Fn.Initializers.zero(Local, Type);
    return;
  }
  if (Local.Variable || countElements(Init) <= MaxStoredElements ||
      !Init->isConstantInitializer(Var->getASTContext(), /*ForRef=*/false))
    return Fn.Initializers.initialize(Local, Type, Init);
  const LValue Initial = staticLValue(
      {Init, Var->getName().str() + "_initial", Type, Init, &Unit});
  if (Local.isInBytes())
    P.Mem.demote(Initial.Base.To);
  Blocks.copy(Local, Initial, P.Types.shape(Type, Unit).Dimensions);
}

} // namespace floey::cimport
