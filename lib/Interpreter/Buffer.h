// A buffer for the runtime to fill, which frees itself.

#ifndef FLOEY_LIB_INTERPRETER_BUFFER_H
#define FLOEY_LIB_INTERPRETER_BUFFER_H

#include "floey/Runtime/Text.h"

#include "llvm/ADT/StringRef.h"

#include <cstdlib>

namespace floey::interpreter {

struct Buffer : FloeyBuffer {
  explicit Buffer(size_t Limit = 0) : FloeyBuffer{nullptr, 0, 0, Limit} {}
  Buffer(const Buffer &) = delete;
  Buffer &operator=(const Buffer &) = delete;
  ~Buffer() { std::free(Bytes); }

  llvm::StringRef text() const { return {Bytes, Size}; }
};

} // namespace floey::interpreter

#endif
