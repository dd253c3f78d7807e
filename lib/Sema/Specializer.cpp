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
  if (Node.Rank != 0)
    return M.getArrayType({typeOf(P.Types.argument(Node, 0), B), Node.Rank,
                           P.Types.sizeOf(Node)});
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
      if (Data.Def)
        for (const syntax::Parameter &Field : Data.Def->Constructors[I].Fields)
          Ctor.FieldNames.push_back(nameOf(Field.Variable.Name));
      M.Types[Type].Constructors.push_back(std::move(Ctor));
    }
  }
}

ArrayRef<Constructor> Specializer::constructorsOf(TypeId Type) {
  defineTypes();
  return M.Types[Type].Constructors;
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

uint32_t Specializer::intern(ArrayRef<uint32_t> Key) {
  if (const uint32_t Known = KeyIds.lookup(Key))
    return Known;
  return KeyIds.try_emplace(Key.copy(Keys), KeyIds.size() + 1).first->second;
}

const Closure &Specializer::closureOfParameter(uint32_t Variable, Bindings &B) {
  return *enclosing(P.Variables[Variable].Owner, B).Closures.lookup(Variable);
}

Callee Specializer::calleeOf(const Expr &E, Bindings &B) {
  const FunctionInfo &F = P.Functions[P.Functions[E.Id].Canonical];
  if (F.Parameter != NoId)
    return closureOfParameter(F.Parameter, B).Target;
  Callee Target{F.Name.Id, &enclosing(F.Parent, B)};
  if (F.Def)
    for (const uint32_t I : llvm::seq(F.TypeVariables.Count))
      Target.TypeArguments.push_back(typeOf(P.TypeArguments.at(&E) + I, B));
  return Target;
}

/// The copies of the function around a local one share a closure for it, unless
/// it uses something in which they differ. So a function that passes its own
/// local function to itself may still need only two copies.
const Closure &Specializer::closureOf(const Expr &Name, Bindings &B) {
  if (const uint32_t Variable = P.Functions[Name.Id].Parameter;
      Variable != NoId)
    return closureOfParameter(Variable, B);
  const Callee Target = calleeOf(Name, B);
  const ArrayRef<uint32_t> Owners = P.ArrayOwners.of(Target.Function);
  const ArrayRef<uint32_t> Captures = P.Captures.of(Target.Function);
  llvm::SmallVector<uint32_t> Key = {
      Target.Function, Target.Outer->TypesId,
      Owners.empty() ? 0 : enclosing(Owners.back(), B).Id};
  llvm::append_range(Key, Target.TypeArguments);
  for (const uint32_t Variable : Captures)
    if (P.Types.isFunction(P.Variables[Variable].Type))
      Key.push_back(closureOfParameter(Variable, B).Id);

  const auto [Slot, IsNew] = KnownClosures.try_emplace(intern(Key));
  Closure &Result = Slot->second;
  if (!IsNew)
    return Result;
  Result = {Target, Slot->first};
  for (const uint32_t Variable : Captures) {
    const TypeRef Type = P.Variables[Variable].Type;
    if (P.Types.isFunction(Type))
      llvm::append_range(Result.Captured,
                         closureOfParameter(Variable, B).Captured);
    else
      Result.Captured.push_back(typeOf(Type, B));
  }
  return Result;
}

FunctionId Specializer::copyFor(const Callee &Target, const Expr &Call,
                                Bindings &B) {
  const FunctionInfo &F = P.Functions[Target.Function];
  if (F.Polymorphic != Target.Function)
    return copyOf(Target.Function, *Target.Outer, Call.Loc);

  llvm::SmallVector<uint32_t> Key = {Target.Function, Target.Outer->TypesId};
  llvm::append_range(Key, Target.TypeArguments);
  const uint32_t TypesId = intern(Key);
  Key.push_back(Target.Outer->Id);
  llvm::SmallVector<std::pair<uint32_t, const Closure *>, 2> Closures;
  for (const auto [Param, Arg] : llvm::zip(F.Def->Params, Call.Args)) {
    if (Arg.Kind != ExprKind::Function)
      continue;
    Closures.emplace_back(Param.Variable.Id, &closureOf(Arg, B));
    Key.push_back(Closures.back().second->Id);
  }
  const uint32_t Id = intern(Key);
  Bindings *&Own = KnownBindings[Id];
  if (!Own) {
    Own = &AllBindings.emplace_back();
    Own->Owner = Target.Function;
    Own->Outer = Target.Outer;
    Own->Id = Id;
    Own->TypesId = TypesId;
    for (const auto [I, Type] : llvm::enumerate(Target.TypeArguments))
      Own->Types[F.TypeVariables.First + I] = TypeId(Type);
    Own->Closures.insert(Closures.begin(), Closures.end());
  }
  return copyOf(Target.Function, *Own, Call.Loc);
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
  if (E.Kind == ExprKind::Constant) {
    const ConstantInfo &Info = P.Constants[E.Id];
    return constantOf(Info.Def->Value, enclosing(Info.Owner, B));
  }
  const TypeId Type = typeOf(E.Type, B);
  if (E.Kind == ExprKind::Int && Type == RealType)
    return M.getReal(E.IsNegativeZero ? -0.0 : static_cast<double>(E.Bits));
  if (E.Kind != ExprKind::Construct)
    return M.getScalar(Type, E.Kind == ExprKind::Unit ? 0 : E.Bits);
  if (E.Args.empty())
    return M.getScalar(Type, P.tagOf(E.Id));
  if (const Atom Known = B.Constants.lookup(E.Args.begin()); Known.isValid())
    return Known;
  llvm::SmallVector<Atom, 4> Fields;
  for (const Expr &Field : E.Args)
    Fields.push_back(constantOf(Field, B));
  return B.Constants[E.Args.begin()] = M.getData(Type, P.tagOf(E.Id), Fields);
}

ArrayId Specializer::addArray(const ArrayInfo &Info, FunctionId Owner,
                              Bindings &B) {
  const syntax::ArrayDef &Def = *Info.Def;
  Array &A = M.Arrays.emplace_back();
  A.Name = definitionName(Def.Name.Name);
  A.Loc = Def.Name.Loc;
  A.Element = typeOf(Info.Element, B);
  A.Owner = Owner;
  A.Size = Info.Size;
  auto Stored = [&](const Expr &E) {
    const Atom Value = constantOf(E, B);
    return A.Size == Width::Full
               ? Value
               : M.getScalar(A.Element, wrapTo(A.Size, M.constant(Value).Bits));
  };
  for (const Expr &Element : Def.Leading)
    A.Leading.push_back(Stored(Element));
  if (Def.Fill)
    A.Fill = Stored(*Def.Fill);
  else if (Info.NeedsStartingValue && M.isSequence(A.Element))
    A.Fill = M.getEmpty(A.Element);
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
