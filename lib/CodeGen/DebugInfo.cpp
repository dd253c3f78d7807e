#include "DebugInfo.h"

#include "llvm/IR/Module.h"
#include "llvm/Support/FileSystem.h"

using namespace floey;
namespace dwarf = llvm::dwarf;

DebugInfo::DebugInfo(const Module &M, const SourceManager &Sources,
                     llvm::Module &Out, const CodeGenOptions &Options)
    : M(M), Sources(Sources), Out(Out), Builder(Out),
      WritesDwarf(Options.DebugInfo), IsOptimized(Options.Level > 0),
      KeepsOrigins(Options.OnLLVMRemark), Script(Options.GdbScript),
      Types(M, Builder) {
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

/// A debugger would look for any other result in the wrong place.
static bool returnsAsC(const Module &M, TypeId Type) {
  return Type != UnitType && !M.isSequence(Type) &&
         llvm::all_of(M.Types[Type].Constructors,
                      [](const Constructor &C) { return C.Fields.empty(); });
}

DebugInfo::Scope DebugInfo::describe(const Function &F, llvm::Function &Code) {
  Position At = Sources.position(F.Loc);
  llvm::Metadata *Result =
      !WritesDwarf || F.IsControl || !returnsAsC(M, F.resultType())
          ? nullptr
          : Types.get(F.resultType());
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

/// Tells gdb which file of Python to load with the program.
static void referToScript(llvm::Module &Out, llvm::StringRef Path) {
  std::string Text = ".pushsection .debug_gdb_scripts,\"MS\",%progbits,1\n"
                     ".byte 1";
  for (unsigned char Byte : Path)
    Text += "," + std::to_string(Byte);
  Out.appendModuleInlineAsm(Text + ",0\n.popsection");
}

void DebugInfo::finish() {
  Builder.finalize();
  if (Types.needsScript() && !Script.empty())
    referToScript(Out, Script);
}
