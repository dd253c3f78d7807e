// Entering, leaving and calling functions.

#include "Translator.h"

using namespace clang;
using llvm::function_ref;

namespace floey::cimport {

/// The scalars that cross a call for \p V: of a pointer, only what varies.
SmallVector<Atom, 4> Translator::pack(Holder &Facts, const CType &Type,
                                      const Value &V) {
  Facts.Leaves.resize(Type.Leaves.size());
  SmallVector<Atom, 4> Atoms;
  for (auto [L, Known, S] : llvm::zip_equal(Type.Leaves, Facts.Leaves, V)) {
    if (L.IsPointer) {
      P.Mem.learn(Known, S);
      P.Mem.escape(S);
    }
    if (!L.IsPointer || Known.MayMove)
      Atoms.push_back(S.Number);
    if (L.IsPointer && Known.needsTag())
      Atoms.push_back(S.Tag);
  }
  return Atoms;
}

/// Undoes pack(). \p Next gives each scalar, by its name's suffix and its type.
Value Translator::unpack(Holder &Facts, const CType &Type,
                         function_ref<Atom(const std::string &, TypeId)> Next) {
  Facts.Leaves.resize(Type.Leaves.size());
  Value Result;
  for (size_t I = 0; I != Type.Leaves.size(); ++I) {
    const Leaf &L = Type.Leaves[I];
    auto Part = [&](Memory::Part Which) {
      return Next(Which == Memory::Part::Tag ? L.Suffix + "_target" : L.Suffix,
                  L.Type);
    };
    Result.push_back(L.IsPointer ? Places.pointer(Facts.Leaves[I], Part)
                                 : Scalar{Part(Memory::Part::Number)});
  }
  return Result;
}

static const CType &returnType(Program &P, const FunctionDecl &Definition) {
  return P.Types.element(Definition.getReturnType(),
                         Definition.getASTContext());
}

/// A struct with arrays is returned here, and the caller copies it at once.
Place Translator::resultBuffer(const FunctionDecl &Definition) {
  return staticPlace({&Definition, Definition.getName().str() + "_result",
                      Definition.getReturnType(), nullptr,
                      &Definition.getASTContext()});
}

SmallVector<TypeId, 4> Translator::resultFields(Instance &Callee) {
  SmallVector<TypeId, 4> Fields;
  if (!Callee.IsMain)
    unpack(Callee.Holders[Callee.Definition], returnType(P, *Callee.Definition),
           [&](const std::string &, TypeId Type) {
             Fields.push_back(Type);
             return B.zero(Type);
           });
  return Fields;
}

TypeId Translator::resultType(Instance &Callee) {
  SmallVector<TypeId, 4> Fields = resultFields(Callee);
  if (Fields.size() > 1)
    return P.recordType(returnType(P, *Callee.Definition), Fields);
  return Fields.empty() ? UnitType : Fields[0];
}

void Translator::receiveParameters() {
  for (const ParmVarDecl *Parameter : Self.Definition->parameters()) {
    const CType &Type = typeOf(Parameter->getType());
    std::string Name = Parameter->getName().str();
    Value Given =
        unpack(Self.Holders[Parameter], Type,
               [&](const std::string &Suffix, TypeId T) {
                 return Atom::ofVariable(B.parameter(Name + Suffix, T));
               });
    // Callers from outside know only Int and Real.
    if (Self.IsExported && Type.isArithmetic())
      Given = convert(
          Given, typeOf(Type.isIntegral() ? Unit.LongLongTy : Unit.DoubleTy),
          Type);
    Places.store(automatic(Parameter, Name, Parameter->getType()), Given);
  }
  for (const ParmVarDecl *Parameter : Self.Definition->parameters())
    computeArraySizes(Parameter->getOriginalType());
}

void Translator::checkExportable() {
  for (const ParmVarDecl *Parameter : Self.Definition->parameters()) {
    auto Here = at(Parameter->getLocation());
    if (!typeOf(Parameter->getType()).isArithmetic())
      B.refuse("a function named by --function can take only numbers: no "
               "caller says which array or variable this refers to");
  }
  const CType &Result = returnType(P, *Self.Definition);
  if (!Result.isArithmetic() && Result.Is != CType::Void)
    B.refuse("a function named by --function can return only a number");
}

ArrayId Translator::stackTop(const Object &Local) {
  return P.Mem.array(Local.Root, Memory::Part::StackTop, Self.Id);
}

void Translator::openFrame() {
  for (const Object *Local : P.automaticObjects(Self.Definition)) {
    if (Local->storage() != Storage::Stack)
      continue;
    const Region &Whole = P.Mem.region(Local->Root);
    Atom Base = B.emit({Opcode::Load, stackTop(*Local)}, B.integer(0), IntType);
    B.write(B.variable(Whole.Name + "_base", IntType), Base);
    FrameBases[Local] = Base;
    if (!Local->HasVariableLength)
      B.store(stackTop(*Local), B.integer(0),
              B.add(Base, B.integer(Whole.Type.count())));
  }
}

void Translator::returnFrom(const Expr *Result) {
  const CType &Type = returnType(P, *Self.Definition);
  Value Returned = Result ? convert(value(Result), typeOf(Result), Type)
                          : Places.unknown(Type);
  if (Self.IsMain) {
    if (Result && Type.isIntegral() && !B.isZero(Returned[0].Number))
      return B.stop(Primitive::Quit, Returned[0].Number);
    return B.leave(P.M->getUnit());
  }
  if (Type.HoldsArrays) {
    Place Buffer = resultBuffer(*Self.Definition);
    if (Result)
      Places.store(Buffer, Returned);
    Returned = {Buffer.Base};
  }
  for (auto [Local, Base] : FrameBases)
    B.store(stackTop(*Local), B.integer(0), Base);
  SmallVector<Atom, 4> Atoms =
      pack(Self.Holders[Self.Definition], Type, Returned);
  if (Atoms.size() > 1)
    return B.leave(B.emit({Opcode::Construct, 0}, Atoms, resultType(Self)));
  B.leave(Atoms.empty() ? P.M->getUnit() : Atoms[0]);
}

std::vector<Refusal> Translator::translateFunction() {
  auto Here = at(Self.Definition->getLocation());
  Function &F = P.M->Functions[Self.Id];
  F.Branches.push_back({"", {resultType(Self)}});
  if (Self.IsExported) {
    F.Link = floey::Linkage::Export;
    checkExportable();
  }
  if (Self.Definition->isVariadic())
    B.refuse("functions with a variable number of arguments are not supported");
  openFrame();
  if (Self.IsMain)
    receiveCommandLine();
  else
    receiveParameters();
  statement(Self.Definition->getBody());
  returnFrom(nullptr);
  return std::move(B.Refusals);
}

Value Translator::callWith(const FunctionDecl &Definition,
                           ArrayRef<Value> Given) {
  Instance &Callee = P.callee(Definition, Given, Self, B.Position);
  SmallVector<Atom> Atoms;
  for (auto [Parameter, V] : llvm::zip_equal(Definition.parameters(), Given))
    llvm::append_range(Atoms, pack(Callee.Holders[Parameter],
                                   P.Types.element(Parameter->getType(),
                                                   Definition.getASTContext()),
                                   V));
  TypeId Type = resultType(Callee);
  SmallVector<Atom, 4> Parts{B.emit({Opcode::Call, Callee.Id}, Atoms, Type)};
  if (Type >= FirstDeclaredType)
    Parts = B.takeApart(Parts[0]);
  unsigned Next = 0;
  return unpack(Callee.Holders[&Definition], returnType(P, Definition),
                [&](const std::string &, TypeId) { return Parts[Next++]; });
}

Value Translator::refuseCall(const CallExpr *E, const Twine &Message) {
  B.refuse(Message);
  for (const Expr *Argument : E->arguments())
    discard(Argument);
  return Places.unknown(typeOf(E));
}

/// Whether a value of one type can be passed as the other, as it is without a
/// prototype or with one that differs from the definition.
static bool passAlike(const CType &Left, const CType &Right) {
  return &Left == &Right || (Left.isIntegral() && Right.isIntegral()) ||
         Left.Is == CType::Unsupported || Right.Is == CType::Unsupported;
}

Value Translator::callDefinition(const FunctionDecl &Definition,
                                 const CallExpr *E) {
  const ASTContext &Home = Definition.getASTContext();
  const CType &Result = returnType(P, Definition);
  bool IsLibrary = P.Files.isLibrary(Home);
  bool Agrees = (Definition.isVariadic()
                     ? E->getNumArgs() >= Definition.getNumParams()
                     : E->getNumArgs() == Definition.getNumParams()) &&
                (E->getType()->isVoidType() || passAlike(Result, typeOf(E)));
  for (auto [Parameter, Argument] :
       llvm::zip(Definition.parameters(), E->arguments())) {
    const CType &Wanted = P.Types.element(Parameter->getType(), Home);
    bool MayBePromoted = IsLibrary || !Definition.hasWrittenPrototype();
    Agrees &= passAlike(Wanted, typeOf(Argument)) ||
              (MayBePromoted && Wanted.Is == typeOf(Argument).Is);
  }
  if (!Agrees)
    return refuseCall(E, "this call does not match the definition of '" +
                             Definition.getName() + "'");

  SmallVector<Value> Given;
  for (auto [Parameter, Argument] :
       llvm::zip(Definition.parameters(), E->arguments()))
    Given.push_back(convert(value(Argument), typeOf(Argument),
                            P.Types.element(Parameter->getType(), Home)));
  Value Returned = convert(callWith(Definition, Given), Result, typeOf(E));
  if (!typeOf(E).HoldsArrays)
    return Returned;
  Place Own = automatic(E, "", E->getType());
  Places.store(Own, Returned);
  return {Own.Base};
}

static std::string whyNotCallable(const FunctionDecl &Callee, StringRef Name) {
  if (llvm::is_contained<StringRef>(
          {"malloc", "calloc", "realloc", "free", "aligned_alloc", "alloca"},
          Name))
    return ("dynamic allocation ('" + Name + "') is not supported").str();
  const clang::SourceManager &SM = Callee.getASTContext().getSourceManager();
  if (Callee.getBuiltinID() != 0 || SM.isInSystemHeader(Callee.getLocation()))
    return ("the library function '" + Name + "' is not supported").str();
  return ("the function '" + Name + "' is not defined in the given files")
      .str();
}

Value Translator::call(const CallExpr *E) {
  const FunctionDecl *Callee = E->getDirectCallee();
  if (!Callee)
    return refuseCall(E, "calls through function pointers are not supported");
  if (const FunctionDecl *Definition = P.Files.definition(Callee))
    return callDefinition(*Definition, E);
  if (std::optional<Atom> Folded = fold(E))
    return {{*Folded}};
  if (auto Reader = Arguments.Readers.find(E);
      Reader != Arguments.Readers.end())
    return result(E, {Arguments.Parameters[Reader->second].Given},
                  E->getType()->isIntegerType() ? Unit.LongLongTy
                                                : Unit.DoubleTy);

  StringRef Name = Callee->getName();
  Name.consume_front("__builtin_");
  if (std::optional<Value> Result = callLibrary(Name, E))
    return *Result;
  if (const FunctionDecl *Definition = P.Files.libraryFunction(Name))
    return callDefinition(*Definition, E);
  return refuseCall(E, whyNotCallable(*Callee, Name));
}

/// The variable that \p E just names, or null.
static const Decl *namedBy(const Expr *E) {
  const auto *Named = dyn_cast<DeclRefExpr>(E->IgnoreParenImpCasts());
  return Named ? Named->getDecl() : nullptr;
}

/// The k of a call such as atoi(argv[k]) or strtol(argv[k], NULL, 10), or 0.
unsigned Translator::argumentRead(const CallExpr *E) {
  const FunctionDecl *Callee = E->getDirectCallee();
  if (!Callee || P.Files.definition(Callee))
    return 0;
  unsigned Arity = llvm::StringSwitch<unsigned>(Callee->getName())
                       .Case("atoi", 1)
                       .Case("atol", 1)
                       .Case("atoll", 1)
                       .Case("atof", 1)
                       .Case("strtod", 2)
                       .Case("strtol", 3)
                       .Case("strtoll", 3)
                       .Default(0);
  auto ValueOf = [&](const Expr *Operand) {
    std::optional<Atom> Folded = fold(Operand->IgnoreParenCasts());
    return Folded ? *B.constant(*Folded) : -1;
  };
  if (Arity == 0 || E->getNumArgs() != Arity ||
      (Arity > 1 && ValueOf(E->getArg(1)) != 0) ||
      (Arity > 2 && ValueOf(E->getArg(2)) != 10))
    return 0;
  const auto *Indexed =
      dyn_cast<ArraySubscriptExpr>(E->getArg(0)->IgnoreParenImpCasts());
  if (!Indexed || Self.Definition->getNumParams() < 2 ||
      namedBy(Indexed->getBase()) != Self.Definition->getParamDecl(1))
    return 0;
  constexpr int64_t MaxParameters = 1000;
  int64_t Index = ValueOf(Indexed->getIdx());
  return Index > 0 && Index <= MaxParameters ? Index : 0;
}

/// \p Name is the variable that gets the value of \p S, if any does.
void Translator::findCommandLineUses(const Stmt *S, StringRef Name) {
  if (const auto *Cast = dyn_cast<ImplicitCastExpr>(S);
      Cast && Cast->getCastKind() == CK_LValueToRValue && namedBy(Cast))
    return;
  if (const auto *Named = dyn_cast<DeclRefExpr>(S);
      Named && Named->getDecl() == Arguments.ConstantCount)
    Arguments.ConstantCount = nullptr;

  if (const auto *Declarations = dyn_cast<DeclStmt>(S))
    for (const Decl *D : Declarations->decls())
      if (const auto *Var = dyn_cast<VarDecl>(D); Var && Var->hasInit())
        findCommandLineUses(Var->getInit(), Var->getName());
  if (const auto *Assignment = dyn_cast<BinaryOperator>(S)) {
    const auto *Var = dyn_cast_or_null<VarDecl>(namedBy(Assignment->getLHS()));
    Name = Var && Assignment->getOpcode() == BO_Assign ? Var->getName() : "";
  }
  if (const auto *Call = dyn_cast<CallExpr>(S)) {
    if (unsigned Index = argumentRead(Call))
      return addParameter(Call, Index - 1, Name);
    Name = "";
  }
  for (const Stmt *Child : S->children())
    if (Child)
      findCommandLineUses(Child, Name);
}

void Translator::addParameter(const CallExpr *Reader, unsigned Index,
                              StringRef Name) {
  if (Index >= Arguments.Parameters.size())
    Arguments.Parameters.resize(Index + 1);
  CommandLine::Parameter &Parameter = Arguments.Parameters[Index];
  TypeId Type = typeOf(Reader).floeyType();
  auto Here = at(Reader->getExprLoc());
  if (Parameter.Type.value_or(Type) != Type)
    return B.refuse("reading one argument both as an integer and as a "
                    "floating-point number is not supported");
  Parameter.Type = Type;
  if (Parameter.Name.empty())
    Parameter.Name = Name;
  Arguments.Readers[Reader] = Index;
}

void Translator::receiveCommandLine() {
  if (Self.Definition->param_empty())
    return;
  const ParmVarDecl *Count = Self.Definition->getParamDecl(0);
  Arguments.ConstantCount = Count;
  findCommandLineUses(Self.Definition->getBody(), "");
  for (auto [Index, Parameter] : llvm::enumerate(Arguments.Parameters))
    Parameter.Given = Atom::ofVariable(
        B.parameter(Parameter.Name.empty() ? "arg" + std::to_string(Index + 1)
                                           : Parameter.Name,
                    Parameter.Type.value_or(IntType)));
  Places.store(variable(Count), {{B.integer(Arguments.Parameters.size() + 1)}});
}

} // namespace floey::cimport
