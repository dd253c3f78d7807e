// Translates a C program to a Module. docs/from-c.md states the subset.

#ifndef FLOEY_CIMPORT_CIMPORT_H
#define FLOEY_CIMPORT_CIMPORT_H

#include "floey/Basic/SourceManager.h"
#include "floey/IR/Module.h"

#include "llvm/Support/Error.h"

#include <functional>

namespace floey {

struct CImportOptions {
  /// They make one program. If empty, all that the database lists do.
  std::vector<std::string> Files;
  /// The folder that holds compile_commands.json, or empty.
  std::string BuildDirectory;
  /// For Clang, after those from the database.
  std::vector<std::string> Flags;
  /// To export, with what they call. If empty, `main` is translated. A name
  /// may be followed by the lengths of buffers: `sum(values[count])`.
  std::vector<std::string> Functions;
  /// Whether those keep their C prototypes and symbols.
  bool KeepsSignatures = false;
  /// Gets the warnings that have no position in a C file.
  std::function<void(const llvm::Twine &)> Warn = [](const llvm::Twine &) {};
};

struct CImportResult {
  /// Null after errors in the C, which Clang has written to standard error.
  std::unique_ptr<Module> Program;
  /// The files that were read, headers included.
  std::vector<std::string> Inputs;
  /// The lines of the C, by the offsets of the program's positions.
  std::vector<Position> Lines;
};

/// Fails with the mistakes that have no place in a C file.
llvm::Expected<CImportResult> importC(const CImportOptions &Options);

} // namespace floey

#endif
