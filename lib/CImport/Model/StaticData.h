// The objects that have one place in checked memory: their addresses, and the
// bytes that they start with.

#ifndef FLOEY_LIB_CIMPORT_MODEL_STATICDATA_H
#define FLOEY_LIB_CIMPORT_MODEL_STATICDATA_H

#include "floey/IR/Module.h"

#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/StringMap.h"

namespace floey::cimport {

class Builder;

class StaticData {
public:
  StaticData() = default;
  explicit StaticData(Module &M) : M(&M) {}

  /// The pointer to the object with \p Key.
  Atom place(const void *Key, llvm::StringRef Name, uint64_t Size);
  /// Equal literals are one object. \p Bytes includes the final 0.
  Atom literal(llvm::StringRef Bytes);
  /// Sets \p Width bits, from \p BitOffset bits past \p Pointer on.
  void write(int64_t Pointer, uint64_t BitOffset, unsigned Width,
             uint64_t Bits);

  bool empty() const { return Objects.empty(); }
  /// Whether they lie within checked memory.
  bool fit() const;
  /// Writes the code that makes the objects, and names their pointers.
  void emit(Builder &B) const;

private:
  struct Placed {
    std::string Name;
    uint64_t Address = 0, Size = 0;
    /// Zeros follow.
    std::string Bytes;
  };

  Atom add(llvm::StringRef Name, uint64_t Size);

  Module *M = nullptr;
  /// By rising address.
  std::vector<Placed> Objects;
  llvm::DenseMap<const void *, Atom> ByKey;
  llvm::StringMap<Atom> Literals;
};

} // namespace floey::cimport

#endif
