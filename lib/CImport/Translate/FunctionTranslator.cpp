#include "Translate/FunctionTranslator.h"

using namespace clang;

namespace floey::cimport {

std::vector<BlockDiagnostic> FunctionTranslator::translateFunction() {
  B.Position = Self.Definition->getLocation().getRawEncoding();
  Function &F = P.M->Functions[Self.Id];
  F.Branches.push_back({"", {Convention.resultType(Self)}});
  if (Self.Definition->isVariadic())
    B.refuse("functions with a variable number of arguments are not supported");
  Decls.openFrame();
  if (Self.IsMain)
    Arguments.receiveCommandLine();
  else
    Convention.receiveParameters();
  for (const ParmVarDecl *Parameter : Self.Definition->parameters())
    Sizes.computeArraySizes(Parameter->getOriginalType());
  Statements.emitStatement(Self.Definition->getBody());
  Convention.returnFrom(nullptr);
  return std::move(B.Diagnostics);
}

std::vector<BlockDiagnostic>
FunctionTranslator::translateStatic(const StaticDefinition &Definition) {
  Accesses.IsStaticInitializer = true;
  Initializers.initialize(Decls.staticLValue(Definition), Definition.Type,
                          Definition.Initializer);
  return std::move(B.Diagnostics);
}

} // namespace floey::cimport
