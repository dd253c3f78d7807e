// Carries out the data operations of lowered code, and notices each misuse.
//
// The collector still owns the memory. A cell that is freed is only marked so,
// and a blank is never the cell that it was, so a stale reference always shows.

#ifndef FLOEY_LIB_INTERPRETER_COUNTS_H
#define FLOEY_LIB_INTERPRETER_COUNTS_H

#include "Heap.h"

#include "floey/Analysis/Layout.h"

namespace floey::interpreter {

class Counts {
public:
  Counts(const Module &M, Heap &Cells) : M(M), Layouts(M), Cells(Cells) {}

  /// Takes note of a value that has just been constructed.
  void adopt(TypeId Type, Value V);
  void adopt(Allocation &Made);
  /// The heap must have room for the fields of \p Op's constructor, and for
  /// two.
  Value run(const DataOperation &Op, llvm::ArrayRef<Value> Args);
  void retain(TypeId Type, Value V);
  void release(TypeId Type, Value V);
  void release(Allocation &Storage);
  void retainElements(View Of);
  void releaseElements(View Of);
  /// Before \p V is looked at.
  bool checkAlive(TypeId Type, Value V);
  /// Storage comes from one site, so some site must be in the set of every
  /// variable that ever refers to it.
  void checkAliases(View Of, const AliasSet &Claimed);
  void checkNoLeaks();

  /// The first misuse, or empty.
  std::string Fault;

private:
  bool require(bool Holds, const llvm::Twine &Otherwise);
  bool isCell(TypeId Type, Value V) const {
    return V < 0 && Layouts[Type].isBoxed();
  }
  llvm::ArrayRef<TypeId> fieldTypes(TypeId Type, uint32_t Tag) const {
    return M.Types[Type].Constructors[Tag].Fields;
  }
  bool isCounted(TypeId Type, Value V);
  Value *countOf(TypeId Type, Value V) const;
  llvm::ArrayRef<Value> countedElements(View Of) const;
  bool dropsLast(Value &Count);
  bool checkTag(const DataOperation &Op, Value V);
  void unpack(const DataOperation &Op, Value V);
  Value makeBlank(const DataOperation &Op, Value From);
  bool useUpBlank(const DataOperation &Op, Value Blank);
  Value reuse(const DataOperation &Op, Value Blank,
              llvm::ArrayRef<Value> Fields);
  Value *locate(Value Address);

  const Module &M;
  const TypeLayouts Layouts;
  Heap &Cells;
  /// The cells, blanks, arrays and strings that are allocated.
  uint64_t NumLive = 0;
};

} // namespace floey::interpreter

#endif
