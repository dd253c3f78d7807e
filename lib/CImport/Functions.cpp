// Entering, leaving and calling functions.

#include "Translator.h"

#include "clang/Basic/SourceManager.h"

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
    Atom Base = B.load(stackTop(*Local), B.integer(0), IntType);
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
  // Going depth first, one round learns what a whole chain of calls returns.
  P.translateOnce(Callee);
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
  if (Places.IsStaticInitializer)
    return refuseCall(E, "calls in a static initializer are not supported");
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
  // These two take any precision, and depend on it.
  bool IsSingle = (Name == "isnormal" || Name == "fpclassify") &&
                  E->getNumArgs() != 0 &&
                  typeOf(E->getArg(E->getNumArgs() - 1)).isSingle();
  if (const FunctionDecl *Definition =
          P.Files.libraryFunction(Name.str() + (IsSingle ? "f" : "")))
    return callDefinition(*Definition, E);
  return refuseCall(E, whyNotCallable(*Callee, Name));
}

} // namespace floey::cimport
