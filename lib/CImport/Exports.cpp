#include "Exports.h"

#include "floey/IR/CNames.h"
#include "floey/Syntax/Names.h"

#include "clang/AST/ASTContext.h"
#include "clang/AST/Expr.h"
#include "clang/Basic/CharInfo.h"
#include "llvm/ADT/SetVector.h"

using namespace clang;

namespace floey::cimport {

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

void keepName(Module &M, Function &Export, const FunctionDecl &Definition,
              DiagnosticList &Diagnostics) {
  Export.Name = M.intern(symbolName(Definition));
  Export.Link = floey::Linkage::Export;
  if (!isValidAsciiIdentifier(Export.Name) || Export.Name == "_" ||
      isSystemName(Export.Name) || isRuntimeName(Export.Name))
    Diagnostics.push_back(SourceDiagnostic::error(
        Definition, "Floey cannot export the name '" + Export.Name + "'"));
}

/// The runtime's function for the address of a \p Sequence.
static FunctionId addressFunction(Module &M, std::vector<FunctionId> &Live,
                                  TypeId Sequence) {
  const std::string Name =
      "floey_address_" + StringRef(M.typeName(Sequence)).rtrim("[]").str();
  for (FunctionId Id : Live)
    if (M.Functions[Id].isExtern() && M.Functions[Id].Name == Name)
      return Id;
  Live.insert(Live.begin(), M.Functions.nextId());
  Function &F = M.Functions.emplace_back();
  F.Name = M.intern(Name);
  F.Link = floey::Linkage::ExternPure;
  F.Branches.push_back({"", {IntType}});
  const VarId Parameter = F.addVariable({"buffer", Sequence});
  F.Blocks[F.addBlock()].Params.push_back(Parameter);
  return Live[0];
}

static bool isUsed(const Function &F, VarId Var) {
  bool Found = false;
  for (const Block &B : F.Blocks)
    forEachNode(B, [&](const Decision &D) {
      Found |= llvm::is_contained(D.Args, Atom::ofVariable(Var));
    });
  return Found;
}

void defineAddresses(Module &M, std::vector<FunctionId> &Live,
                     FunctionId Export, const ExportSignature &Signature) {
  for (size_t Index = Signature.Parameters.size(); Index-- != 0;) {
    if (!Signature.Parameters[Index].isLent())
      continue;
    Function &F = M.Functions[Export];
    const VarId Address = F.Blocks[StartBlock].Params.pop_back_val();
    if (!isUsed(F, Address))
      continue;
    const VarId Buffer = F.params()[Index];
    const FunctionId Callee =
        addressFunction(M, Live, F.Variables[Buffer].Type);
    std::vector<Decision> &Run = M.Functions[Export].Blocks[StartBlock].Run;
    Run.insert(Run.begin(),
               {Operation::call(Callee), {Atom::ofVariable(Buffer)}, Address});
  }
}

} // namespace floey::cimport
