#include "DebugInfo.h"

#include "llvm/IR/Module.h"
#include "llvm/Support/FileSystem.h"

using namespace floey;
namespace dwarf = llvm::dwarf;

/// LLVM and debuggers recurse over scopes, so deeper bindings share the last.
static constexpr unsigned MaxScopeDepth = 200;

DebugInfo::DebugInfo(const Module &M, const SourceManager &Sources,
                     llvm::Module &Out, const CodeGenOptions &Options)
    : M(M), Sources(Sources), Builder(Out), WritesDwarf(Options.DebugInfo),
      IsOptimized(Options.Level > 0), KeepsOrigins(Options.OnLLVMRemark) {
  llvm::SmallString<128> Current;
  if (!llvm::sys::fs::current_path(Current))
    Directory = Current.str();
  // Floey has no language code; with C's, debuggers evaluate its expressions.
  Unit = Builder.createCompileUnit(
      dwarf::DW_LANG_C11, fileOf(Out.getSourceFileName()), "floey-cc",
      IsOptimized, "", 0, "",
      WritesDwarf ? llvm::DICompileUnit::FullDebug
                  : llvm::DICompileUnit::NoDebug,
      0, false, false, llvm::DICompileUnit::DebugNameTableKind::None);
  Out.addModuleFlag(llvm::Module::Max, "Dwarf Version", 4);
  Out.addModuleFlag(llvm::Module::Warning, "Debug Info Version",
                    llvm::DEBUG_METADATA_VERSION);
}

llvm::DIFile *DebugInfo::fileOf(llvm::StringRef Name) {
  if (Name.empty() && Unit)
    return Unit->getFile();
  llvm::DIFile *&File = Files[Name];
  if (!File)
    File = Builder.createFile(Name, Directory);
  return File;
}

llvm::DIType *DebugInfo::makeType(TypeId Type) {
  if (Type == IntType)
    return Builder.createBasicType("Int", 64, dwarf::DW_ATE_signed);
  if (Type == RealType)
    return Builder.createBasicType("Real", 64, dwarf::DW_ATE_float);
  // gdb knows the encoding by this name alone.
  if (Type == CharType)
    return Builder.createTypedef(
        Builder.createBasicType("char32_t", 32, dwarf::DW_ATE_UTF), "Char",
        nullptr, 0, Unit);

  const auto &Constructors = M.Types[Type].Constructors;
  if (Constructors.empty() || Constructors.size() > 256)
    return nullptr;
  llvm::SmallVector<llvm::Metadata *> Names;
  for (const Constructor &C : Constructors) {
    if (!C.Fields.empty())
      return nullptr;
    Names.push_back(Builder.createEnumerator(C.Name, Names.size(), true));
  }
  return Builder.createEnumerationType(Unit, M.typeName(Type), nullptr, 0, 8, 8,
                                       Builder.getOrCreateArray(Names),
                                       nullptr);
}

llvm::DIType *DebugInfo::typeOf(TypeId Type) {
  auto [Known, IsNew] = Types.try_emplace(Type);
  if (IsNew)
    Known->second = makeType(Type);
  return Known->second;
}

DebugInfo::Scope DebugInfo::describe(const Function &F, llvm::Function &Code) {
  Position At = Sources.position(F.Loc);
  llvm::Metadata *Result = F.IsControl || F.resultType() == UnitType
                               ? nullptr
                               : typeOf(F.resultType());
  auto *Type =
      Builder.createSubroutineType(Builder.getOrCreateTypeArray(Result));
  auto *Described = Builder.createFunction(
      Unit, F.Name, "", fileOf(At.File), At.Line, Type, At.Line,
      llvm::DINode::FlagPrototyped,
      llvm::DISubprogram::toSPFlags(true, true, IsOptimized));
  Code.setSubprogram(Described);
  return {Described};
}

llvm::DILocation *DebugInfo::describeWrapper(const Function &F,
                                             llvm::Function &Code) {
  auto *Described = Builder.createFunction(
      Unit, ("floey.call." + F.Name).str(), "",
      fileOf(Sources.position(F.Loc).File), 0,
      Builder.createSubroutineType(Builder.getOrCreateTypeArray({})), 0,
      llvm::DINode::FlagArtificial,
      llvm::DISubprogram::toSPFlags(true, true, IsOptimized));
  Code.setSubprogram(Described);
  return llvm::DILocation::get(Code.getContext(), 0, 0, Described);
}

llvm::DILocation *DebugInfo::locate(Scope In, SourceLoc Loc) {
  Position Place = Sources.position(Loc);
  llvm::DIScope *Node = In.Node;
  // What the optimizer inlined may come from another file.
  if (llvm::DIFile *File = fileOf(Place.File);
      Loc.isValid() && File != Node->getFile())
    Node = Builder.createLexicalBlockFile(Node, File);
  auto *Location =
      llvm::DILocation::get(Node->getContext(), Place.Line, Place.Column, Node);
  if (KeepsOrigins)
    Origins[{Place.File, Place.Line, Location->getColumn()}] = Loc;
  return Location;
}

SourceLoc DebugInfo::originOf(llvm::StringRef File, unsigned Line,
                              unsigned Column) const {
  auto Found = Origins.find({File, Line, Column});
  return Found == Origins.end() ? SourceLoc() : Found->second;
}

DebugInfo::Scope DebugInfo::bind(llvm::IRBuilder<> &B, Scope In,
                                 const Variable &Var, llvm::Value *V,
                                 unsigned Parameter) {
  llvm::DIType *Type = WritesDwarf && !Var.Name.empty() && Var.Type != UnitType
                           ? typeOf(Var.Type)
                           : nullptr;
  if (!Type)
    return In;
  Position At = Sources.position(Var.Loc);
  llvm::DIFile *File = fileOf(At.File);
  if (!Parameter && In.Depth < MaxScopeDepth)
    In = {Builder.createLexicalBlock(In.Node, File, At.Line, At.Column),
          In.Depth + 1};
  auto *Described =
      Parameter
          ? Builder.createParameterVariable(In.Node, Var.Name, Parameter, File,
                                            At.Line, Type, true)
          : Builder.createAutoVariable(In.Node, Var.Name, File, At.Line, Type);

  // A copy in the frame keeps the value in sight after its last use. When
  // LLVM optimizes, it removes the copy and follows the value instead.
  if (V->getType()->isIntegerTy(1))
    V = B.CreateZExt(V, B.getInt8Ty());
  llvm::BasicBlock &Entry = B.GetInsertBlock()->getParent()->getEntryBlock();
  llvm::IRBuilder<> AtEntry(&Entry, Entry.begin());
  AtEntry.SetCurrentDebugLocation({});
  llvm::Value *Copy = AtEntry.CreateAlloca(V->getType());
  B.CreateStore(V, Copy);
  Builder.insertDeclare(
      Copy, Described, Builder.createExpression(),
      llvm::DILocation::get(B.getContext(), At.Line, At.Column, In.Node),
      B.GetInsertBlock());
  return In;
}
