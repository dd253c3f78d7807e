// Owns the text of a program's files, and turns a SourceLoc into a position.

#ifndef FLOEY_BASIC_SOURCEMANAGER_H
#define FLOEY_BASIC_SOURCEMANAGER_H

#include "floey/Basic/SourceLoc.h"

#include "llvm/ADT/StringRef.h"
#include "llvm/Support/Error.h"

#include <deque>
#include <map>
#include <string>
#include <vector>

namespace floey {

/// Both ends are positions in one file; End is just past the last character.
struct SourceRange {
  SourceLoc Begin, End;
};

struct SourceFile {
  /// As it was given; `<stdin>` for standard input.
  std::string Name;
  /// UTF-8 (where the file was valid), no byte-order mark, LF line ends.
  std::string Text;
  /// The position of the first byte.
  SourceLoc Start;
  /// False for standard input and for text that came from memory.
  bool IsOnDisk = false;
};

/// Lines and columns count from 1; a column counts characters, not bytes.
/// An unknown position has no file and line 0.
struct Position {
  llvm::StringRef File;
  unsigned Line = 0, Column = 0;
};

class SourceManager {
public:
  /// Reads and decodes a file, or standard input if \p Path is `-`.
  llvm::Expected<const SourceFile &> loadFile(llvm::StringRef Path);
  /// Decodes \p Bytes as the contents of a file called \p Name.
  llvm::Expected<const SourceFile &> addBuffer(llvm::StringRef Name,
                                               std::string Bytes);

  /// In the order in which they were read, so the main file is first.
  const std::deque<SourceFile> &files() const { return Files; }
  /// \p Loc must be valid.
  const SourceFile &fileOf(SourceLoc Loc) const;

  /// Makes the line after that of \p Loc count as \p Line of \p File, and so on
  /// to the next directive or the end of the file.
  void addLineDirective(SourceLoc Loc, unsigned Line, std::string File);

  /// As the line directives have it. Takes logarithmic time, however long the
  /// line.
  Position position(SourceLoc Loc) const;
  /// In the text that was read, whatever its directives say.
  Position physicalPosition(SourceLoc Loc) const;
  /// `file:line:column`, or nothing for an unknown position.
  std::string describe(SourceLoc Loc) const;
  /// The line that holds the valid \p Loc, without its line end.
  SourceRange lineOf(SourceLoc Loc) const;
  llvm::StringRef text(SourceRange Range) const;

private:
  struct LineDirective {
    std::string File;
    unsigned Line;
  };

  llvm::Expected<const SourceFile &> add(SourceFile File);

  std::deque<SourceFile> Files;
  /// The position of each line's first byte, over all files.
  std::vector<uint32_t> LineStarts;
  /// The positions of the bytes that continue a character.
  std::vector<uint32_t> Continuations;
  /// By the position of the line end after each.
  std::map<SourceLoc, LineDirective> Directives;
  uint32_t NextOffset = 1;
};

} // namespace floey

#endif
