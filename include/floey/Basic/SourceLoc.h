// A position in the source, small enough to sit in every node.

#ifndef FLOEY_BASIC_SOURCELOC_H
#define FLOEY_BASIC_SOURCELOC_H

#include <compare>
#include <cstdint>

namespace floey {

/// A byte offset into all loaded files laid end to end; 0 is "unknown".
/// SourceManager turns it into a file, a line and a column.
struct SourceLoc {
  uint32_t Offset = 0;

  bool isValid() const { return Offset != 0; }
  auto operator<=>(const SourceLoc &) const = default;
};

} // namespace floey

#endif
