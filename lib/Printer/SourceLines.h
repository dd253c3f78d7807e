// Makes printed text count as the lines of the source that it came from.
//
//   fun f(n: Int): Int {            {-# line 14 "prog.c" #-}
//     return 100/n
//
// Only what a message or a debugger can point at is given its line. The rest
// counts on from the line before, so most lines need no directive.

#ifndef FLOEY_LIB_PRINTER_SOURCELINES_H
#define FLOEY_LIB_PRINTER_SOURCELINES_H

#include "floey/Basic/SourceManager.h"
#include "floey/IR/Module.h"

#include "llvm/Support/raw_ostream.h"

namespace floey::printer {

/// A line of the source, or none.
struct SourceLine {
  llvm::StringRef File;
  unsigned Number = 0;

  bool isKnown() const { return Number != 0; }
  bool operator==(const SourceLine &) const = default;
  /// Becomes \p Other if it was none. False if they are two lines.
  bool merge(SourceLine Other);
};

class SourceLines {
public:
  /// Without \p Locate nothing has a line.
  explicit SourceLines(const Module &M,
                       llvm::function_ref<Position(SourceLoc)> Locate = {})
      : M(M), Locate(Locate) {}

  SourceLine lineOf(SourceLoc Loc) const;
  /// None, unless \p D is a test or a call, can fail or has an effect.
  SourceLine lineOf(const Function &F, const Decision &D) const;

  /// Asks that the line being written to \p Out count as \p Line. The first
  /// request for a line wins.
  void mark(const llvm::raw_ostream &Out, SourceLine Line);
  /// Writes the \p Text that was marked, with the directives that it needs.
  void writeWithDirectives(llvm::StringRef Text, llvm::raw_ostream &Out) const;

private:
  struct Mark {
    uint64_t Offset;
    SourceLine Line;
  };

  const Module &M;
  llvm::function_ref<Position(SourceLoc)> Locate;
  std::vector<Mark> Marks;
};

} // namespace floey::printer

#endif
