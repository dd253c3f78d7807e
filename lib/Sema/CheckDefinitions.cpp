// Blocks of definitions: first their names, then their types, then their
// bodies.

#include "Checker.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/SaveAndRestore.h"

using namespace floey;
using namespace floey::sema;
using syntax::TypeExpr;

template <typename Table> static uint32_t nextId(const Table &Items) {
  return Items.size();
}

Checker::Block Checker::declareBlock(const syntax::Definitions &Defs) {
  const uint32_t FirstData = nextId(P.Data),
                 FirstConstant = nextId(P.Constants),
                 FirstArray = nextId(P.Arrays),
                 FirstFunction = nextId(P.Functions);
  for (const syntax::DataDef &Def : Defs.Data)
    if (!restatesBuiltin(Def))
      declareData(Def);
  for (syntax::ConstDef &Def : Defs.Constants) {
    addVariable(Def.Name, ErrorType, VariableKind::Constant);
    P.Variables.back().Original = nextId(P.Constants);
    P.Constants.push_back({&Def, CurrentFunction, Names.unit()});
    define(Space::Variable, Def.Name, "constant");
  }
  for (syntax::ArrayDef &Def : Defs.Arrays) {
    Def.Name.Id = nextId(P.Arrays);
    P.Arrays.push_back({&Def, CurrentFunction});
    define(Space::Array, Def.Name);
  }
  for (syntax::FunctionDef &Def : Defs.Functions) {
    Def.Name.Id = nextId(P.Functions);
    P.Functions.push_back({.Name = Def.Name,
                           .Def = &Def,
                           .Parent = CurrentFunction,
                           .Canonical = Def.Name.Id,
                           .IsControl = Def.Kind == syntax::FunctionKind::Def});
    define(Space::Function, Def.Name);
  }
  return {llvm::seq(FirstData, nextId(P.Data)),
          llvm::seq(FirstConstant, nextId(P.Constants)),
          llvm::seq(FirstArray, nextId(P.Arrays)),
          llvm::seq(FirstFunction, nextId(P.Functions))};
}

bool Checker::restatesBuiltin(const syntax::DataDef &Def) const {
  return llvm::any_of(std::array{BoolType, UnitType}, [&](TypeId Type) {
    const DataInfo &Builtin = P.Data[Type];
    auto IsRestated = [&](uint32_t I) {
      return llvm::any_of(Def.Constructors, [&](const syntax::Variant &V) {
        return V.Fields.empty() &&
               V.Name.Name == P.Variants[Builtin.FirstVariant + I].Name.Name;
      });
    };
    return Def.Name.Name == Builtin.Name.Name && Def.Params.empty() &&
           Def.Constructors.size() == Builtin.NumVariants &&
           llvm::all_of(llvm::seq(Builtin.NumVariants), IsRestated);
  });
}

uint32_t Checker::addVariant(Binder Name, uint32_t Owner) {
  Name.Id = nextId(P.Variants);
  P.Variants.push_back({Name, {}, Owner});
  return Name.Id;
}

void Checker::addBranch(Binder Name, uint32_t Owner) {
  BranchNamed.try_emplace({Owner, Name.Name}, addVariant(Name, Owner));
  ++P.Functions[Owner].NumVariants;
}

void Checker::declareData(const syntax::DataDef &Def) {
  const uint32_t Index = nextId(P.Data);
  DataInfo &Data = P.Data.emplace_back();
  Data.Name = {Def.Name.Name, Def.Name.Loc, Index};
  Data.Def = &Def;
  Data.IsLocal = CurrentFunction != NoId;
  define(Space::Type, Data.Name);

  Data.Params = {nextId(Types), nextId(Def.Params)};
  llvm::SmallVector<TypeRef> Params;
  for (Binder &Param : Def.Params)
    Params.push_back(Param.Id = Types.add(TypeKind::Variable, Param.Name));
  Data.Self = Types.addNamed(Index, Params, Def.Name.Loc);

  Data.FirstVariant = nextId(P.Variants);
  for (const syntax::Variant &Ctor : Def.Constructors) {
    if (Ctor.Fields.empty() && Data.StartingValue == NoId)
      Data.StartingValue = Data.NumVariants;
    define(Space::Constructor, P.Variants[addVariant(Ctor.Name, Index)].Name);
    ++Data.NumVariants;
  }
  declareFields(Index);
}

/// A type has one function for each name, however many constructors have it.
void Checker::declareFields(uint32_t Data) {
  const DataInfo &Info = P.Data[Data];
  llvm::SmallDenseMap<Symbol, uint32_t> Functions;
  for (const uint32_t I : llvm::seq(Info.NumVariants)) {
    const uint32_t Variant = Info.FirstVariant + I;
    const auto Fields = Info.Def->Constructors[I].Fields;
    for (const uint32_t Index : llvm::seq(nextId(Fields))) {
      Binder Name = Fields[Index].Variable;
      if (Name.Name == syntax::Wildcard)
        continue;
      const auto [Known, IsNew] =
          Functions.try_emplace(Name.Name, nextId(P.Functions));
      Name.Id = Known->second;
      if (IsNew) {
        P.Functions.push_back(
            {.Name = Name, .Canonical = Name.Id, .TypeVariables = Info.Params});
        Names.bind(Space::Function, Name);
      }
      auto &Places = P.Functions[Name.Id].Places;
      if (Places.empty() || Places.back().Variant != Variant)
        Places.push_back({Variant, Index});
      else
        reportRedefinition("field", Name,
                           Fields[Places.back().Index].Variable.Loc);
    }
  }
}

void Checker::resolveBlock(const Block &B) {
  for (const uint32_t Index : B.Data)
    resolveData(Index);
  for (const uint32_t Index : B.Arrays)
    P.Arrays[Index].Element =
        resolveSizedType(P.Arrays[Index].Def->Element, P.Arrays[Index].Size);
  for (const uint32_t Index : B.Functions) {
    if (P.Functions[Index].isField())
      resolveField(P.Functions[Index]);
    else
      resolveSignature(Index);
  }
}

void Checker::resolveData(uint32_t Index) {
  const DataInfo &Data = P.Data[Index];
  const llvm::SaveAndRestore InData(CurrentData, Index);
  const Scopes::Scope Scope(Names);
  for (const Binder &Param : Data.Def->Params)
    define(Space::TypeVariable, Param);
  for (const uint32_t I : llvm::seq(Data.NumVariants))
    P.Variants[Data.FirstVariant + I].Fields =
        resolveTypes(Data.Def->Constructors[I].Fields);
}

void Checker::setResult(FunctionInfo &F, TypeRef Result) {
  F.NumVariants = 1;
  F.FirstVariant = addVariant({}, F.Name.Id);
  P.Variants.back().Fields = {Result};
}

void Checker::resolveField(FunctionInfo &F) {
  auto TypeAt = [&](FieldPlace Place) {
    return P.Variants[Place.Variant].Fields[Place.Index];
  };
  const DataInfo &Data = P.Data[P.Variants[F.Places[0].Variant].Owner];
  const TypeRef Type = TypeAt(F.Places[0]);
  F.Params = {Data.Self};
  setResult(F, Type);
  for (const FieldPlace Place : F.Places) {
    if (Types.canUnify(TypeAt(Place), Type))
      continue;
    const SourceLoc Loc = Data.Def->Constructors[P.tagOf(Place.Variant)]
                              .Fields[Place.Index]
                              .Variable.Loc;
    Diags.report(Loc, Diag::FieldMismatch)
        << P.text(F.Name.Name) << typeName(TypeAt(Place)) << typeName(Type)
        << rangeOf(F.Name.Name, Loc);
    Diags.report(F.Name.Loc, Diag::PreviousDefinition);
  }
}

void Checker::resolveSignature(uint32_t Index) {
  FunctionInfo &F = P.Functions[Index];
  const syntax::FunctionDef &Def = *F.Def;
  const llvm::SaveAndRestore InFunction(CurrentFunction, Index);
  const Scopes::Scope Scope(Names);

  F.TypeVariables.First = nextId(Types);
  const TypeExpr *Previous = nullptr;
  for (const syntax::Parameter &Param : Def.Params)
    if (std::exchange(Previous, Param.Type) != Param.Type)
      declareTypeVariables(*Param.Type);
  if (Def.Result)
    declareTypeVariables(*Def.Result);
  for (const syntax::Variant &Branch : Def.Branches)
    for (const syntax::Parameter &Field : Branch.Fields)
      declareTypeVariables(*Field.Type);
  F.TypeVariables.Count = nextId(Types) - F.TypeVariables.First;

  F.FirstVariant = nextId(P.Variants);
  if (Def.Kind >= syntax::FunctionKind::Export) {
    resolveCSignature(F);
  } else {
    F.Params = resolveTypes(Def.Params, /*AreParameters=*/true);
    if (!F.IsControl)
      setResult(F, Def.Result ? resolveType(*Def.Result) : UnitType);
  }
  for (auto [Param, Type] : llvm::zip(Def.Params, F.Params))
    addVariable(Param.Variable, Type, VariableKind::Parameter);
  if (F.TypeVariables.Count != 0 ||
      llvm::any_of(F.Params, [&](TypeRef T) { return Types.isFunction(T); }))
    F.Polymorphic = Index;
  else if (F.Parent != NoId)
    F.Polymorphic = P.Functions[F.Parent].Polymorphic;

  for (const syntax::Variant &Branch : Def.Branches) {
    addBranch(Branch.Name, Index);
    P.Variants.back().Fields = resolveTypes(Branch.Fields);
  }
}

void Checker::addVariable(Binder &Name, TypeRef Type, VariableKind Kind) {
  Name.Id = nextId(P.Variables);
  P.Variables.push_back({Name.Name, Name.Loc, Type, CurrentFunction, Name.Id,
                         nextId(Steps), Kind});
}

void Checker::bindAfterError(Binder Name) {
  addVariable(Name, ErrorType, VariableKind::Bound);
  Names.bind(Space::Variable, Name);
}

void Checker::declareFunctionParameter(const Binder &Name) {
  const auto Parts = Types.arguments(Types[P.Variables[Name.Id].Type]);
  const uint32_t Index = nextId(P.Functions);
  P.Functions.push_back({.Name = {Name.Name, Name.Loc, Index},
                         .Parameter = Name.Id,
                         .Canonical = Index,
                         .Params = {Parts.begin(), Parts.end() - 1}});
  setResult(P.Functions.back(), Parts.back());
  Names.bind(Space::Function, P.Functions.back().Name);
}

void Checker::checkBlock(const Block &B) {
  for (const uint32_t Index : B.Arrays)
    checkArray(P.Arrays[Index]);
  for (const uint32_t Index : B.Functions)
    if (P.Functions[Index].Def && !Diags.hasGivenUp())
      checkFunction(Index);
}

void Checker::checkFunction(uint32_t Index) {
  FunctionInfo &F = P.Functions[Index];
  syntax::FunctionDef &Def = *F.Def;
  const llvm::SaveAndRestore InFunction(CurrentFunction, Index);
  const Scopes::Scope Scope(Names);
  for (const uint32_t I : llvm::seq(F.TypeVariables.Count)) {
    const TypeRef Variable = F.TypeVariables.First + I;
    Names.bind(Space::TypeVariable, {Types.nameOf(Variable), {}, Variable});
  }
  for (auto [Param, Type] : llvm::zip(Def.Params, F.Params)) {
    define(Space::Variable, Param.Variable, "parameter");
    if (Types.isFunction(Type))
      declareFunctionParameter(Param.Variable);
  }
  if (Def.Kind == syntax::FunctionKind::Export)
    checkCDimensions(F);
  if (Def.isExtern() || Def.IsBroken)
    return;

  // Local definitions come first, while no label is in scope.
  F.FirstArray = nextId(P.Arrays);
  const Block Locals = declareBlock(Def.Locals);
  resolveBlock(Locals);
  checkConstants(Locals.Constants);
  checkBlock(Locals);

  Labels.clear();
  for (const syntax::Variant &Branch : Def.Branches) {
    if (Branch.Name.Name == syntax::Wildcard)
      Diags.report(Branch.Name.Loc, Diag::WildcardUse);
    define(Space::Label, {Branch.Name.Name, Branch.Name.Loc, nextId(Labels)},
           "branch");
    Labels.push_back({.Group = F.FirstVariant + nextId(Labels)});
  }
  checkBody(Def.Code);
  runPostponed();
  F.NumLabels = nextId(Labels);
}
