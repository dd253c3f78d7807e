// Outputs that are whole or untouched, and temporary files that never stay.

#ifndef FLOEY_TOOL_FILES_H
#define FLOEY_TOOL_FILES_H

#include "llvm/ADT/StringRef.h"
#include "llvm/Support/Error.h"

#include <string>
#include <utility>

namespace floey {

class SourceManager;

enum class FileMode : uint8_t {
  Plain,
  Executable,
  /// New text for an existing file, which its other hard links get too.
  Edited,
};

/// Replaces the file \p Path by \p Bytes in one step, or writes to standard
/// output if it is `-`. After a failure or an interrupt the old file is as it
/// was. Follows symbolic links, and a plain file keeps its owner and
/// permissions. As with a C compiler, other hard links keep the old file.
llvm::Error writeOutput(llvm::StringRef Path, llvm::StringRef Bytes,
                        FileMode Mode = FileMode::Plain);

/// Whether writing to both paths would lose one of the texts.
bool isSameOutput(llvm::StringRef First, llvm::StringRef Second);
/// Whether what is written to \p Path would mix with standard output.
bool isStandardOutput(llvm::StringRef Path);

/// Fails if \p Output is \p Input under any name.
llvm::Error checkNotInput(llvm::StringRef Output, llvm::StringRef Input);
/// The same for every file that \p Sources has read.
llvm::Error checkNotInput(llvm::StringRef Output, const SourceManager &Sources);

llvm::Expected<std::string> readFile(llvm::StringRef Path);

/// A file under $TMPDIR that goes with this object, or on an interrupt.
class TemporaryFile {
public:
  /// \p Suffix is the extension without its dot, and may be empty.
  static llvm::Expected<TemporaryFile> create(llvm::StringRef Suffix,
                                              llvm::StringRef Bytes = {});

  TemporaryFile(TemporaryFile &&Other) noexcept
      : Path(std::exchange(Other.Path, {})) {}
  TemporaryFile &operator=(TemporaryFile &&Other) noexcept {
    Path.swap(Other.Path);
    return *this;
  }
  ~TemporaryFile();

  const std::string &path() const { return Path; }

private:
  explicit TemporaryFile(std::string Path) : Path(std::move(Path)) {}

  std::string Path;
};

} // namespace floey

#endif
