// Finds, reads and parses the files of a program, each once.

#include "Program.h"
#include "floey/Basic/DiagnosticKinds.h"
#include "floey/Syntax/Parser.h"

#include "llvm/ADT/SmallString.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"

#include <map>

using namespace floey;
using namespace floey::sema;
using llvm::StringRef;
namespace fs = llvm::sys::fs;
namespace path = llvm::sys::path;

namespace {

class Loader {
public:
  Loader(Program &P, llvm::ArrayRef<std::string> ImportPaths,
         StringRef StdlibPath, DiagnosticEngine &Diags)
      : P(P), ImportPaths(ImportPaths), StdlibPath(StdlibPath), Diags(Diags) {}

  bool run(const SourceFile &Main);

private:
  std::optional<uint32_t> resolve(const syntax::Import &Import,
                                  const SourceFile &Importer);
  std::optional<uint32_t> load(StringRef Path, fs::UniqueID Identity,
                               const syntax::Import &Import);

  Program &P;
  llvm::ArrayRef<std::string> ImportPaths;
  StringRef StdlibPath;
  DiagnosticEngine &Diags;
  /// The source of each unit, parsed or not.
  std::vector<const SourceFile *> Sources;
  std::map<fs::UniqueID, uint32_t> UnitOf;
};

} // namespace

std::optional<uint32_t> Loader::load(StringRef Path, fs::UniqueID Identity,
                                     const syntax::Import &Import) {
  if (const auto Known = UnitOf.find(Identity); Known != UnitOf.end())
    return Known->second;
  llvm::Expected<const SourceFile &> Source =
      Diags.sources().loadFile(Path == "-" ? "./-" : Path);
  if (!Source) {
    Diags.report(Import.Range.Begin, Diag::CannotRead)
        << Path << llvm::toString(Source.takeError()) << Import.Range;
    return std::nullopt;
  }
  Sources.push_back(&*Source);
  return UnitOf[Identity] = Sources.size() - 1;
}

std::optional<uint32_t> Loader::resolve(const syntax::Import &Import,
                                        const SourceFile &Importer) {
  const StringRef Name = P.text(Import.Path);
  llvm::SmallVector<StringRef> Folders = {""};
  if (path::is_relative(Name)) {
    if (Importer.IsOnDisk)
      Folders[0] = path::parent_path(Importer.Name);
    llvm::append_range(Folders, ImportPaths);
    if (!StdlibPath.empty())
      Folders.push_back(StdlibPath);
  }
  for (const StringRef Folder : Folders) {
    llvm::SmallString<128> Path = Folder;
    path::append(Path, Name);
    // Reading a pipe or a device might never end.
    if (fs::file_status Status; !Name.contains('\0') &&
                                !fs::status(Path, Status) &&
                                fs::is_regular_file(Status))
      return load(Path, Status.getUniqueID(), Import);
  }
  Diags.report(Import.Range.Begin, Diag::ImportNotFound)
      << Name << Import.Range;
  if (path::is_relative(Name)) {
    if (Folders[0].empty())
      Folders[0] = ".";
    Diags.report({}, Diag::ImportSearched)
        << "'" + llvm::join(Folders, "', '") + "'";
  }
  return std::nullopt;
}

bool Loader::run(const SourceFile &Main) {
  Sources.push_back(&Main);
  if (fs::UniqueID Identity{};
      Main.IsOnDisk && !fs::getUniqueID(Main.Name, Identity))
    UnitOf[Identity] = 0;

  bool IsWhole = true;
  while (P.Units.size() < Sources.size()) {
    const SourceFile &Source = *Sources[P.Units.size()];
    Unit &U = P.Units.emplace_back();
    U.Tree = syntax::parse(syntax::tokenize(Source, P.Trees.Names, Diags),
                           P.Trees, Diags);
    StringRef Folder = path::parent_path(Source.Name);
    if (path::filename(Folder) == "internal")
      Folder = path::parent_path(Folder);
    U.IsInStdlib = Source.IsOnDisk && !StdlibPath.empty() &&
                   fs::equivalent(Folder, StdlibPath);
    IsWhole &= !U.Tree.IsBroken;
    for (const syntax::Import &Import : U.Tree.Imports) {
      if (const std::optional<uint32_t> Imported = resolve(Import, Source))
        U.Imports.push_back(*Imported);
      else
        IsWhole = false;
    }
  }
  return IsWhole && !Diags.hasGivenUp();
}

bool sema::loadProgram(Program &P, const SourceFile &Main,
                       llvm::ArrayRef<std::string> ImportPaths,
                       StringRef StdlibPath, DiagnosticEngine &Diags) {
  P.StdlibPath = StdlibPath;
  return Loader(P, ImportPaths, StdlibPath, Diags).run(Main);
}

std::vector<LibraryModule> sema::readLibrary(Program &P,
                                             DiagnosticEngine &Diags) {
  std::vector<std::string> Paths;
  std::error_code Failure;
  if (!P.StdlibPath.empty())
    for (fs::directory_iterator File(P.StdlibPath, Failure), End;
         !Failure && File != End; File.increment(Failure))
      if (path::extension(File->path()) == ".fly")
        Paths.push_back(File->path());
  llvm::sort(Paths);

  auto Read = [&](const llvm::Twine &Path) -> syntax::File {
    llvm::Expected<const SourceFile &> Source =
        Diags.sources().loadFile(Path.str());
    if (!Source) {
      llvm::consumeError(Source.takeError());
      return {};
    }
    return syntax::parse(syntax::tokenize(*Source, P.Trees.Names, Diags),
                         P.Trees, Diags);
  };
  std::vector<LibraryModule> Modules;
  for (const std::string &Path : Paths) {
    const syntax::File Tree = Read(Path);
    Modules.push_back({path::stem(Path).str(), {Tree.Top}});
    for (const syntax::Import &Import : Tree.Imports)
      if (const StringRef Name = P.text(Import.Path);
          Name.starts_with("internal/"))
        Modules.back().Parts.push_back(Read(P.StdlibPath + "/" + Name).Top);
  }
  return Modules;
}
