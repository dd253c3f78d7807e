#include "Exports.h"

#include "floey/Syntax/Names.h"

#include "clang/AST/ASTContext.h"
#include "clang/AST/Expr.h"
#include "llvm/ADT/SetVector.h"
#include "llvm/ADT/StringExtras.h"

using namespace clang;

namespace floey::cimport {

void checkExportedType(const FunctionDecl &Definition, TypeTable &Types,
                       DiagnosticList &Diagnostics) {
  size_t Before = Diagnostics.size();
  bool Changes =
      Definition.getType()->castAs<FunctionType>()->getCallConv() != CC_C;
  auto Exported = [&](const CType &Type) -> StringRef {
    if (Type.Is == CType::Void)
      return "void";
    Changes |= Type.bits() != 64;
    return Type.Is == CType::Real ? "double" : "int64_t";
  };

  SmallVector<StringRef> Parameters;
  for (const ParmVarDecl *Parameter : Definition.parameters()) {
    const CType &Type =
        Types.element(Parameter->getType(), Definition.getASTContext());
    Parameters.push_back(Exported(Type));
    if (!Type.isArithmetic())
      Diagnostics.push_back(SourceDiagnostic::error(
          *Parameter, "a function named by --function can take only numbers: "
                      "no caller says which array or variable this refers to"));
  }
  const CType &Result = Types.result(Definition);
  if (!Result.isArithmetic() && Result.Is != CType::Void)
    Diagnostics.push_back(SourceDiagnostic::error(
        Definition, "a function named by --function can return only a number"));

  std::string Prototype =
      (Exported(Result) + " " + Definition.getName() + "(" +
       (Parameters.empty() ? "void" : llvm::join(Parameters, ", ")) + ")")
          .str();
  if (Changes && Diagnostics.size() == Before)
    Diagnostics.push_back(SourceDiagnostic::warning(
        Definition, "'" + Definition.getName() + "' is exported as '" +
                        Prototype + "'; a caller must not use this prototype"));
}

/// Adds the definitions that \p Root refers to.
static void addReferences(const Stmt *Root, const SymbolTable &Symbols,
                          llvm::SetVector<const ValueDecl *> &Found) {
  for (SmallVector<const Stmt *> Work{Root}; !Work.empty();) {
    const Stmt *S = Work.pop_back_val();
    if (!S)
      continue;
    llvm::append_range(Work, S->children());
    const auto *Named = dyn_cast<DeclRefExpr>(S);
    if (!Named)
      continue;
    const auto *Var = dyn_cast<VarDecl>(Named->getDecl());
    if (Var ? Var->hasGlobalStorage() : isa<FunctionDecl>(Named->getDecl()))
      if (const ValueDecl *Definition = Symbols.definition(Named->getDecl()))
        Found.insert(Definition);
  }
}

void checkSharedVariables(ArrayRef<const FunctionDecl *> Exports,
                          ArrayRef<const VarDecl *> Translated,
                          const SymbolTable &Symbols,
                          DiagnosticList &Diagnostics) {
  llvm::SetVector<const ValueDecl *> InC;
  for (const auto &Entry : Symbols.externals())
    InC.insert(Entry.second);
  for (size_t Next = 0; Next != InC.size(); ++Next) {
    const ValueDecl *D = InC[Next];
    if (const auto *Var = dyn_cast<VarDecl>(D))
      addReferences(Var->getInit(), Symbols, InC);
    else if (!llvm::is_contained(Exports, D) || !D->isExternallyVisible())
      addReferences(D->getBody(), Symbols, InC);
  }

  for (const VarDecl *Var : Translated) {
    const ASTContext &Unit = Var->getASTContext();
    if (Var->getType().isConstant(Unit))
      continue;
    if (InC.contains(Var))
      Diagnostics.push_back(SourceDiagnostic::warning(
          *Var, "the translation has its own copy of the global '" +
                    Var->getName() + "', which C code does not share"));
    else if (Var->getTLSKind() != VarDecl::TLS_None)
      Diagnostics.push_back(SourceDiagnostic::warning(
          *Var, "the translation has one copy of the thread-local '" +
                    Var->getName() + "' for all threads"));
  }
}

/// Whether \p Export's name is another export's, would hide a built-in that
/// \p Live use, or could not be written at all.
static bool isTaken(const Module &M, ArrayRef<FunctionId> Live,
                    const Function &Export) {
  syntax::NameTable Reserved;
  if (size_t NumReserved = Reserved.size();
      Reserved.intern(Export.Name) < NumReserved)
    return true;
  for (FunctionId Id : Live) {
    const Function &F = M.Functions[Id];
    if (&F != &Export && F.Link == floey::Linkage::Export &&
        F.Name == Export.Name)
      return true;
    for (const Block &B : F.Blocks)
      for (const Decision &D : B.Run)
        if (D.Op.Code == Opcode::Primitive &&
            primitiveInfo(D.Op.primitive()).Spelling == Export.Name)
          return true;
  }
  return false;
}

void nameExport(Module &M, ArrayRef<FunctionId> Live, Function &Export,
                const FunctionDecl &Definition, DiagnosticList &Diagnostics) {
  while (isTaken(M, Live, Export))
    Export.Name = M.intern(Export.Name.str() + "_");
  Export.Link = floey::Linkage::Export;
  if (std::string Symbol = symbolName(Definition); Symbol != Export.Name)
    Diagnostics.push_back(SourceDiagnostic::warning(
        Definition,
        "'" + Symbol + "' is exported under the name '" + Export.Name + "'"));
}

} // namespace floey::cimport
