// What the values of each type can hold, at any depth.

#ifndef FLOEY_IR_TYPEFACTS_H
#define FLOEY_IR_TYPEFACTS_H

#include "floey/IR/Module.h"

namespace floey {

class TypeFacts {
public:
  explicit TypeFacts(const Module &M);

  /// Whether a value can be of any size.
  bool isRecursive(TypeId Type) const { return Facts[Type].IsRecursive; }
  /// Whether a value can hold a Real, and so differ from itself.
  bool holdsReal(TypeId Type) const { return Facts[Type].HoldsReal; }

private:
  struct OfType {
    bool IsRecursive = false, HoldsReal = false;
  };
  std::vector<OfType> Facts;
};

} // namespace floey

#endif
