// Tells what an input file is, so that no other kind is parsed as Floey.

#ifndef FLOEY_TOOL_INPUTKIND_H
#define FLOEY_TOOL_INPUTKIND_H

#include "llvm/ADT/StringRef.h"
#include "llvm/Support/Error.h"

namespace floey {

enum class InputKind : uint8_t {
  /// Also whatever is not known to be something else.
  Floey,
  C,
  CXX,
  Header,
  Assembly,
  LLVMText,
  LLVMBitcode,
  Object,
  Archive,
  SharedLibrary,
  LinkerScript,
  Executable,
  /// Code in another format than ELF.
  ForeignCode,
  Binary,
  Folder,
};

/// Goes by the magic number, then the suffix, then the first words. Never reads
/// a pipe, which would use up the source in it.
InputKind identifyInput(llvm::StringRef Path);

/// Says that \p Path is of \p Kind, not Floey, and what to do with it.
llvm::Error wrongInput(llvm::StringRef Path, InputKind Kind);
/// Fails in that way unless \p Path may be Floey source.
llvm::Error checkIsFloey(llvm::StringRef Path);

} // namespace floey

#endif
