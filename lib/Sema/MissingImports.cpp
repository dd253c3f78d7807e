// Finds the modules of the standard library that define an unknown name.

#include "Checker.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"

using namespace floey;
using namespace floey::sema;

static std::vector<std::pair<Space, Symbol>>
namesIn(const LibraryModule &Module) {
  std::vector<std::pair<Space, Symbol>> All;
  for (const syntax::Definitions &Top : Module.Parts) {
    for (const syntax::FunctionDef &Def : Top.Functions)
      All.emplace_back(Space::Function, Def.Name.Name);
    for (const syntax::DataDef &Def : Top.Data) {
      All.emplace_back(Space::Type, Def.Name.Name);
      for (const syntax::Variant &Ctor : Def.Constructors)
        All.emplace_back(Space::Constructor, Ctor.Name.Name);
    }
  }
  return All;
}

std::string Checker::findImports(Space Kind, Symbol Name) {
  if (!Library)
    Library = readLibrary(P, Diags);
  llvm::SmallVector<std::string> Imports;
  for (const LibraryModule &Module : *Library) {
    const auto Defined = namesIn(Module);
    if (!llvm::is_contained(Defined, std::pair(Kind, Name)))
      continue;
    // Others may share a type, but its own module is the one to import.
    const bool IsHome =
        Kind == Space::Type && P.text(Name).equals_insensitive(Module.Name);
    if (IsHome)
      Imports.clear();
    Imports.push_back("'import " + Module.Name + "'");
    // One forgotten import is one error.
    for (const auto &[OtherKind, Other] : Defined)
      Reported.insert({static_cast<unsigned>(OtherKind), Other, Names.unit()});
    if (IsHome)
      break;
  }
  return llvm::join(Imports, " or ");
}
