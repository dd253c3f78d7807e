// The interpreter's memory: cells under a copying collector, which also frees
// the storage of the arrays and strings that no cell refers to.
//
// Compiled programs count references. That this shares nothing with them is
// what makes it a check on them. In lowered code each cell has a count as well,
// which frees nothing (Counts.h).

#ifndef FLOEY_LIB_INTERPRETER_HEAP_H
#define FLOEY_LIB_INTERPRETER_HEAP_H

#include "Bytecode.h"
#include "Memory.h"

#include "llvm/ADT/STLFunctionalExtras.h"

namespace floey::interpreter {

class Heap {
public:
  using RootVisitor = llvm::function_ref<void(Value &)>;

  /// An array or a string is a cell that holds a View.
  static constexpr size_t ViewFields = 3;

  explicit Heap(const Bytecode &Code)
      : Code(Code), HeaderWords(Code.M.HasCounts ? 2 : 1) {}

  size_t wordsFor(size_t NumFields) const { return HeaderWords + NumFields; }

  size_t usedWords() const { return Used; }

  /// Not if enough storage has been allocated to pay for a collection.
  bool hasRoomFor(size_t NumFields) const {
    return Cells.size() - Used >= wordsFor(NumFields) && Allowance >= 0;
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

  /// There must be room.
  Value makeView(View Of);
  View view(Value Cell) const {
    const Value *Fields = fields(Cell);
    return {std::bit_cast<Allocation *>(Fields[0]),
            static_cast<uint64_t>(Fields[1]), Fields[2], tag(Cell) / 2,
            tag(Cell) % 2 != 0};
  }

  /// These two give null if memory is exhausted. The elements start as zeros.
  Allocation *allocate(Shape Of, llvm::ArrayRef<int64_t> Dimensions);
  /// A new string. Over a run of calls, it takes time for the Tails alone.
  Allocation *append(View Head, llvm::StringRef Tail);
  /// Frees the elements at once; nothing may refer to them.
  void discard(Allocation &A);
  /// Makes a root of \p A. Only for use while the roots are visited.
  void keep(Allocation &A);

private:
  llvm::ArrayRef<TypeId> fieldTypes(Value Header) const;
  std::shared_ptr<Extent> makeExtent(uint64_t Used, uint64_t Capacity);
  Allocation *add(Allocation A);
  void sweep();

  const Bytecode &Code;
  const unsigned HeaderWords;
  /// A cell is its type above its tag, perhaps a count, and then its fields.
  Words Cells;
  size_t Used = 0;

  std::vector<std::unique_ptr<Allocation>> Allocations;
  /// Those that are kept, and whose elements are still to be moved.
  std::vector<Allocation *> Unscanned;
  /// How many bytes of storage may be allocated before the next collection.
  int64_t Allowance = 0;
};

} // namespace floey::interpreter

#endif
