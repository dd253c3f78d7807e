// The `count` of `export fun sum(values: Int32[count], count: Int32)`: how long
// an array is that C passes as a bare pointer.

#ifndef FLOEY_IR_CDIMENSION_H
#define FLOEY_IR_CDIMENSION_H

#include "llvm/ADT/STLFunctionalExtras.h"
#include "llvm/ADT/StringRef.h"

#include <cstdint>
#include <string>
#include <vector>

namespace floey {

struct CDimension {
  enum Kind : uint8_t {
    Constant,
    Parameter,
    /// Of a parameter whose own dimensions have no Length in them.
    Length,
    /// `..0`: bytes up to the first 0, and with it. It is never an operand.
    UpToZero,
    Add,
    Subtract,
    Multiply,
    /// By a positive constant.
    Divide,
  };

  Kind Is = Constant;
  /// The constant, or the parameter's index.
  int64_t Value = 0;
  std::vector<CDimension> Operands;

  /// Bounds the recursion over one.
  static constexpr unsigned MaxDepth = 64;

  /// The first Length in it, or null.
  const CDimension *findLength() const;
  /// As in the source. \p Name gives a parameter's name, and \p Len `len`'s.
  std::string text(llvm::function_ref<std::string(unsigned)> Name,
                   llvm::StringRef Len = "len") const;
  bool operator==(const CDimension &) const = default;
};

/// Of one parameter. Empty unless it is an array whose type gives them.
using CDimensionList = std::vector<CDimension>;

} // namespace floey

#endif
