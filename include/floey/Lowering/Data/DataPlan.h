// What the data side of Lowering hands to the data side of CodeGen.

#ifndef FLOEY_LOWERING_DATA_DATAPLAN_H
#define FLOEY_LOWERING_DATA_DATAPLAN_H

#include "floey/Lowering/Data/Layout.h"
#include "floey/Lowering/Data/LowerData.h"

#include <algorithm>
#include <map>

namespace floey {

enum class DataOpcode : uint8_t {
  /// (value): adds a reference.
  Retain,
  /// (value): gives up a reference.
  Release,
  /// (value): retains Fields and releases a value that is known to be a Tag. A
  /// cell that is not shared hands them over without counting.
  Unpack,
  /// (value) -> blank: like Unpack, but keeps the cell, or a copy if it is
  /// shared. The blank still has the bits of the fields, but owns none of them.
  Open,
  /// () -> blank: a new one, of the size of a Tag.
  Allocate,
  /// (blank, fields...) -> value: constructs a Tag in a blank, which already
  /// holds Fields.
  Reuse,
  /// (blank): frees a blank that was a Tag.
  Discard,

  /// () -> address: a slot in the frame for the function's result.
  ResultSlot,
  /// () -> value: stands for a field that is filled in later.
  Placeholder,
  /// (cell) -> address: of the one field in Fields.
  FieldAddress,
  /// (address, value): stores a value where none was.
  Fill,
  /// (address) -> value: takes the value that was filled in.
  Take,
};

struct DataOperation {
  DataOpcode Code = DataOpcode::Retain;
  TypeId Type = NoId;
  uint32_t Tag = 0;
  /// Numbers of fields, in rising order.
  std::vector<uint32_t> Fields;
  /// For Reuse: the blank's tag is right already.
  bool KeepsTag = false;

  auto operator<=>(const DataOperation &) const = default;
  bool hasField(uint32_t Field) const {
    return std::binary_search(Fields.begin(), Fields.end(), Field);
  }
};

struct DataPlan {
  /// Indexed by TypeId.
  std::vector<TypeLayout> Layouts;

  /// Equal operations get equal ids.
  Operation intern(const DataOperation &Op) {
    auto [Entry, IsNew] = Ids.try_emplace(Op, Operations.size());
    if (IsNew)
      Operations.push_back(&Entry->first);
    return {Opcode::Lowered, FirstDataOperation + Entry->second};
  }
  const DataOperation &operation(Operation Op) const {
    return *Operations[Op.Id - FirstDataOperation];
  }
  bool is(Operation Op, DataOpcode Code) const {
    return isDataOperation(Op) && operation(Op).Code == Code;
  }

  uint32_t cellSize(const DataOperation &Op) const {
    return Layouts[Op.Type].Constructors[Op.Tag].CellSize;
  }

private:
  std::map<DataOperation, uint32_t> Ids;
  std::vector<const DataOperation *> Operations;
};

} // namespace floey

#endif
