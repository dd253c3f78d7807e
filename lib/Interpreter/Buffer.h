// A buffer for the runtime to fill, which frees itself.

#ifndef FLOEY_LIB_INTERPRETER_BUFFER_H
#define FLOEY_LIB_INTERPRETER_BUFFER_H

#include "floey/Runtime/Text.h"

#include "llvm/ADT/StringRef.h"

#include <cstdlib>

namespace floey::interpreter {

struct Buffer : FloeyBuffer {
  /// So that an endless file or line ends as memory exhausted.
  static constexpr size_t MostBytes = size_t{4} << 30;

  Buffer() : FloeyBuffer{nullptr, 0, 0, MostBytes} {}
  Buffer(const Buffer &) = delete;
  Buffer &operator=(const Buffer &) = delete;
  ~Buffer() { std::free(Bytes); }

  llvm::StringRef text() const { return {Bytes, Size}; }
};

} // namespace floey::interpreter

#endif
