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
  const uint32_t FirstData = nextId(P.Data), FirstArray = nextId(P.Arrays),
                 FirstFunction = nextId(P.Functions);
  for (const syntax::DataDef &Def : Defs.Data)
    if (!restatesBuiltin(Def))
      declareData(Def);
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
}

void Checker::resolveBlock(const Block &B) {
  for (const uint32_t Index : B.Data)
    resolveData(Index);
  for (const uint32_t Index : B.Arrays)
    P.Arrays[Index].Element = resolveType(P.Arrays[Index].Def->Element);
  for (const uint32_t Index : B.Functions)
    resolveSignature(Index);
}

void Checker::resolveData(uint32_t Index) {
  const DataInfo &Data = P.Data[Index];
  const llvm::SaveAndRestore InData(CurrentData, Index);
  const Scopes::Scope Scope(Names);
  for (const Binder &Param : Data.Def->Params)
    define(Space::TypeVariable, Param);
  for (const uint32_t I : llvm::seq(Data.NumVariants))
    for (const TypeExpr &Field : Data.Def->Constructors[I].Fields)
      P.Variants[Data.FirstVariant + I].Fields.push_back(resolveType(Field));
}

/// A signature introduces the type variables that are not yet in scope.
void Checker::declareTypeVariables(const TypeExpr &Type) {
  if (Type.IsVariable && Type.Name != syntax::Wildcard &&
      !Names.find(Space::TypeVariable, Type.Name)) {
    const TypeRef Variable = Types.add(TypeKind::Variable, Type.Name);
    noteLowerCaseType(Type, Variable);
    Names.bind(Space::TypeVariable, {Type.Name, Type.Range.Begin, Variable});
  }
  for (const TypeExpr &Arg : Type.Args)
    declareTypeVariables(Arg);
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
    for (const TypeExpr &Field : Branch.Fields)
      declareTypeVariables(Field);
  F.TypeVariables.Count = nextId(Types) - F.TypeVariables.First;
  if (F.TypeVariables.Count != 0)
    F.Polymorphic = Index;
  else if (F.Parent != NoId)
    F.Polymorphic = P.Functions[F.Parent].Polymorphic;

  addParameters(Def.Params, VariableKind::Parameter);
  F.FirstVariant = nextId(P.Variants);
  if (!F.IsControl) {
    F.NumVariants = 1;
    P.Variants[addVariant({}, Index)].Fields = {
        Def.Result ? resolveType(*Def.Result) : UnitType};
  }
  for (const syntax::Variant &Branch : Def.Branches) {
    addBranch(Branch.Name, Index);
    for (const TypeExpr &Field : Branch.Fields)
      P.Variants.back().Fields.push_back(resolveType(Field));
  }
}

TypeRef Checker::resolveType(const TypeExpr &Type) {
  const SourceLoc Loc = Type.Range.Begin;
  const uint32_t Index = lookUp(
      Type.IsVariable ? Space::TypeVariable : Space::Type, Type.Name, Loc);
  if (Index == NoId)
    return ErrorType;
  if (Type.IsVariable) {
    if (CurrentData != NoId && !P.Data[CurrentData].Params.contains(Index))
      P.HiddenParams.add(CurrentData, Index);
    return Index;
  }

  const DataInfo &Data = P.Data[Index];
  if (CurrentData != NoId && Data.IsLocal)
    P.HiddenParams.addUse(CurrentData, Index);
  if (Type.Args.size() != Data.Params.Count) {
    if (isFirstWrongCount(Type.Name, Type.Args.size()))
      Diags.report(Loc, Diag::WrongCount)
          << "type" << P.text(Type.Name) << Data.Params.Count << "argument"
          << Type.Args.size() << Type.Range;
    return ErrorType;
  }
  if (Type.Args.empty())
    return Data.Self;
  llvm::SmallVector<TypeRef, 4> Args;
  for (const TypeExpr &Arg : Type.Args) {
    const TypeRef Variable = Data.Params.First + Args.size();
    Args.push_back(resolveType(Arg));
    if (CurrentData != NoId)
      P.Instantiations.push_back({Variable, Args.back(), Type.Name, Loc});
  }
  return Types.addNamed(Index, Args, Loc);
}

void Checker::addVariable(Binder &Name, TypeRef Type, VariableKind Kind) {
  Name.Id = nextId(P.Variables);
  P.Variables.push_back({Name.Name, Name.Loc, Type, CurrentFunction, Kind});
}

void Checker::bindAfterError(Binder Name) {
  addVariable(Name, ErrorType, VariableKind::Bound);
  Names.bind(Space::Variable, Name);
}

void Checker::addParameters(syntax::List<syntax::Parameter> Params,
                            VariableKind Kind) {
  // Several names may share one type, whose errors are reported once.
  const TypeExpr *Previous = nullptr;
  TypeRef Type = ErrorType;
  for (syntax::Parameter &Param : Params) {
    if (std::exchange(Previous, Param.Type) != Param.Type)
      Type = resolveType(*Param.Type);
    addVariable(Param.Variable, Type, Kind);
  }
}

void Checker::checkBlock(const Block &B) {
  for (const uint32_t Index : B.Arrays)
    checkArray(P.Arrays[Index]);
  for (const uint32_t Index : B.Functions)
    if (!Diags.hasGivenUp())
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
  for (const syntax::Parameter &Param : Def.Params)
    define(Space::Variable, Param.Variable, "parameter");
  if (Def.isExtern() || Def.IsBroken)
    return;

  // Local definitions come first, while no label is in scope.
  F.FirstArray = nextId(P.Arrays);
  const Block Locals = declareBlock(Def.Locals);
  resolveBlock(Locals);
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
  F.NumLabels = nextId(Labels);
}
