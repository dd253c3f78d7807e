// Lvalues, declarations and initializers.

#include "Translator.h"

#include "clang/AST/Attr.h"
#include "clang/AST/ExprCXX.h"

using namespace clang;

namespace floey::cimport {

/// A local with a constant initializer and more elements than this is copied
/// from a top-level array, in place of a store for each.
static constexpr uint64_t MaxStoredElements = 16;

Place Translator::place(const Expr *E) {
  E = E->IgnoreParens();
  auto Here = at(E->getExprLoc());
  if (typeOf(E).Is != CType::Unsupported)
    return supportedPlace(E);
  refuseType(E);
  return nowhere(typeOf(E));
}

static std::vector<int64_t> codeUnits(const StringLiteral &Text,
                                      const CType &Unit) {
  std::vector<int64_t> Units;
  for (unsigned I = 0; I != Text.getLength(); ++I)
    Units.push_back(Unit.IsSigned
                        ? llvm::SignExtend64(Text.getCodeUnit(I), Unit.bits())
                        : Text.getCodeUnit(I));
  Units.push_back(0);
  return Units;
}

Place Translator::supportedPlace(const Expr *E) {
  const CType &Type = typeOf(E);
  if (const auto *Named = dyn_cast<DeclRefExpr>(E))
    if (const auto *Var = dyn_cast<VarDecl>(Named->getDecl())) {
      // Another file may define the variable with another type.
      Place Result = variable(Var);
      Result.Type = &Type;
      return Result;
    }
  if (const auto *Indexed = dyn_cast<ArraySubscriptExpr>(E))
    return subscript(Indexed);
  if (const auto *Member = dyn_cast<MemberExpr>(E))
    return member(Member);
  if (const auto *Unary = dyn_cast<UnaryOperator>(E);
      Unary && Unary->getOpcode() == UO_Deref)
    return Place::at(value(Unary->getSubExpr())[0], Type);
  if (const auto *Text = dyn_cast<StringLiteral>(E))
    return Place::at(P.Mem.stringLiteral(Type, codeUnits(*Text, Type)), Type);
  if (const auto *Name = dyn_cast<PredefinedExpr>(E))
    return place(Name->getFunctionName());
  if (const auto *Literal = dyn_cast<CompoundLiteralExpr>(E))
    return compoundLiteral(Literal);
  if (const auto *Full = dyn_cast<FullExpr>(E))
    return place(Full->getSubExpr());
  if (const auto *Temporary = dyn_cast<MaterializeTemporaryExpr>(E))
    return place(Temporary->getSubExpr());
  if (E->isGLValue() || Type.Is != CType::Struct) {
    refuseExpression(E);
    return nowhere(Type);
  }
  // A struct that is only a value, as in `f().x`.
  Value Struct = value(E);
  if (Type.HoldsArrays)
    return Place::at(Struct[0], Type);
  Place Temporary = automatic(E, "", E->getType());
  Places.store(Temporary, Struct);
  return Temporary;
}

Place Translator::subscript(const ArraySubscriptExpr *E) {
  const Expr *Base = E->getBase()->IgnoreParens();
  const CType &Type = typeOf(E);
  std::optional<Atom> Index;
  if (E->getIdx() == E->getLHS())
    Index = number(E->getIdx());
  const auto *Decay = dyn_cast<ImplicitCastExpr>(Base);
  Place Array;
  if (Decay && Decay->getCastKind() == CK_ArrayToPointerDecay)
    Array = place(Decay->getSubExpr());
  else
    Array = Place::at(
        convert(value(Base), typeOf(Base), typeOf(Unit.VoidPtrTy))[0], Type);
  if (!Index)
    Index = number(E->getIdx());
  Places.requireArray(Array.Base, *Index);
  return Array.with(Subscript{*Index, elementCount(E->getType())});
}

Place Translator::member(const MemberExpr *E) {
  const Expr *Base = E->getBase();
  const CType &Struct = typeOf(E->isArrow() ? Base->getType()->getPointeeType()
                                            : Base->getType());
  Place Whole = E->isArrow() ? Place::at(value(Base)[0], Struct) : place(Base);
  const CType *Blamed = &Struct;
  if (Struct.Is == CType::Struct) {
    const Field &F =
        Struct.Fields[cast<FieldDecl>(E->getMemberDecl())->getFieldIndex()];
    Blamed = F.Type.Element;
    if (Blamed->Is != CType::Unsupported)
      return Places.member(Whole, F);
  }
  // place() has refused a union that stands before a dot.
  if (E->isArrow() || Blamed != &Struct)
    B.refuse(Blamed->Name + " are not supported");
  return nowhere(typeOf(E));
}

Place Translator::staticPlace(const StaticDefinition &Definition) {
  RegionId Root = P.staticObject(Definition).Root;
  return Place::at(P.Mem.pointerTo(Root, B.integer(0)),
                   *P.Mem.region(Root).Type.Element);
}

Place Translator::automatic(const void *Key, const std::string &Name,
                            QualType Type) {
  if (auto Known = Locals.find(Key); Known != Locals.end())
    return Known->second;
  Shape Whole = P.Types.shape(Type, Unit);
  Holder &Facts = Self.Holders[Key];
  if (Whole.Dimensions.empty() && !Whole.Element->HoldsArrays &&
      !Facts.HasAddress)
    return Locals[Key] = Places.variables(Name, *Whole.Element, Facts);

  Object &Local = P.automaticObject(Key, Name.empty() ? "temporary" : Name,
                                    Whole, Self.Definition);
  Local.HasVariableLength = Unit.getAsVariableArrayType(Type) != nullptr;
  auto Frame = FrameBases.find(&Local);
  Atom Base = Frame == FrameBases.end() ? B.integer(0) : Frame->second;
  return Locals[Key] =
             Place::at(P.Mem.pointerTo(Local.Root, Base), *Whole.Element);
}

/// Whether a local can be made once and for all.
static bool isConstantTable(const VarDecl &Var) {
  ASTContext &Unit = Var.getASTContext();
  return Var.getType()->isConstantArrayType() &&
         Var.getType().isConstant(Unit) && Var.hasInit() &&
         Var.getInit()->isConstantInitializer(Unit, /*ForRef=*/false);
}

Place Translator::variable(const VarDecl *Var) {
  const CType &Type = typeOf(Var->getType());
  std::string Name = Var->getName().str();
  if (const auto *Parameter = dyn_cast<ParmVarDecl>(Var);
      Parameter && Self.IsMain && Parameter->getFunctionScopeIndex() != 0) {
    B.refuse("this use of '" + Name +
             "' is not supported; only atoi, atol and atof of argv[k] are");
    return nowhere(Type);
  }
  if (Var->hasLocalStorage() &&
      (Locals.contains(Var) || !isConstantTable(*Var)))
    return automatic(Var, Name, Var->getType());

  const VarDecl *Definition =
      Var->hasLocalStorage() ? Var : P.Files.definition(Var);
  if (!Definition || Definition->hasAttr<AliasAttr>()) {
    B.refuse("the variable '" + Name + "' is not defined in the given files");
    return nowhere(Type);
  }
  return staticPlace({Definition, Name, Definition->getType(),
                      Definition->getInit(), &Definition->getASTContext()});
}

Place Translator::compoundLiteral(const CompoundLiteralExpr *E) {
  if (E->isFileScope() || Places.IsStaticInitializer)
    return staticPlace(
        {E, "literal", E->getType(), E->getInitializer(), &Unit});
  Place Result = automatic(E, "", E->getType());
  initialize(Result, E->getType(), E->getInitializer());
  return Result;
}

Value Translator::read(const Expr *E) {
  const auto *Named = dyn_cast<DeclRefExpr>(E->IgnoreParens());
  const auto *Var = Named ? dyn_cast<VarDecl>(Named->getDecl()) : nullptr;
  if (Var && Var == Arguments.ConstantCount)
    return {{B.integer(Arguments.Parameters.size() + 1)}};
  if (Var && Var->hasGlobalStorage()) {
    if (Var->getType().isConstQualified() && !Var->isWeak())
      if (std::optional<Atom> Folded = fold(E))
        return {{*Folded}};
    auto Which = llvm::StringSwitch<std::optional<Stream>>(Var->getName())
                     .Case("stdin", Stream::In)
                     .Case("stdout", Stream::Out)
                     .Case("stderr", Stream::Error)
                     .Default(std::nullopt);
    if (Which && Var->getType()->isPointerType() && !P.Files.definition(Var))
      return {streamPointer(*Which)};
  }
  return Places.load(place(E));
}

void Translator::computeArraySizes(QualType Type) {
  // The sizes behind a name were computed where the name was declared.
  while (Type->isVariablyModifiedType() && !Type->getAs<TypedefType>() &&
         !Type->getAs<TypeOfExprType>()) {
    const clang::ArrayType *Array = Unit.getAsArrayType(Type);
    if (!Array && !Type->isPointerType())
      return;
    Type = Array ? Array->getElementType() : Type->getPointeeType();
    const auto *Varying = dyn_cast_or_null<VariableArrayType>(Array);
    if (!Varying || !Varying->getSizeExpr())
      continue;
    VarId Size = B.variable("", IntType);
    B.write(Size, number(Varying->getSizeExpr()));
    ArraySizes[Varying->getSizeExpr()] = Size;
  }
}

Atom Translator::elementCount(QualType Type) {
  const clang::ArrayType *Array = Unit.getAsArrayType(Type);
  if (!Array)
    return B.integer(1);
  Atom Inner = elementCount(Array->getElementType());
  if (const auto *Fixed = dyn_cast<ConstantArrayType>(Array))
    return B.multiply(B.integer(Fixed->getZExtSize()), Inner);
  if (const auto *Varying = dyn_cast<VariableArrayType>(Array))
    if (auto Size = ArraySizes.find(Varying->getSizeExpr());
        Size != ArraySizes.end())
      return B.multiply(B.read(Size->second), Inner);
  B.refuse("arrays of unknown size are not supported here");
  return B.unknown(IntType);
}

void Translator::declare(const Decl *D) {
  auto Here = at(D->getLocation());
  if (const auto *Alias = dyn_cast<TypedefNameDecl>(D))
    return computeArraySizes(Alias->getUnderlyingType());
  const auto *Var = dyn_cast<VarDecl>(D);
  if (!Var)
    return;
  computeArraySizes(Var->getType());
  if (Var->hasAttr<CleanupAttr>())
    B.refuse("the attribute 'cleanup' is not supported");
  if (Var->hasLocalStorage() && !isConstantTable(*Var))
    declareVariable(Var);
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

void Translator::declareVariable(const VarDecl *Var) {
  QualType Type = Var->getType();
  const Expr *Init = Var->getInit();
  if (typeOf(Type).Is == CType::Unsupported) {
    if (Init)
      B.refuse(typeOf(Type).Name + " are not supported");
    return statement(dyn_cast_or_null<CallExpr>(Init));
  }
  Place Local = variable(Var);
  if (Local.Variable)
    return Init ? initialize(Local, Type, Init) : void();

  const Object &Stored = *P.Mem.region(Local.Base.To.Regions[0]).Owner;
  if (Stored.HasVariableLength)
    B.store(stackTop(Stored), B.integer(0),
            B.add(Local.Base.Number, elementCount(Type)));
  if (!Init)
    return;
  if (countElements(Init) <= MaxStoredElements ||
      !Init->isConstantInitializer(Var->getASTContext(), /*ForRef=*/false))
    return initialize(Local, Type, Init);
  Places.copy(
      Local,
      staticPlace({Init, Var->getName().str() + "_initial", Type, Init, &Unit}),
      P.Types.shape(Type, Unit).Dimensions);
}

void Translator::zero(const Place &To, QualType Type) {
  if (!Unit.getAsVariableArrayType(Type))
    return Places.fill(To, P.Types.shape(Type, Unit).Dimensions, B.integer(0));
  B.repeat(elementCount(Type), [&](Atom Index) {
    Places.fill(To.with(Subscript{Index, B.integer(1)}), {}, B.integer(0));
  });
}

void Translator::initializeArray(const Place &To, QualType Type,
                                 const Expr *Init, bool IsZeroed) {
  const ConstantArrayType *Array = Unit.getAsConstantArrayType(Type);
  if (const auto *Name = dyn_cast<PredefinedExpr>(Init))
    Init = Name->getFunctionName();
  const auto *List = dyn_cast<InitListExpr>(Init);
  const auto *Text = dyn_cast<StringLiteral>(Init);
  if (!List && !Text)
    return (void)refuseExpression(Init);
  std::vector<int64_t> Units;
  if (Text)
    Units = codeUnits(*Text, *To.Type);
  uint64_t Length = Array ? Array->getZExtSize() : 0;
  uint64_t Given =
      std::min<uint64_t>(Length, List ? List->getNumInits() : Units.size());
  if (!IsZeroed && (!Array || Given < Length)) {
    zero(To, Type);
    IsZeroed = true;
  }
  for (uint64_t I = 0; I != Given; ++I) {
    Place Element =
        To.with(Subscript{B.integer(I), elementCount(Array->getElementType())});
    if (List)
      initialize(Element, Array->getElementType(), List->getInit(I), IsZeroed);
    else if (Units[I] != 0 || !IsZeroed)
      Places.store(Element, {{B.integer(Units[I])}});
  }
}

void Translator::initializeStruct(const Place &To, const InitListExpr *List,
                                  bool IsZeroed) {
  const RecordDecl *Record = List->getType()->getAsRecordDecl();
  unsigned Next = 0;
  for (auto [Member, F] : llvm::zip(Record->fields(), To.Type->Fields)) {
    if (Member->isUnnamedBitField())
      continue;
    const Expr *Init =
        Next < List->getNumInits() ? List->getInit(Next++) : nullptr;
    // A member that is not supported is refused where it is used.
    if (F.Type.Element->Is != CType::Unsupported)
      initialize(Places.member(To, F), Member->getType(), Init, IsZeroed);
    else if (Init && Init->HasSideEffects(Unit))
      discard(Init);
  }
}

void Translator::initialize(const Place &To, QualType Type, const Expr *Init,
                            bool IsZeroed) {
  if (!Init || isa<ImplicitValueInitExpr>(Init))
    return IsZeroed ? void() : zero(To, Type);
  auto Here = at(Init->getExprLoc());
  const Expr *Bare = Init->IgnoreParenImpCasts();
  if (isa<EmbedExpr>(Bare))
    return B.refuse("#embed is not supported");
  if (const auto *Literal = dyn_cast<CompoundLiteralExpr>(Bare);
      Literal && (Type->isArrayType() || Type->isRecordType()))
    return initialize(To, Type, Literal->getInitializer(), IsZeroed);

  const auto *List = dyn_cast<InitListExpr>(Bare);
  if (List && (Type->isScalarType() || List->isStringLiteralInit() ||
               (Type->isRecordType() && List->isTransparent())))
    return initialize(
        To, Type, List->getNumInits() ? List->getInit(0) : nullptr, IsZeroed);
  if (Type->isArrayType())
    return initializeArray(To, Type, Bare, IsZeroed);
  if (List && To.Type->Is == CType::Struct)
    return initializeStruct(To, List, IsZeroed);

  Value Initial = value(Init);
  if (!IsZeroed || !To.Type->isArithmetic() || !B.isZero(Initial[0].Number))
    Places.store(To, convert(Initial, typeOf(Init), *To.Type));
}

std::vector<Refusal>
Translator::translateStatic(const StaticDefinition &Definition) {
  Places.IsStaticInitializer = true;
  initialize(staticPlace(Definition), Definition.Type, Definition.Initializer);
  return std::move(B.Refusals);
}

} // namespace floey::cimport
