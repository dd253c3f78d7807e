// The numbers that name the parts of a module. Each kind has a type of its own,
// so that a block cannot stand for a variable, nor a count for either.

#ifndef FLOEY_IR_IDS_H
#define FLOEY_IR_IDS_H

#include "llvm/ADT/DenseMapInfo.h"
#include "llvm/ADT/Hashing.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/Sequence.h"

#include <cassert>
#include <cstdint>
#include <vector>

namespace floey {

/// Stands for "none" in every kind of id, and in a plain index.
inline constexpr struct NoneId {
  constexpr operator uint32_t() const { return UINT32_MAX; }
} NoId;

/// Reads as its number, so that it can index any table.
template <typename Kind> class TypedId {
public:
  constexpr TypedId() = default;
  constexpr TypedId(NoneId None) : Number(None) {}
  constexpr explicit TypedId(size_t Number) : Number(Number) {}
  template <typename Other> TypedId(TypedId<Other>) = delete;

  constexpr operator uint32_t() const { return Number; }
  TypedId &operator++() {
    ++Number;
    return *this;
  }
  template <typename Other>
    requires(!std::is_same_v<Kind, Other>)
  bool operator==(TypedId<Other>) const = delete;
  friend llvm::hash_code
  hash_value(TypedId Id) { // NOLINT(readability-identifier-naming)
    return llvm::hash_value(Id.Number);
  }

private:
  uint32_t Number = 0;
};

using TypeId = TypedId<struct TypeInfo>;
using ConstantId = TypedId<struct Constant>;
using ArrayId = TypedId<struct Array>;
using FunctionId = TypedId<struct Function>;
using VarId = TypedId<struct Variable>;
using BlockId = TypedId<struct Block>;
using AliasSetId = TypedId<struct AliasSet>;
using SourceLoopId = TypedId<struct SourceLoop>;

/// The first \p Count ids of a kind.
template <typename Id> auto idsBelow(size_t Count) {
  return llvm::map_range(llvm::seq(Count), [](size_t I) { return Id(I); });
}

/// A sequence that only the ids of its elements can index.
template <typename T, typename Base = std::vector<T>>
class IdTable : public Base {
public:
  using Id = TypedId<T>;
  using Base::Base;

  T &operator[](Id Which) {
    assert(Which < this->size() && "the id names nothing");
    return Base::operator[](Which);
  }
  const T &operator[](Id Which) const {
    assert(Which < this->size() && "the id names nothing");
    return Base::operator[](Which);
  }

  /// The id that the next element will get.
  Id nextId() const { return Id(this->size()); }
  Id add(T Element) {
    this->push_back(std::move(Element));
    return Id(this->size() - 1);
  }

  /// These cover the elements that are there when they are called.
  auto ids() const { return idsBelow<Id>(this->size()); }
  auto entries() { return entriesOf(*this); }
  auto entries() const { return entriesOf(*this); }

private:
  template <typename Self> static auto entriesOf(Self &Table) {
    return llvm::map_range(Table.ids(), [&Table](Id Which) {
      return std::pair<Id, decltype(Table[Which])>(Which, Table[Which]);
    });
  }
};

} // namespace floey

template <typename Kind> struct llvm::DenseMapInfo<floey::TypedId<Kind>> {
  using Id = floey::TypedId<Kind>;
  using Number = DenseMapInfo<uint32_t>;

  static Id getEmptyKey() { return Id(Number::getEmptyKey()); }
  static Id getTombstoneKey() { return Id(Number::getTombstoneKey()); }
  static unsigned getHashValue(Id Key) { return Number::getHashValue(Key); }
  static bool isEqual(Id A, Id B) { return A == B; }
};

#endif
