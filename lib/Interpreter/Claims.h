// Tests what lowering has claimed against the values of one run.

#ifndef FLOEY_LIB_INTERPRETER_CLAIMS_H
#define FLOEY_LIB_INTERPRETER_CLAIMS_H

#include "Heap.h"

#include "llvm/ADT/DenseMap.h"

namespace floey::interpreter {

/// Each says what is false, or gives an empty string.

/// Of a primitive, whose first operand has \p Type.
std::string checkClaims(const Module &M, const Decision &D, TypeId Type,
                        llvm::ArrayRef<Value> Args);
std::string checkIndices(const Decision &Access, View Of,
                         llvm::ArrayRef<Value> Indices);
std::string checkSlice(const Decision &Slice, View Of, Value From, Value To);
std::string checkStorage(Storage Claimed, Value V);

/// What the trips of a loop that claims them independent have touched.
class IndependentTrips {
public:
  void start(bool IsFirst);
  std::string check(const char *Element, bool IsStore);

private:
  struct Use {
    uint64_t FirstTrip;
    bool IsStored;
  };
  llvm::DenseMap<const char *, Use> Uses;
  uint64_t Trip = 0;
};

} // namespace floey::interpreter

#endif
