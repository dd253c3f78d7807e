// Decides which of the files that were named make a program together.

#include "CTools.h"
#include "Database.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringSet.h"
#include "llvm/Object/ObjectFile.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"

using namespace llvm;

namespace floey::compare {

namespace {

struct Unit {
  CFile File;
  /// It is known to define no `main`.
  bool IsPart = false;
  StringSet<> Defines, Needs;

  bool isC() const { return sys::path::extension(File.Path) == ".c"; }
};

} // namespace

/// The preprocessor may hide `main`, so a compiler is asked.
static Error readSymbols(const CCompiler &Compiler, Unit &U) {
  auto Compiled = Compiler.compile(U.File, {"-O0", "-c"});
  if (!Compiled)
    return Compiled.takeError();
  auto Object = object::ObjectFile::createObjectFile({Compiled->Bytes, ""});
  if (!Object)
    return Object.takeError();
  for (const object::SymbolRef &Symbol : (*Object)->symbols()) {
    const uint32_t Flags = expectedToOptional(Symbol.getFlags()).value_or(0);
    const StringRef Name = expectedToOptional(Symbol.getName()).value_or("");
    if ((Flags & object::SymbolRef::SF_Undefined) != 0)
      U.Needs.insert(Name);
    else if ((Flags & object::SymbolRef::SF_Global) != 0)
      U.Defines.insert(Name);
  }
  U.IsPart = !U.Defines.contains("main");
  return Error::success();
}

/// \p Main with the parts that it needs, as a linker takes them from a library.
static std::vector<CFile> withNeededParts(const Unit &Main,
                                          ArrayRef<Unit> Units) {
  std::vector<const Unit *> Taken = {&Main};
  for (size_t I = 0; I < Taken.size(); ++I)
    for (const StringRef Name : Taken[I]->Needs.keys()) {
      if (any_of(Taken, [&](auto *U) { return U->Defines.contains(Name); }))
        continue;
      const Unit *Part = find_if(Units, [&](const Unit &U) {
        return U.IsPart && U.Defines.contains(Name);
      });
      if (Part != Units.end())
        Taken.push_back(Part);
    }
  llvm::sort(std::next(Taken.begin()), Taken.end());
  std::vector<CFile> Files;
  Files.reserve(Taken.size());
  for (const Unit *U : Taken)
    Files.push_back(U->File);
  return Files;
}

static Expected<std::vector<Unit>> listUnits(ArrayRef<std::string> Paths,
                                             const Options &Settings) {
  std::vector<CFile> Listed;
  if (!Settings.Database.empty())
    if (Error E = readDatabase(Settings.Database).moveInto(Listed))
      return E;
  std::vector<Unit> Units;
  if (Paths.empty())
    for (const CFile &File : Listed)
      Units.push_back({File});
  for (const std::string &Path : Paths) {
    Unit &U = Units.emplace_back(Unit{{Path}});
    if (Listed.empty() || !U.isC())
      continue;
    const auto Found = find_if(Listed, [&](const CFile &File) {
      return sys::fs::equivalent(File.Path, Path);
    });
    if (Found == Listed.end())
      return createStringError("the database in '" + Settings.Database +
                               "' has no command for '" + Path + "'");
    U.File = *Found;
  }
  return Units;
}

Expected<std::vector<Program>> findPrograms(ArrayRef<std::string> Paths,
                                            const Options &Settings) {
  std::vector<Unit> Units;
  if (Error E = listUnits(Paths, Settings).moveInto(Units))
    return E;
  if (count_if(Units, std::mem_fn(&Unit::isC)) > 1) {
    std::optional<CCompiler> Compiler = CCompiler::find(Way::Clang, Settings);
    if (!Compiler)
      Compiler = CCompiler::find(Way::GCC, Settings);
    // A file that does not compile stands alone, and is reported in its turn.
    for (Unit &U : Units)
      if (Compiler && U.isC())
        consumeError(readSymbols(*Compiler, U));
  }

  const auto Mains =
      count_if(Units, [](const Unit &U) { return U.isC() && !U.IsPart; });
  if (Mains == 0 && any_of(Units, std::mem_fn(&Unit::IsPart)))
    return createStringError("none of the C files defines 'main'");
  std::vector<Program> Programs;
  for (const Unit &U : Units) {
    if (U.IsPart)
      continue;
    Program &Made = Programs.emplace_back(Program{U.File.Path});
    if (!U.isC())
      continue;
    Made.CFiles = Mains == 1 ? std::vector{U.File} : withNeededParts(U, Units);
    for (const Unit &Part : Units)
      if (Mains == 1 && Part.IsPart)
        Made.CFiles.push_back(Part.File);
  }
  return Programs;
}

} // namespace floey::compare
