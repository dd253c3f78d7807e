// Joins object code, the runtime and the C library into a program.

#ifndef FLOEY_DRIVER_LINK_H
#define FLOEY_DRIVER_LINK_H

#include "floey/CodeGen/CodeGen.h"

#include "llvm/ADT/ArrayRef.h"

#include <string>
#include <vector>

namespace floey {

enum class LinkKind : uint8_t {
  Executable,
  StaticExecutable,
  SharedLibrary,
  /// One object file that carries the parts of the runtime that it needs.
  Object,
};

struct LinkOptions {
  LinkKind Kind = LinkKind::Executable;
  /// Empty for the host.
  std::string Triple;
  /// More for the linker, in order: files, -l, -L and its own options.
  std::vector<std::string> Arguments;
  /// The linker to run. Empty for the quickest that there is.
  std::string Linker;
  /// Where the caller will put the result. Files that the linker names after
  /// its output are named after this.
  std::string OutputName = "a.out";
  /// Where to write the linker's command line.
  llvm::raw_ostream *Verbose = nullptr;
};

/// Whether this installation has the runtime for \p Triple.
bool hasRuntime(llvm::StringRef Triple);

/// Lowers \p M, and gives its code. Fails on what checkTarget() refuses and on
/// a malformed pipeline.
llvm::Expected<std::string> emitBytes(Module &M, const SourceManager &Sources,
                                      const CodeGenOptions &Options);

/// Links \p Objects, each the bytes of an object file, and gives the bytes of
/// the result: none if Arguments only ask a question, such as --version.
llvm::Expected<std::string> link(llvm::ArrayRef<std::string> Objects,
                                 const LinkOptions &Options);

/// Compiles \p M as it stands, which is then of no further use, to the
/// executable \p Path. \p Inputs are more files for the linker.
llvm::Error buildExecutable(Module &M, const SourceManager &Sources,
                            const CodeGenOptions &Options, llvm::StringRef Path,
                            std::vector<std::string> Inputs = {});

} // namespace floey

#endif
