#include "Translate/FunctionTranslator.h"

using namespace clang;

namespace floey::cimport {

std::vector<BlockDiagnostic> FunctionTranslator::translateFunction() {
  Function &F = P.M->Functions[Self.Id];
  F.Loc = B.Position =
      Self.Definition
          ? SourceLoc{Self.Definition->getLocation().getRawEncoding()}
          : Self.Site.Position;
  F.Branches.push_back({"", {Convention.resultType(Self)}});
  if (!Self.Definition) {
    FunctionPointers.emitDispatcher();
    return std::move(B.Diagnostics);
  }

  Frame.open();
  if (Self.IsMain)
    Convention.receiveCommandLine();
  else
    Convention.receiveParameters();
  for (const ParmVarDecl *Parameter : Self.Definition->parameters())
    Sizes.computeArraySizes(Parameter->getOriginalType());
  Frame.enterBody();
  Statements.emitStatement(Self.Definition->getBody());
  B.Position = {Self.Definition->getBody()->getEndLoc().getRawEncoding()};
  Convention.returnFrom(nullptr);
  Statements.finish();
  Convention.finish();
  return std::move(B.Diagnostics);
}

std::vector<BlockDiagnostic>
FunctionTranslator::translateStatic(const StaticDefinition &Definition) {
  B.IsStaticInitializer = true;
  Initializers.initialize(Decls.staticLValue(Definition), Definition.Type,
                          Definition.Initializer);
  return std::move(B.Diagnostics);
}

} // namespace floey::cimport
