#include "Specializer.h"

#include "floey/Basic/DiagnosticKinds.h"
#include "floey/Basic/Limits.h"

#include "llvm/ADT/Sequence.h"

using namespace floey;
using namespace floey::sema;
using llvm::ArrayRef;
using llvm::StringRef;

StringRef Specializer::nameOf(Symbol Name) {
  Names.resize(P.Trees.Names.size());
  if (Name != syntax::Wildcard && Names[Name].empty())
    Names[Name] = M.intern(P.text(Name));
  return Names[Name];
}

StringRef Specializer::definitionName(Symbol Name) {
  return Name == syntax::Wildcard ? "unnamed" : nameOf(Name);
}

void Specializer::charge(size_t &Spent, size_t Amount, size_t Limit,
                         StringRef What, SourceLoc Loc) {
  Spent += Amount;
  if (Spent > Limit && !std::exchange(IsOverLimit, true))
    Diags.report(Loc, Diag::TooManyCopies) << Limit << What;
}

TypeId Specializer::typeOf(TypeRef Type, Bindings &B) {
  Type = P.Types.find(Type);
  if (Type < FirstDeclaredType)
    return TypeId(Type);
  const TypeNode &Node = P.Types[Type];
  if (Node.isOpen())
    return Node.Kind == TypeKind::OpenAny ? UnitType : IntType;
  if (const auto Known = B.Types.find(Type); Known != B.Types.end())
    return Known->second;
  const TypeId Result = Node.Kind == TypeKind::Variable ? typeOf(Type, *B.Outer)
                                                        : instantiate(Node, B);
  B.Types[Type] = Result;
  return Result;
}

TypeId Specializer::instantiate(const TypeNode &Node, Bindings &B) {
  llvm::SmallVector<uint32_t, 4> Key = {Node.Id};
  for (unsigned I = 0; I < Node.NumArgs; ++I)
    Key.push_back(typeOf(P.Types.argument(Node, I), B));
  for (const TypeRef Hidden : P.HiddenParams.of(Node.Id))
    Key.push_back(typeOf(Hidden, B));
  if (const auto Known = KnownTypes.find(Key); Known != KnownTypes.end())
    return Known->second;

  const Binder &Name = P.Data[Node.Id].Name;
  const TypeId Type = M.Types.nextId();
  const ArrayRef<uint32_t> Kept = ArrayRef(Key).copy(Keys);
  M.Types.push_back({nameOf(Name.Name)});
  for (const uint32_t Argument : Kept.slice(1, Node.NumArgs))
    M.Types.back().Arguments.emplace_back(Argument);
  KnownTypes[Kept] = Type;
  UndefinedTypes.push_back({Type, Kept});
  if (!CopiedTypes.insert(Node.Id).second) {
    const syntax::DataDef &Def = *P.Data[Node.Id].Def;
    charge(TypeCopies, 1, limits::Specialisations, "copies of types", Name.Loc);
    for (const syntax::Variant &Ctor : Def.Constructors)
      charge(CopiedSize, 1 + Ctor.Fields.size(), limits::SpecialisedSize,
             "copied operations and fields", Name.Loc);
  }
  return Type;
}

/// Fields are filled in afterwards, so that recursive types need no recursion.
void Specializer::defineTypes() {
  while (!UndefinedTypes.empty() && !IsOverLimit) {
    const auto [Type, Key] = UndefinedTypes.back();
    UndefinedTypes.pop_back();
    const DataInfo &Data = P.Data[Key[0]];
    Bindings B;
    const uint32_t *Argument = Key.begin() + 1;
    for (const uint32_t I : llvm::seq(Data.Params.Count))
      B.Types[Data.Params.First + I] = TypeId(*Argument++);
    for (const TypeRef Hidden : P.HiddenParams.of(Key[0]))
      B.Types[Hidden] = TypeId(*Argument++);

    for (const uint32_t I : llvm::seq(Data.NumVariants)) {
      const VariantInfo &Variant = P.Variants[Data.FirstVariant + I];
      Constructor Ctor{nameOf(Variant.Name.Name)};
      for (const TypeRef Field : Variant.Fields)
        Ctor.Fields.push_back(typeOf(Field, B));
      M.Types[Type].Constructors.push_back(std::move(Ctor));
    }
  }
}

/// The bindings of \p Function, which is NoId or encloses \p B's place.
Bindings &Specializer::enclosing(uint32_t Function, Bindings &B) {
  const uint32_t Owner =
      Function == NoId ? NoId : P.Functions[Function].Polymorphic;
  if (Owner == NoId)
    return TopLevel;
  Bindings *Found = &B;
  while (Found->Owner != Owner)
    Found = Found->Outer;
  return *Found;
}

FunctionId Specializer::copyOf(uint32_t Function, Bindings &B,
                               SourceLoc Cause) {
  const auto [Known, IsNew] =
      B.Functions.try_emplace(Function, M.Functions.size());
  if (!IsNew)
    return Known->second;
  const bool IsFree =
      &B == &TopLevel || CopiedFunctions.insert(Function).second;
  if (!IsFree)
    charge(FunctionCopies, 1, limits::Specialisations, "copies of functions",
           Cause);
  Functions.push_back({Function, &B, IsFree ? SourceLoc() : Cause});
  auto &Copy = M.Functions.emplace_back();
  if (const uint32_t Parent = P.Functions[Function].Parent; Parent != NoId)
    Copy.Parent = enclosing(Parent, B).Functions.at(Parent);
  return FunctionId(M.Functions.size() - 1);
}

FunctionId Specializer::calleeOf(const Expr &Call, Bindings &B) {
  const uint32_t Index = P.Functions[Call.Id].Canonical;
  const FunctionInfo &F = P.Functions[Index];
  Bindings &Outer = enclosing(F.Parent, B);
  if (F.TypeVariables.Count == 0)
    return copyOf(Index, Outer, Call.Loc);

  llvm::SmallVector<uint32_t, 4> Key = {Index};
  const TypeRef FirstArgument = P.TypeArguments.at(&Call);
  for (const uint32_t I : llvm::seq(F.TypeVariables.Count))
    Key.push_back(typeOf(FirstArgument + I, B));
  Bindings *Own = KnownBindings.lookup({&Outer, Key});
  if (!Own) {
    Own = &AllBindings.emplace_back();
    Own->Owner = Index;
    Own->Outer = &Outer;
    for (const uint32_t I : llvm::seq(F.TypeVariables.Count))
      Own->Types[F.TypeVariables.First + I] = TypeId(Key[I + 1]);
    KnownBindings[{&Outer, ArrayRef(Key).copy(Keys)}] = Own;
  }
  return copyOf(Index, *Own, Call.Loc);
}

ArrayId Specializer::arrayOf(uint32_t Array, Bindings &B) {
  // Top-level arrays come first, in both tables.
  const uint32_t Owner = P.Arrays[Array].Owner;
  if (Owner == NoId)
    return ArrayId(Array);
  return M.Functions[enclosing(Owner, B).Functions.at(Owner)]
      .LocalArrays[Array - P.Functions[Owner].FirstArray];
}

Atom Specializer::constantOf(const Expr &E, Bindings &B) {
  if (E.Kind == ExprKind::String)
    return M.getString(P.text(E.Id));
  const TypeId Type = typeOf(E.Type, B);
  if (E.Kind == ExprKind::Int && Type == RealType)
    return M.getReal(E.IsNegativeZero ? -0.0 : static_cast<double>(E.Bits));
  if (E.Kind != ExprKind::Construct)
    return M.getScalar(Type, E.Kind == ExprKind::Unit ? 0 : E.Bits);
  llvm::SmallVector<Atom, 4> Fields;
  for (const Expr &Field : E.Args)
    Fields.push_back(elementOf(Field, B));
  return M.getData(Type, P.tagOf(E.Id), Fields);
}

/// An array's starting values run no code, so their conversions happen now.
Atom Specializer::elementOf(const Expr &E, Bindings &B) {
  const Atom Value = constantOf(E, B);
  if (!E.IsConverted)
    return Value;
  const Constant &From = M.constant(Value);
  const bool IsInt = From.Type == IntType;
  return M.getScalar(
      IsInt ? RealType : IntType,
      evaluatePrimitive(IsInt ? Primitive::ToReal : Primitive::ToInt, From.Type,
                        From.Bits)
          .value_or(0));
}

ArrayId Specializer::addArray(const ArrayInfo &Info, FunctionId Owner,
                              Bindings &B) {
  const syntax::ArrayDef &Def = *Info.Def;
  Array &A = M.Arrays.emplace_back();
  A.Name = definitionName(Def.Name.Name);
  A.Loc = Def.Name.Loc;
  A.Element = typeOf(Info.Element, B);
  A.Owner = Owner;
  for (const Expr &Element : Def.Leading)
    A.Leading.push_back(constantOf(Element, B));
  if (Def.Fill)
    A.Fill = constantOf(*Def.Fill, B);
  else if (Info.NeedsStartingValue)
    A.Fill =
        M.getScalar(A.Element, P.Data[P.Types[Info.Element].Id].StartingValue);
  return ArrayId(M.Arrays.size() - 1);
}

bool Specializer::run(bool DropsBodies) {
  for (const ArrayInfo &Info : P.Arrays) {
    if (Info.Owner != NoId)
      break;
    Array &A = M.Arrays[addArray(Info, NoId, TopLevel)];
    for (const Expr &Dimension : Info.Def->Dimensions)
      A.Dimensions.push_back(M.getInt(Dimension.Bits));
  }
  for (const FunctionInfo &F : P.Functions)
    if (F.Def && F.Polymorphic == NoId && F.Canonical == F.Name.Id)
      copyOf(F.Name.Id, TopLevel, {});
  if (P.Main != NoId)
    M.Main = TopLevel.Functions.at(P.Main);

  // A function is queued, and so built, before those inside it.
  for (FunctionId Id{0}; Id < Functions.size() && !IsOverLimit; ++Id) {
    const PendingFunction &Next = Functions[Id];
    const size_t Size = buildFunction(*this, Next.Source, Id, *Next.Types);
    if (Next.Cause.isValid())
      charge(CopiedSize, Size, limits::SpecialisedSize,
             "copied operations and fields", Next.Cause);
    if (Function &F = M.Functions[Id];
        DropsBodies && F.Link == Linkage::Internal) {
      F.Blocks = IdTable<Block>();
      F.Variables = IdTable<Variable>();
    }
  }
  defineTypes();
  return !IsOverLimit;
}
