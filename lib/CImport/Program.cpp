#include "Program.h"

#include "Exports.h"
#include "Finish.h"
#include "Model/Canonicalize.h"
#include "Translate/FunctionTranslator.h"

#include "floey/IR/Verifier.h"

#include "llvm/ADT/StringExtras.h"

using namespace llvm;
using clang::FunctionDecl;

namespace floey::cimport {

void Program::translateOnce(Instance &I) {
  if (!std::exchange(I.IsTranslated, true))
    I.Diagnostics = FunctionTranslator(*this, I).translateFunction();
}

Object &Program::staticObject(const StaticDefinition &Definition) {
  if (StaticKeys.insert(Definition.Key).second)
    Statics.push_back(Definition);
  Object *&Known = Objects[{Definition.Key, nullptr}];
  if (Known)
    return *Known;
  const clang::ASTContext &Unit = *Definition.Unit;
  Known = &Mem.addObject(Definition.Name, Types.shape(Definition.Type, Unit),
                         Lifetime::Static);
  if (const clang::VarDecl *Var = Definition.Variable;
      Var && Var->hasInit() && Var->hasFlexibleArrayInit(Unit))
    Known->Bytes += Var->getFlexibleArrayInitChars(Unit).getQuantity();
  return *Known;
}

bool Program::needsOwnCopy(const void *Key, const Instance &Owner) {
  Object *Shared = Objects.lookup({Key, nullptr});
  if (!Shared || !Shared->IsCompared)
    return false;
  // runRound() then marks it.
  std::vector<LocalObject> &Own = Locals[Owner.function()];
  if (none_of(Own, [&](const LocalObject &Each) { return Each.Key == Key; }))
    Own.push_back({Key, Shared});
  return Shared->IsInRecursiveFunction;
}

Object &Program::localObject(const void *Key, const std::string &Name,
                             const Shape &Type, Lifetime Lives,
                             const Instance &Owner) {
  Object *&Known = Objects[{Key, Owner.Allocates}];
  if (!Known) {
    Known = &Mem.addObject(Name, Type, Lives);
    if (Lives == Lifetime::Automatic)
      Locals[Owner.function()].push_back({Key, Known});
  }
  return Mem.representative(*Known);
}

TypeId Program::recordType(const CType &Type, ArrayRef<TypeId> Fields) {
  StringRef Tag = Type.Name;
  Tag.consume_front("struct ");
  Tag.consume_front("union ");
  std::string Name = StringRef(floeyName(Tag)).ltrim("_0123456789").str();
  if (Name.empty())
    Name = "Struct";
  Name[0] = toUpper(Name[0]);
  for (TypeId Id = FirstDeclaredType; Id != M->Types.size(); ++Id)
    if (M->Types[Id].Name == Name &&
        equal(M->Types[Id].Constructors[0].Fields, Fields))
      return Id;
  StringRef Kept = M->intern(Name);
  M->Types.push_back({Kept, {}, {{Kept, {Fields.begin(), Fields.end()}}}});
  return TypeId(M->Types.size() - 1);
}

/// The external function of that name, or else the first static one.
const FunctionDecl *Program::findFunction(StringRef Name) const {
  std::vector<const FunctionDecl *> Found = Files.functions(Name);
  for (const FunctionDecl *F : Found)
    if (F->isExternallyVisible())
      return Symbols.definition(F);
  return Found.empty() ? nullptr : Found[0];
}

Error Program::addExport(StringRef Request, bool KeepsSignature) {
  const StringRef Lengths = Request.drop_until([](char C) { return C == '('; });
  const StringRef Name = Request.drop_back(Lengths.size()).trim();
  const FunctionDecl *Definition = findFunction(Name);
  if (!Definition)
    return createStringError("no function '" + Name + "' is defined");
  if (Name == "main" ||
      any_of(Roots, [&](Instance *I) { return I->Definition == Definition; }))
    return Lengths.empty()
               ? Error::success()
               : createStringError("--function cannot give lengths to 'main', "
                                   "or to a function that it has named before");
  Expected<ExportSignature> Signature =
      makeSignature(*Definition, Lengths, KeepsSignature, Types, Diagnostics);
  if (!Signature)
    return Signature.takeError();
  Roots.emplace_back(&Functions.root(*Definition))->Signature = *Signature;
  return Error::success();
}

Error Program::findRoots(const CImportOptions &Options) {
  const ArrayRef<std::string> Exports = Options.Functions;
  for (const std::string &Request : Exports)
    if (Error Failed = addExport(Request, Options.KeepsSignatures))
      return Failed;
  if (!Exports.empty() && !is_contained(Exports, "main"))
    return Error::success();
  const FunctionDecl *Main = findFunction("main");
  if (!Main)
    return createStringError("there is no 'main'; name the functions to "
                             "translate with --function");
  Roots.emplace_back(&Functions.root(*Main))->IsMain = true;
  return Error::success();
}

void Program::runRound() {
  StaticKeys.clear();
  StaticVariables.clear();
  StaticDiagnostics.clear();
  M = std::make_unique<Module>();
  Mem.startRound(*M);
  Functions.startRound(*M);
  for (Instance *Root : Roots) {
    Functions.reach(*Root);
    if (Root->IsMain)
      M->Main = Root->Id;
  }

  for (Instance *Root : Roots)
    translateOnce(*Root);
  for (; !Statics.empty(); Statics.pop_front()) {
    const StaticDefinition &Definition = Statics.front();
    const bool IsOwn = !Files.isLibrary(*Definition.Unit);
    if (Definition.Variable && IsOwn)
      StaticVariables.push_back(Definition.Variable);
    // An initializer is translated like code, in a function that is dropped.
    Instance Scratch{.Unit = Definition.Unit, .Id = M->Functions.nextId()};
    M->Functions.emplace_back();
    for (const BlockDiagnostic &R :
         FunctionTranslator(*this, Scratch).translateStatic(Definition))
      StaticDiagnostics.push_back(
          {Definition.Unit, R.Position.Offset, R.Message, R.IsWarning});
  }
  for (const void *Recursive : Functions.findRecursive())
    for (const LocalObject &Each : Locals.lookup(Recursive))
      Mem.learnRecursive(*Each.Stored);
}

void Program::checkExports() {
  std::vector<const FunctionDecl *> Translated;
  for (const Instance *Root : Roots) {
    Translated.push_back(Root->Definition);
    Function &F = M->Functions[Root->Id];
    if (Root->Signature && Root->Signature->IsKept)
      keepName(*M, F, *Root->Definition, Diagnostics);
    else if (Root->Signature)
      nameExport(*M, Live, F, *Root->Definition, Diagnostics);
  }
  if (any_of(Roots, [](const Instance *Root) { return !Root->IsMain; }))
    checkSharedVariables(Translated, StaticVariables, Symbols, Diagnostics);
}

Error Program::translate(const CImportOptions &Options) {
  for (const clang::ASTContext *Unit : Files.units())
    Symbols.add(*Unit, Diagnostics);
  if (Error Missing = findRoots(Options))
    return Missing;
  do
    runRound();
  while (Mem.finishRound());
  if (!Mem.Statics.fit())
    return createStringError("the variables that must lie in checked memory "
                             "take more than its 3.75 GB");

  append_range(Diagnostics, StaticDiagnostics);
  Live = findLiveFunctions(*this, Diagnostics);
  nameFunctions(*this, Live);
  checkExports();
  return Error::success();
}

Expected<CImportResult> Program::finish() {
  if (Files.report(Diagnostics))
    return CImportResult();

  CImportResult Result{nullptr, Files.filesRead(), mapLines(*this, Live)};
  sortFunctions(*this, Live);
  if (!Mem.Statics.empty())
    Live.insert(Live.begin(), addStartFunction(*this));
  Numbered.name(*M);
  canonicalize(*M, Live);
  for (const Instance *Root : Roots)
    if (Root->Signature)
      defineAddresses(*M, Live, Root->Id, *Root->Signature);
  dropUnused(*this, Live);
  if (Error Fault = verifyModule(*M))
    return Fault;
  Result.Program = std::move(M);
  return Result;
}

} // namespace floey::cimport
