// The interpreter's memory: plain words, and cells under a copying collector.
//
// Compiled programs count references. That this shares nothing with them is
// what makes it a check on them. In lowered code each cell has a count as well,
// which frees nothing (Counts.h).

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

  explicit Heap(const Bytecode &Code)
      : Code(Code), HeaderWords(Code.M.HasCounts ? 2 : 1) {}

  size_t wordsFor(size_t NumFields) const { return HeaderWords + NumFields; }

  bool hasRoomFor(size_t NumFields) const {
    return Cells.size() - Used >= wordsFor(NumFields);
  }
  /// Frees the cells that the roots do not reach, and makes room for \p Needed
  /// more words. Gives false if memory is exhausted.
  [[nodiscard]] bool collect(size_t Needed,
                             llvm::function_ref<void(RootVisitor)> VisitRoots);

  /// There must be room.
  Value make(TypeId Type, uint32_t Tag, llvm::ArrayRef<Value> Fields) {
    return Fields.empty() ? Tag : makeCell(Type, Tag, Fields);
  }
  /// Even for a constructor without fields. Its count is 0.
  Value makeCell(TypeId Type, uint32_t Tag, llvm::ArrayRef<Value> Fields);

  /// These two take any value of a data type.
  uint32_t tag(Value V) const {
    return V < 0 ? static_cast<uint32_t>(Cells.data()[~V]) : V;
  }
  Value *fields(Value V) const {
    return V < 0 ? Cells.data() + ~V + HeaderWords : nullptr;
  }
  /// These two take a cell.
  TypeId type(Value Cell) const { return TypeId(Cells.data()[~Cell] >> 32); }
  Value &count(Value Cell) const { return Cells.data()[~Cell + 1]; }

private:
  llvm::ArrayRef<TypeId> fieldTypes(Value Header) const;

  const Bytecode &Code;
  const unsigned HeaderWords;
  /// A cell is its type above its tag, perhaps a count, and then its fields.
  Words Cells;
  size_t Used = 0;
};

} // namespace floey::interpreter

#endif
