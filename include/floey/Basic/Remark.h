// What a pass tells the user about a rewrite that it made or refused.

#ifndef FLOEY_BASIC_REMARK_H
#define FLOEY_BASIC_REMARK_H

#include "floey/Basic/SourceLoc.h"

#include <functional>
#include <string>

namespace floey {

struct Remark {
  enum class Kind : uint8_t { Passed, Missed };

  Kind Outcome = Kind::Passed;
  /// What -Rpass= and -Rpass-missed= match.
  std::string Pass;
  SourceLoc Loc;
  /// The header of the source loop concerned, if there is one.
  SourceLoc Loop;
  std::string Message;
};

/// Empty when nobody asked for remarks.
using RemarkHandler = std::function<void(const Remark &)>;

} // namespace floey

#endif
