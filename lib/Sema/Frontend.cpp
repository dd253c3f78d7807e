#include "floey/Sema/Frontend.h"

#include "Specializer.h"
#include "floey/Analysis/Loans.h"
#include "floey/Basic/DiagnosticKinds.h"
#include "floey/IR/Verifier.h"

#include "llvm/ADT/SmallString.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"

using namespace floey;
using llvm::StringRef;

std::string floey::defaultStdlibPath() {
  namespace path = llvm::sys::path;
  const std::string Tool = llvm::sys::fs::getMainExecutable("", nullptr);
  llvm::SmallString<128> Folder = path::parent_path(path::parent_path(Tool));
  path::append(Folder, "lib", "floey", "stdlib");
  return Folder.str().str();
}

static bool borrowsFromC(sema::Program &P) {
  return llvm::any_of(P.Functions, [&](const sema::FunctionInfo &F) {
    return F.Def && F.Def->Kind == syntax::FunctionKind::Export &&
           llvm::any_of(F.Params, [&](sema::TypeRef Type) {
             return P.Types.isSequence(Type);
           });
  });
}

static void reportKeptLoans(const Module &M, DiagnosticEngine &Diags) {
  for (const auto &[Export, Param, Keeper] : findKeptLoans(M)) {
    const Function &F = M.Functions[Export];
    Diags.report(F.Variables[Param].Loc, Diag::KeptLoan)
        << F.Variables[Param].Name << F.Name;
    Diags.report(M.Arrays[Keeper].Loc, Diag::Keeper) << M.Arrays[Keeper].Name;
  }
}

static std::unique_ptr<Module> translate(const SourceFile &Main,
                                         const FrontendOptions &Options,
                                         DiagnosticEngine &Diags) {
  sema::Program P;
  if (!sema::loadProgram(P, Main, Options.ImportPaths, Options.StdlibPath,
                         Diags))
    return nullptr;
  sema::checkProgram(P, Diags);
  if (Diags.hasErrors())
    return nullptr;
  auto M = std::make_unique<Module>();
  const bool Borrows = borrowsFromC(P);
  if (!sema::Specializer(P, *M, Diags).run(Options.CheckOnly && !Borrows))
    return nullptr;
  if (Borrows)
    reportKeptLoans(*M, Diags);
  return Diags.hasErrors() ? nullptr : std::move(M);
}

static std::unique_ptr<Module> compile(StringRef Name,
                                       llvm::Expected<const SourceFile &> Main,
                                       const FrontendOptions &Options,
                                       DiagnosticEngine &Diags) {
  if (!Main) {
    Diags.report({}, Diag::CannotRead)
        << Name << llvm::toString(Main.takeError());
    return nullptr;
  }
  std::unique_ptr<Module> M;
  Diags.inSourceOrder([&] { M = translate(*Main, Options, Diags); });
  if (!M || Options.CheckOnly)
    return M;
  if (llvm::Error Fault = verifyModule(*M))
    llvm::report_fatal_error(std::move(Fault));
  return M;
}

std::unique_ptr<Module> floey::compileFile(StringRef Path,
                                           const FrontendOptions &Options,
                                           DiagnosticEngine &Diags) {
  return compile(Path, Diags.sources().loadFile(Path), Options, Diags);
}

std::unique_ptr<Module> floey::compileBuffer(StringRef Name, StringRef Text,
                                             const FrontendOptions &Options,
                                             DiagnosticEngine &Diags) {
  return compile(Name, Diags.sources().addBuffer(Name, Text.str()), Options,
                 Diags);
}
