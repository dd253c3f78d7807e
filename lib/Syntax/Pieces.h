// A valid file as the formatter sees it: each token with its spelling, the
// space that precedes it, and the comments that do.

#ifndef FLOEY_LIB_SYNTAX_PIECES_H
#define FLOEY_LIB_SYNTAX_PIECES_H

#include "floey/Syntax/Parser.h"

namespace floey::syntax {

struct Comment {
  std::string Text;
  bool EndsLine = false;
  /// Line ends between it and what precedes it.
  unsigned LinesBefore = 0;
  /// Its column from 0, if spaces have pushed it there; else 0.
  unsigned AlignedAt = 0;
};

struct Piece {
  llvm::StringRef Text;
  Tok Kind = Tok::End;
  Role Part = Role::None;
  /// On one line, whether a space comes before it.
  bool HasSpace = false;
  /// If it is a binary operator, its precedence.
  uint8_t Precedence = 0;
  /// Line ends between it and the token or comment before it.
  uint32_t LinesBefore = 0;
  /// The bracket that closes it, if it opens a group.
  uint32_t Partner = 0;
  /// Sums from the file's start to its own end, as if all were on one line.
  uint32_t WidthSoFar = 0, LinesSoFar = 0, CommentsSoFar = 0;
};

struct PieceList {
  /// The first is empty and the last is End, so all others have neighbours.
  std::vector<Piece> Pieces;
  std::vector<Comment> Comments;
  /// The number of comments before the first line directive, or of all.
  size_t FirstDirective = 0;
};

PieceList cutIntoPieces(const TokenList &Tokens, llvm::ArrayRef<Role> Roles,
                        const SourceManager &Sources);

/// In characters.
unsigned widthOf(llvm::StringRef Text);

} // namespace floey::syntax

#endif
