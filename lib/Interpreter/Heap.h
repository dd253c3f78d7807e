// The interpreter's memory: plain words, and cells under a copying collector.
//
// Compiled programs count references. That this shares nothing with them is
// what makes it a check on them.

#ifndef FLOEY_LIB_INTERPRETER_HEAP_H
#define FLOEY_LIB_INTERPRETER_HEAP_H

#include "Bytecode.h"

#include "llvm/ADT/STLFunctionalExtras.h"

#include <cstdlib>
#include <memory>

namespace floey::interpreter {

/// An Int, a Real's bits, a code point, the number of a constructor without
/// fields, or the complement of a cell's place in the heap.
using Value = int64_t;

/// Memory that can be refused without ending the process, and that costs
/// nothing until it is touched.
class Words {
public:
  /// Replaces the contents by zeros.
  [[nodiscard]] bool allocate(size_t Count);
  /// Keeps the contents.
  [[nodiscard]] bool resize(size_t Count);

  Value *data() const { return Data.get(); }
  size_t size() const { return Size; }

private:
  struct Free {
    void operator()(Value *Memory) const { std::free(Memory); }
  };
  std::unique_ptr<Value, Free> Data;
  size_t Size = 0;
};

class Heap {
public:
  using RootVisitor = llvm::function_ref<void(Value &)>;

  explicit Heap(const Bytecode &Code) : Code(Code) {}

  bool hasRoomFor(size_t NumFields) const {
    return Cells.size() - Used > NumFields;
  }
  /// Frees the cells that the roots do not reach, and makes room for \p Needed
  /// more words. Gives false if memory is exhausted.
  [[nodiscard]] bool collect(size_t Needed,
                             llvm::function_ref<void(RootVisitor)> VisitRoots);

  /// There must be room.
  Value make(TypeId Type, uint32_t Tag, llvm::ArrayRef<Value> Fields);

  /// These two take any value of a data type.
  uint32_t tag(Value V) const {
    return V < 0 ? static_cast<uint32_t>(Cells.data()[~V]) : V;
  }
  const Value *fields(Value V) const {
    return V < 0 ? Cells.data() + ~V + 1 : nullptr;
  }

private:
  llvm::ArrayRef<TypeId> fieldTypes(Value Header) const;

  const Bytecode &Code;
  /// A cell is a header, its type above its tag, and then its fields.
  Words Cells;
  size_t Used = 0;
};

} // namespace floey::interpreter

#endif
