#include "Program.h"

#include "Exports.h"
#include "Model/Canonicalize.h"
#include "Translate/FunctionTranslator.h"

#include "floey/IR/CNames.h"
#include "floey/IR/FlowGraph.h"
#include "floey/IR/Renumber.h"
#include "floey/IR/Verifier.h"

#include "llvm/ADT/StringExtras.h"

using namespace llvm;
using clang::FunctionDecl;

namespace floey::cimport {

/// Further calls of the function share one instance, which tells the arrays
/// apart at run time.
static constexpr unsigned MaxInstances = 64;

void Program::reach(Instance &I) {
  if (I.Id != NoId)
    return;
  I.Id = FunctionId(Reached.size());
  I.IsTranslated = false;
  Reached.push_back(&I);
  M->Functions.emplace_back();
  ++Functions[I.Definition].NumReached;
}

void Program::translateOnce(Instance &I) {
  if (!std::exchange(I.IsTranslated, true))
    I.Diagnostics = FunctionTranslator(*this, I, I.Definition->getASTContext())
                        .translateFunction();
}

Instance &Program::callee(const FunctionDecl &Definition,
                          ArrayRef<Value> Arguments, const Instance &Caller,
                          uint64_t Position) {
  Functions[Caller.Definition].Callees.insert(&Definition);
  Signature Key;
  std::string Suffix;
  for (const Value &Argument : Arguments)
    for (const Scalar &S : Argument) {
      if (!S.Tag.isValid())
        continue;
      Key.emplace_back(S.To.Regions.begin(), S.To.Regions.end());
      if (S.To.Regions.size() == 1 && count(Key, Key.back()) == 1)
        Suffix += "_" + Mem.region(S.To.Regions[0]).Name;
    }

  FunctionFacts &Facts = Functions[&Definition];
  auto Known = Facts.Instances.find(Key);
  if (Facts.NumReached >= MaxInstances &&
      (Known == Facts.Instances.end() || Known->second.Id == NoId)) {
    Key.clear();
    Suffix.clear();
  }
  Instance &I = Facts.Instances[Key];
  if (I.Id == NoId) {
    I.Definition = &Definition;
    I.Suffix = Suffix;
    I.FirstCaller = &Caller;
    I.FirstCall = Position;
    reach(I);
  }
  return I;
}

Object &Program::staticObject(const StaticDefinition &Definition) {
  if (StaticKeys.insert(Definition.Key).second)
    Statics.push_back(Definition);
  Object *&Known = Objects[Definition.Key];
  if (!Known)
    Known = &Mem.addObject(Definition.Name,
                           Types.shape(Definition.Type, *Definition.Unit));
  return *Known;
}

bool Program::needsOwnCopy(const void *Key, const FunctionDecl *Owner) {
  Object *Shared = Objects.lookup(Key);
  if (!Shared || !Shared->IsCompared)
    return false;
  // findRecursion() then marks it.
  if (!is_contained(Functions[Owner].Objects, Shared))
    Functions[Owner].Objects.push_back(Shared);
  return Shared->IsInRecursiveFunction;
}

Object &Program::automaticObject(const void *Key, const std::string &Name,
                                 const Shape &Type, const FunctionDecl *Owner) {
  Object *&Known = Objects[Key];
  if (!Known) {
    Known = &Mem.addObject(Name, Type);
    Known->IsAutomatic = true;
    Functions[Owner].Objects.push_back(Known);
  }
  return *Known;
}

RegionId Program::stream(Stream Which) {
  static constexpr const char *Names[] = {"stdin", "stdout", "stderr"};
  auto Index = static_cast<size_t>(Which);
  if (Streams[Index] == NullRegion)
    Streams[Index] =
        Mem.addObject(Names[Index], {&Types.unsupported("accesses to a FILE")})
            .Root;
  return Streams[Index];
}

TypeId Program::recordType(const CType &Type, ArrayRef<TypeId> Fields) {
  StringRef Tag = Type.Name;
  Tag.consume_front("struct ");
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

Error Program::findRoots(ArrayRef<std::string> Exports) {
  for (const std::string &Name : Exports) {
    const FunctionDecl *Definition = findFunction(Name);
    if (!Definition)
      return createStringError("no function '" + Name + "' is defined");
    if (Name == "main")
      continue;
    Instance &Root = Functions[Definition].Instances[{}];
    Root.Definition = Definition;
    Root.IsExported = true;
    Roots.push_back(&Root);
  }
  if (!Exports.empty() && !is_contained(Exports, "main"))
    return Error::success();
  Main.Definition = findFunction("main");
  Main.IsMain = true;
  Roots.push_back(&Main);
  if (!Main.Definition)
    return createStringError("there is no 'main'; name the functions to "
                             "translate with --function");
  return Error::success();
}

void Program::findRecursion() {
  for (auto &[Start, Facts] : Functions) {
    if (Facts.Objects.empty())
      continue;
    SetVector<const FunctionDecl *> Seen = Facts.Callees;
    for (size_t Next = 0; Next != Seen.size(); ++Next)
      Seen.set_union(Functions[Seen[Next]].Callees);
    if (Seen.contains(Start))
      for (Object *Local : Facts.Objects)
        Mem.learn(Local->IsInRecursiveFunction);
  }
}

void Program::runRound() {
  for (Instance *I : std::exchange(Reached, {})) {
    I->Id = NoId;
    Functions[I->Definition].NumReached = 0;
  }
  StaticKeys.clear();
  StaticVariables.clear();
  StaticDiagnostics.clear();
  M = std::make_unique<Module>();
  Mem.startRound(*M);
  for (Instance *Root : Roots)
    reach(*Root);
  M->Main = Main.Id;

  for (Instance *Root : Roots)
    translateOnce(*Root);
  for (; !Statics.empty(); Statics.pop_front()) {
    const StaticDefinition &Definition = Statics.front();
    if (Definition.Variable)
      StaticVariables.push_back(Definition.Variable);
    // An initializer is translated like code, in a function that is dropped.
    Instance Scratch;
    Scratch.Id = M->Functions.nextId();
    M->Functions.emplace_back();
    for (const BlockDiagnostic &R :
         FunctionTranslator(*this, Scratch, *Definition.Unit)
             .translateStatic(Definition))
      StaticDiagnostics.push_back(
          {Definition.Unit, R.Position, R.Message, R.IsWarning});
  }
  findRecursion();
}

SourceDiagnostic Program::locate(const Instance &In,
                                 const BlockDiagnostic &R) const {
  const Instance *At = &In;
  uint64_t Position = R.Position;
  for (; Files.isLibrary(At->Definition->getASTContext()); At = At->FirstCaller)
    Position = At->FirstCall;
  return {&At->Definition->getASTContext(), Position, R.Message, R.IsWarning};
}

std::vector<FunctionId>
Program::findLiveFunctions(DiagnosticList &Diagnostics) {
  SetVector<FunctionId> Live;
  for (const Instance *Root : Roots)
    Live.insert(Root->Id);
  for (size_t Next = 0; Next != Live.size(); ++Next) {
    const Instance &I = *Reached[Live[Next]];
    const Function &F = M->Functions[I.Id];
    FlowGraph Graph(F);
    for (const BlockDiagnostic &R : I.Diagnostics)
      if (Graph.isReachable(R.Block))
        Diagnostics.push_back(locate(I, R));
    for (BlockId Id : Graph.order())
      for (const Decision &D : F.Blocks[Id].Run)
        if (D.isCall())
          Live.insert(D.callee());
  }
  return {Live.begin(), Live.end()};
}

void Program::nameFunctions(ArrayRef<FunctionId> Live) {
  DenseMap<const FunctionDecl *, unsigned> NumInstances;
  for (FunctionId Id : Live)
    ++NumInstances[Reached[Id]->Definition];
  for (FunctionId Id : Live) {
    const Instance &I = *Reached[Id];
    std::string Name = I.Definition->getName().str();
    if (NumInstances[I.Definition] > 1)
      Name += I.Suffix;
    M->Functions[Id].Name = M->intern(floeyName(Name));
  }
}

void Program::checkExports(ArrayRef<FunctionId> Live,
                           DiagnosticList &Diagnostics) {
  std::vector<const FunctionDecl *> Translated;
  for (const Instance *Root : Roots) {
    Translated.push_back(Root->Definition);
    if (!Root->IsExported)
      continue;
    checkExportedType(*Root->Definition, Types, Diagnostics);
    nameExport(*M, Live, M->Functions[Root->Id], *Root->Definition,
               Diagnostics);
  }
  if (any_of(Roots, [](const Instance *Root) { return Root->IsExported; }))
    checkSharedVariables(Translated, StaticVariables, Symbols, Diagnostics);
}

void Program::finishModule(std::vector<FunctionId> Live) {
  // The functions stand as they do in the C, and the library's come first.
  auto Order = [&](FunctionId Id) {
    const FunctionDecl &Definition = *Reached[Id]->Definition;
    return std::tuple(Files.rank(Definition.getASTContext()),
                      Definition.getLocation(), Id);
  };
  llvm::sort(Live, [&](FunctionId Left, FunctionId Right) {
    return Order(Left) < Order(Right);
  });
  const std::vector<ArrayId> Used = findReached(*M, Live).Arrays;
  std::vector<ArrayId> Arrays = Mem.arrays();
  llvm::erase_if(Arrays, [&](ArrayId Id) { return !binary_search(Used, Id); });
  keepOnly(*M, Live, Arrays);
  for (auto [Id, A] : M->Arrays.entries())
    if (A.Owner != NoId)
      M->Functions[A.Owner].LocalArrays.push_back(Id);
}

Expected<std::unique_ptr<Module>>
Program::translate(ArrayRef<std::string> Exports) {
  DiagnosticList Diagnostics;
  for (const clang::ASTContext *Unit : Files.units())
    Symbols.add(*Unit, Diagnostics);
  if (Error Missing = findRoots(Exports))
    return Missing;
  do
    runRound();
  while (Mem.finishRound());

  append_range(Diagnostics, StaticDiagnostics);
  std::vector<FunctionId> Live = findLiveFunctions(Diagnostics);
  nameFunctions(Live);
  if (all_of(Diagnostics, [](auto &D) { return D.IsWarning; }))
    for (FunctionId Id : Live)
      canonicalize(*M, M->Functions[Id]);
  checkExports(Live, Diagnostics);
  if (Files.report(Diagnostics))
    return nullptr;
  finishModule(std::move(Live));
  if (Error Fault = verifyModule(*M))
    return Fault;
  return std::move(M);
}

} // namespace floey::cimport

Expected<floey::CImportResult> floey::importC(const CImportOptions &Options) {
  cimport::Sources Files;
  Expected<bool> Parsed = Files.parse(Options);
  if (!Parsed)
    return Parsed.takeError();
  if (!*Parsed)
    return floey::CImportResult();
  auto Translated = cimport::Program(Files).translate(Options.Functions);
  if (!Translated)
    return Translated.takeError();
  return floey::CImportResult{std::move(*Translated), Files.filesRead()};
}
