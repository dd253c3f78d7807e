// The front end's entry points: from source text to a verified Module.
//
//   SourceManager Sources;
//   DiagnosticEngine Diags(Sources, llvm::errs(), "floey-cc");
//   std::unique_ptr<Module> M = compileFile(Path, Options, Diags);
//
// Afterwards Sources.files() lists the files that were read.

#ifndef FLOEY_SEMA_FRONTEND_H
#define FLOEY_SEMA_FRONTEND_H

#include "floey/Basic/Diagnostics.h"
#include "floey/IR/Module.h"

namespace floey {

/// lib/floey/stdlib beside the folder of the running executable.
std::string defaultStdlibPath();

struct FrontendOptions {
  /// The `-I` folders, in order.
  std::vector<std::string> ImportPaths;
  std::string StdlibPath = defaultStdlibPath();
  /// Saves memory where only the diagnostics and the C interface are wanted:
  /// internal functions lose their blocks, so the Module cannot be run.
  bool CheckOnly = false;
};

/// Compiles the file \p Path, or standard input if it is `-`, with its imports.
/// Gives null if there were errors, all of which have been reported.
/// Module::Main is NoId if the file has no `main:`.
std::unique_ptr<Module> compileFile(llvm::StringRef Path,
                                    const FrontendOptions &Options,
                                    DiagnosticEngine &Diags);

/// The same for \p Text, which diagnostics call \p Name.
std::unique_ptr<Module> compileBuffer(llvm::StringRef Name,
                                      llvm::StringRef Text,
                                      const FrontendOptions &Options,
                                      DiagnosticEngine &Diags);

} // namespace floey

#endif
