#include "CHeader.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/raw_ostream.h"

using namespace llvm;

namespace floey {

static StringRef cType(TypeId Type) {
  switch (Type) {
  case IntType:
    return "int64_t";
  case RealType:
    return "double";
  case BoolType:
    return "bool";
  case CharType:
    return "uint32_t";
  default:
    assert(Type == UnitType && "Sema exports no other type");
    return "void";
  }
}

static void declare(raw_ostream &Out, const Function &F) {
  Out << cType(F.resultType()) << ' ' << F.Name << '(';
  // A Floey name may be a keyword or a macro in C, so it stands in a comment.
  ListSeparator Comma;
  for (VarId Param : F.params()) {
    const Variable &Var = F.Variables[Param];
    Out << Comma << cType(Var.Type);
    if (!Var.Name.empty())
      Out << " /* " << Var.Name << " */";
  }
  Out << (F.params().empty() ? "void);\n" : ");\n");
}

std::string writeCHeader(const Module &M, StringRef Name) {
  std::string Declarations;
  raw_string_ostream Out(Declarations);
  // Sources in different folders may share a name, but no exported function.
  std::string Guard = "FLOEY_" + Name.upper();
  for (const Function &F : M.Functions) {
    if (F.Link != Linkage::Export)
      continue;
    if (Declarations.empty())
      Guard += "_" + F.Name.upper();
    declare(Out, F);
  }
  std::replace_if(
      Guard.begin(), Guard.end(), [](char C) { return !isAlnum(C); }, '_');

  return "/* Written by floey-cc --emit-header. Do not edit. */\n\n"
         "#ifndef " +
         Guard + "_H\n#define " + Guard + R"(_H

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

)" + Declarations +
         R"(
#ifdef __cplusplus
}
#endif

#endif
)";
}

} // namespace floey
