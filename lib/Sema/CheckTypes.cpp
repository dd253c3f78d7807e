// Types as they are written, and as messages show them.

#include "Checker.h"
#include "floey/IR/Lowered.h"

using namespace floey;
using namespace floey::sema;
using syntax::TypeExpr;
using syntax::TypeExprKind;

/// A signature introduces the type variables that are not yet in scope.
void Checker::declareTypeVariables(const TypeExpr &Type) {
  if (Type.Kind == TypeExprKind::Variable && Type.Name != syntax::Wildcard &&
      !Names.find(Space::TypeVariable, Type.Name)) {
    const TypeRef Variable = Types.add(TypeKind::Variable, Type.Name);
    noteLowerCaseType(Type, Variable);
    Names.bind(Space::TypeVariable, {Type.Name, Type.Range.Begin, Variable});
  }
  for (const TypeExpr &Arg : Type.Args)
    declareTypeVariables(Arg);
}

llvm::SmallVector<TypeRef, 2>
Checker::resolveTypes(syntax::List<syntax::Parameter> Params,
                      bool AreParameters) {
  // Several names may share one type, whose errors are reported once.
  const TypeExpr *Previous = nullptr;
  llvm::SmallVector<TypeRef, 2> All;
  for (const syntax::Parameter &Param : Params)
    All.push_back(std::exchange(Previous, Param.Type) == Param.Type
                      ? All.back()
                      : resolveType(*Param.Type, AreParameters));
  return All;
}

TypeRef Checker::resolveType(const TypeExpr &Type, bool IsParameter) {
  const SourceLoc Loc = Type.Range.Begin;
  if (Type.Kind == TypeExprKind::Array) {
    Width Size = Width::Full;
    const TypeRef Element = resolveSizedType(Type.Args[0], Size);
    return Element == ErrorType ? ErrorType
                                : Types.addArray(Element, Type.Rank, Size, Loc);
  }
  if (const Width Size = widthOf(Type); Size != Width::Full) {
    const std::string Wide = Size == Width::Single ? "Real" : "Int";
    Diags.report(Loc, Diag::MisplacedSizedType)
        << P.text(Type.Name) << Wide << FixIt{Type.Range, Wide};
  }
  if (Type.Kind != TypeExprKind::Function)
    return resolveNamedType(Type);
  if (!IsParameter) {
    Diags.report(Loc, Diag::MisplacedFunctionType) << Type.Range;
    return ErrorType;
  }
  llvm::SmallVector<TypeRef, 4> Parts;
  for (const TypeExpr &Part : Type.Args)
    Parts.push_back(
        resolveType(Part, !Type.HasResult || &Part != &Type.Args.back()));
  if (!Type.HasResult)
    Parts.push_back(UnitType);
  return Types.addNamed(FunctionTypeId, Parts, Loc);
}

Width Checker::widthOf(const TypeExpr &Type) {
  const Scopes::Binding *Found = Type.Kind == TypeExprKind::Named
                                     ? Names.find(Space::Type, Type.Name)
                                     : nullptr;
  return Found ? P.Data[Found->Name.Id].Size : Width::Full;
}

TypeRef Checker::resolveSizedType(const TypeExpr &Type, Width &Size,
                                  bool IsParameter) {
  Size = widthOf(Type);
  return Size == Width::Full ? resolveType(Type, IsParameter)
                             : resolveNamedType(Type);
}

TypeRef Checker::resolveNamedType(const TypeExpr &Type) {
  const bool IsVariable = Type.Kind == TypeExprKind::Variable;
  const SourceLoc Loc = Type.Range.Begin;
  const uint32_t Index =
      lookUp(IsVariable ? Space::TypeVariable : Space::Type, Type.Name, Loc);
  if (Index == NoId)
    return ErrorType;
  if (IsVariable) {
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

void Checker::printType(TypeRef Type, bool IsArgument, std::string &Text) {
  // A type may be exponentially large, or contain itself.
  constexpr size_t Longest = 120;
  const TypeNode &Node = Types[Type];
  if (Node.Kind != TypeKind::Named) {
    if (Node.Kind == TypeKind::Variable)
      Text += P.text(Node.Id);
    else
      Text += Node.Kind >= TypeKind::OpenOrdered ? "Int" : "_";
    return;
  }
  if (Node.Id == FunctionTypeId) {
    Text += "fun(";
    for (unsigned I = 0; I + 1 < Node.NumArgs; ++I) {
      Text += I == 0 ? "" : ", ";
      if (Text.size() > Longest) {
        Text += "...";
        break;
      }
      printType(Types.argument(Node, I), false, Text);
    }
    Text += ')';
    if (const TypeRef Result = Types.arguments(Node).back();
        Types.find(Result) != UnitType)
      printType(Result, false, Text += ": ");
    return;
  }
  if (Node.Rank != 0) {
    const TypeRef Element = Types.elementOf(Type);
    if (const Width Size = Types.sizeOf(Node); Size != Width::Full) {
      Text += sizedTypeName(Size);
    } else if (Text.size() > Longest) {
      Text += "...";
    } else if (Types.isArray(Element)) {
      printType(Element, false, Text += '(');
      Text += ')';
    } else {
      printType(Element, true, Text);
    }
    for (unsigned I = 0; I < std::min<size_t>(Node.Rank, Longest); ++I)
      Text += "[]";
    return;
  }
  const bool NeedsParens = IsArgument && Node.NumArgs != 0;
  Text += NeedsParens ? "(" : "";
  Text += P.text(P.Data[Node.Id].Name.Name);
  for (unsigned I = 0; I < Node.NumArgs; ++I) {
    Text += ' ';
    if (Text.size() > Longest) {
      Text += "...";
      break;
    }
    printType(Types.argument(Node, I), true, Text);
  }
  Text += NeedsParens ? ")" : "";
}

std::string Checker::typeName(TypeRef Type) {
  std::string Text;
  printType(Type, false, Text);
  return Text;
}
