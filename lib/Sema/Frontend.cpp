#include "floey/Sema/Frontend.h"

#include "Specializer.h"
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
  return sema::Specializer(P, *M, Diags).run(Options.CheckOnly) ? std::move(M)
                                                                : nullptr;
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
