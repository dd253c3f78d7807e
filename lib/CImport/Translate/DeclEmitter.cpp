#include "Translate/DeclEmitter.h"

#include "Translate/FunctionTranslator.h"

#include "clang/AST/Attr.h"

using namespace clang;

namespace floey::cimport {

/// A local with a constant initializer and more elements than this is copied
/// from a top-level array, in place of a store for each.
static constexpr uint64_t MaxStoredElements = 16;

ArrayId DeclEmitter::stackTop(const Object &Local) {
  return P.Mem.array(Local.Root, Memory::Part::StackTop, Self.Id);
}

void DeclEmitter::openFrame() {
  for (const Object *Local : P.automaticObjects(Self.Definition)) {
    if (Local->storage() != Storage::Stack)
      continue;
    const Region &Whole = P.Mem.region(Local->Root);
    Atom Base = B.load(stackTop(*Local), B.integer(0), IntType);
    B.write(B.variable(Whole.Name + "_base", IntType), Base);
    FrameBases[Local] = Base;
    if (!Local->HasVariableLength)
      B.store(stackTop(*Local), B.integer(0),
              B.add(Base, B.integer(Whole.Type.count())));
  }
}

LValue DeclEmitter::staticLValue(const StaticDefinition &Definition) {
  RegionId Root = P.staticObject(Definition).Root;
  return LValue::at(P.Mem.pointerTo(Root, B.integer(0)),
                    *P.Mem.region(Root).Type.Element);
}

LValue DeclEmitter::automatic(const void *Key, const std::string &Name,
                              QualType Type) {
  if (auto Known = Locals.find(Key); Known != Locals.end())
    return Known->second;
  Shape Whole = P.Types.shape(Type, Unit);
  VariableInfo &Facts = Self.Variables[Key];
  if (Whole.Dimensions.empty() && !Whole.Element->HoldsArrays &&
      !Facts.IsAddressTaken)
    return Locals[Key] = Accesses.variables(Name, *Whole.Element, Facts);

  Object &Local = P.automaticObject(Key, Name.empty() ? "temporary" : Name,
                                    Whole, Self.Definition);
  Local.HasVariableLength = Unit.getAsVariableArrayType(Type) != nullptr;
  auto Frame = FrameBases.find(&Local);
  Atom Base = Frame == FrameBases.end() ? B.integer(0) : Frame->second;
  return Locals[Key] =
             LValue::at(P.Mem.pointerTo(Local.Root, Base), *Whole.Element);
}

/// Whether a local can be made once and for all.
bool DeclEmitter::isSharedTable(const VarDecl &Var) {
  return Var.getType()->isConstantArrayType() &&
         Var.getType().isConstant(Unit) && Var.hasInit() &&
         Var.getInit()->isConstantInitializer(Var.getASTContext(),
                                              /*ForRef=*/false) &&
         !P.needsOwnCopy(Var.getInit(), Self.Definition);
}

LValue DeclEmitter::variable(const VarDecl *Var) {
  const CType &Type = typeOf(Var->getType());
  std::string Name = Var->getName().str();
  if (const auto *Parameter = dyn_cast<ParmVarDecl>(Var);
      Parameter && Self.IsMain && Parameter->getFunctionScopeIndex() != 0) {
    B.refuse("this use of '" + Name +
             "' is not supported; only atoi, atol and atof of argv[k] are");
    return unknownLValue(Type);
  }
  if (Var->hasLocalStorage()) {
    if (Locals.contains(Var) || !isSharedTable(*Var))
      return automatic(Var, Name, Var->getType());
    return staticLValue(
        {Var->getInit(), Name, Var->getType(), Var->getInit(), &Unit});
  }

  const VarDecl *Definition = P.Symbols.definition(Var);
  if (!Definition || Var->getStorageClass() == SC_Register) {
    B.refuse(Definition ? "global register variables are not supported"
                        : "the variable '" + Name +
                              "' is not defined in the given files");
    return unknownLValue(Type);
  }
  return staticLValue({Definition, Definition->getName().str(),
                       Definition->getType(), Definition->getInit(),
                       &Definition->getASTContext(), Definition});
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
  LValue Local = variable(Var);
  const Object *Stored =
      Local.Variable ? nullptr : P.Mem.region(Local.Base.To.Regions[0]).Owner;
  if (Stored && Stored->HasVariableLength)
    B.store(stackTop(*Stored), B.integer(0),
            B.add(Local.Base.Number, Fn.Sizes.elementCount(Type)));
  if (!Init) {
    if (Unit.getLangOpts().getTrivialAutoVarInit() ==
        LangOptions::TrivialAutoVarInitKind::Zero)
      Fn.Initializers.zero(Local, Type);
    return;
  }
  if (!Stored || countElements(Init) <= MaxStoredElements ||
      !Init->isConstantInitializer(Var->getASTContext(), /*ForRef=*/false))
    return Fn.Initializers.initialize(Local, Type, Init);
  Accesses.copy(Local,
                staticLValue({Init, Var->getName().str() + "_initial", Type,
                              Init, &Unit}),
                P.Types.shape(Type, Unit).Dimensions);
}

void DeclEmitter::closeFrame() {
  for (auto [Local, Base] : FrameBases)
    B.store(stackTop(*Local), B.integer(0), Base);
}

} // namespace floey::cimport
