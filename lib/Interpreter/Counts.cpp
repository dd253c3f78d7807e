#include "Counts.h"

#include "floey/IR/TypeFacts.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/Twine.h"

using namespace llvm;

namespace floey::interpreter {

/// What a cell's count is when it is no number of references.
constexpr Value Static = 0, Freed = -1, OpenedBlank = -2, NewBlank = -3;
/// No constructor has this number.
constexpr Value Unfilled = INT64_MAX;
/// An address is a cell of two fields: a cell and the number of one of its
/// fields, or a value and this.
constexpr Value InFrame = -1;

bool Counts::require(bool Holds, const Twine &Otherwise) {
  if (!Holds && Fault.empty())
    Fault = Otherwise.str();
  return Holds;
}

void Counts::adopt(TypeId Type, Value V) {
  if (!isCell(Type, V))
    return;
  Cells.count(V) = 1;
  ++NumLive;
}

void Counts::adopt(Allocation &Made) {
  Made.Count = 1;
  ++NumLive;
}

bool Counts::checkAlive(TypeId Type, Value V) {
  if (M.isSequence(Type) && V < 0) {
    const Allocation &Storage = *Cells.view(V).Storage;
    return require(!Storage.HasExpired,
                   "an array is used after its place in a frame is gone") &&
           require(Storage.Count >= Static,
                   "an array or a string is used after its last release");
  }
  if (!Layouts[Type].isBoxed())
    return true;
  return require(V != Unfilled, "a field is used before it is filled") &&
         require(V >= 0 || Cells.count(V) >= Static,
                 "a cell of '" + M.Types[Type].Name +
                     "' is used after its last release");
}

void Counts::checkAliases(View Of, const AliasSet &Claimed) {
  auto &Sites = Of.Storage->Sites;
  if (Of.size() == 0 || Claimed.Sites.empty())
    return;
  if (Sites.empty())
    Sites = Claimed.Sites;
  erase_if(Sites,
           [&](ArrayId Site) { return !is_contained(Claimed.Sites, Site); });
  require(!Sites.empty(), "arrays that are claimed to be apart share storage");
}

void Counts::checkNoLeaks() {
  require(NumLive == 0 || TypeFacts(M).allowsCycles(),
          "cells that were never released: " + Twine(NumLive));
}

bool Counts::isCounted(TypeId Type, Value V) {
  return Layouts[Type].IsCounted && checkAlive(Type, V) && V < 0 &&
         !(M.isSequence(Type) && Cells.view(V).IsLent);
}

void Counts::retain(TypeId Type, Value V) {
  if (!isCounted(Type, V))
    return;
  if (Value *Count = countOf(Type, V))
    *Count += *Count == Static ? 0 : 1;
  else
    for (auto [I, Field] : enumerate(fieldTypes(Type, Cells.tag(V))))
      retain(Field, Cells.fields(V)[I]);
}

/// Null for data that lies in the value itself.
Value *Counts::countOf(TypeId Type, Value V) const {
  if (M.isSequence(Type))
    return &Cells.view(V).Storage->Count;
  return isCell(Type, V) ? &Cells.count(V) : nullptr;
}

bool Counts::dropsLast(Value &Count) {
  if (Count != 1) {
    Count -= Count == Static ? 0 : 1;
    return false;
  }
  Count = Freed;
  --NumLive;
  return true;
}

void Counts::release(TypeId Type, Value V) {
  SmallVector<std::pair<TypeId, Value>> Work = {{Type, V}};
  while (!Work.empty()) {
    std::tie(Type, V) = Work.pop_back_val();
    if (!isCounted(Type, V))
      continue;
    if (Value *Count = countOf(Type, V); Count && !dropsLast(*Count))
      continue;
    if (!M.isSequence(Type))
      for (auto [I, Field] : enumerate(fieldTypes(Type, Cells.tag(V))))
        Work.emplace_back(Field, Cells.fields(V)[I]);
    else
      for (Value Element : countedElements(View::ofAll(*Cells.view(V).Storage)))
        Work.emplace_back(M.Types[Type].Sequence.Element, Element);
  }
}

void Counts::release(Allocation &Storage) {
  if (require(Storage.Count != Freed, "a local array is released too often") &&
      dropsLast(Storage.Count))
    releaseElements(View::ofAll(Storage));
}

ArrayRef<Value> Counts::countedElements(View Of) const {
  if (!Layouts[Of.Storage->Of.Element].IsCounted)
    return {};
  return Of.values();
}

void Counts::retainElements(View Of) {
  for (Value Element : countedElements(Of))
    retain(Of.Storage->Of.Element, Element);
}

void Counts::releaseElements(View Of) {
  for (Value Element : countedElements(Of))
    release(Of.Storage->Of.Element, Element);
}

bool Counts::checkTag(const DataOperation &Op, Value V) {
  return checkAlive(Op.Type, V) &&
         require(Cells.tag(V) == Op.Tag,
                 "a value is taken for another constructor");
}

void Counts::unpack(const DataOperation &Op, Value V) {
  for (uint32_t Field : Op.Fields)
    retain(fieldTypes(Op.Type, Op.Tag)[Field], Cells.fields(V)[Field]);
  release(Op.Type, V);
}

/// It has the fields of \p From, if that is a cell.
Value Counts::makeBlank(const DataOperation &Op, Value From) {
  SmallVector<Value> Fields(fieldTypes(Op.Type, Op.Tag).size());
  if (From < 0)
    std::copy_n(Cells.fields(From), Fields.size(), Fields.begin());
  const Value Blank = Cells.makeCell(Op.Type, Op.Tag, Fields);
  Cells.count(Blank) = Op.Code == DataOpcode::Open ? OpenedBlank : NewBlank;
  ++NumLive;
  return Blank;
}

bool Counts::useUpBlank(const DataOperation &Op, Value Blank) {
  if (!require(Blank < 0 && Cells.count(Blank) <= OpenedBlank,
               "a blank is used twice") ||
      !require(Layouts.cellSize(
                   {.Type = Cells.type(Blank), .Tag = Cells.tag(Blank)}) ==
                   Layouts.cellSize(Op),
               "a blank has the wrong size"))
    return false;
  Cells.count(Blank) = Freed;
  --NumLive;
  return true;
}

Value Counts::reuse(const DataOperation &Op, Value Blank,
                    ArrayRef<Value> Fields) {
  const bool WasOpened = Blank < 0 && Cells.count(Blank) == OpenedBlank;
  if (!useUpBlank(Op, Blank))
    return 0;
  const TypeId OldType = Cells.type(Blank);
  require(!Op.KeepsTag ||
              (WasOpened && OldType == Op.Type && Cells.tag(Blank) == Op.Tag),
          "a blank does not have the tag that it is to keep");
  ArrayRef<uint32_t> Old =
      Layouts[OldType].Constructors[Cells.tag(Blank)].Offsets;
  for (uint32_t Field : Op.Fields) {
    const uint32_t *Same =
        find(Old, Layouts[Op.Type].Constructors[Op.Tag].Offsets[Field]);
    require(WasOpened && Same != Old.end() &&
                Cells.fields(Blank)[Same - Old.begin()] == Fields[Field],
            "a blank does not hold the field that it is to keep");
  }
  const Value Made = Cells.make(Op.Type, Op.Tag, Fields);
  adopt(Op.Type, Made);
  return Made;
}

Value *Counts::locate(Value Address) {
  Value *Parts = Cells.fields(Address);
  if (Parts[1] == InFrame)
    return Parts;
  checkAlive(Cells.type(Parts[0]), Parts[0]);
  return Cells.fields(Parts[0]) + Parts[1];
}

Value Counts::run(const DataOperation &Op, ArrayRef<Value> Args) {
  Value Result = 0;
  switch (Op.Code) {
  case DataOpcode::Retain:
    retain(Op.Type, Args[0]);
    break;
  case DataOpcode::Release:
    release(Op.Type, Args[0]);
    break;
  case DataOpcode::Unpack:
  case DataOpcode::Open:
    if (!checkTag(Op, Args[0]))
      break;
    if (Op.Code == DataOpcode::Open)
      Result = makeBlank(Op, Args[0]);
    unpack(Op, Args[0]);
    break;
  case DataOpcode::Allocate:
    return makeBlank(Op, 0);
  case DataOpcode::Reuse:
    return reuse(Op, Args[0], Args.drop_front());
  case DataOpcode::Discard:
    useUpBlank(Op, Args[0]);
    break;
  case DataOpcode::ResultSlot:
    return Cells.makeCell(AddressType, 0, {Unfilled, InFrame});
  case DataOpcode::Placeholder:
    return Unfilled;
  case DataOpcode::FieldAddress:
    checkTag(Op, Args[0]);
    return Cells.makeCell(AddressType, 0, {Args[0], Op.Fields.front()});
  case DataOpcode::Fill:
    require(std::exchange(*locate(Args[0]), Args[1]) == Unfilled,
            "a field is filled twice");
    break;
  case DataOpcode::Take:
    Result = *locate(Args[0]);
    checkAlive(Op.Type, Result);
    break;
  }
  return Result;
}

} // namespace floey::interpreter
