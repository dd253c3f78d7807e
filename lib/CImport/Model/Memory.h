// Where C's objects lie, and what is known of the pointers to them.
//
// An object starts out typed. It is cut into regions: itself and, for a struct,
// each field, down to the numbers and pointers. Each of those last is an array,
// with all the dimensions on the way to it:
//
//   struct { int n; double v[3]; } s[10];   array s_n[10]: Int
//                                           array s_v[10][3]: Real
//
// A use that arrays cannot express *demotes* the object to checked memory, and
// with it all that the pointers in it may point to.
//
// All this is learnt by translating. Each round uses what the earlier ones
// found, facts only ever grow, and the round that learns nothing is the result.
// What any other round writes is thrown away, and need not make sense.

#ifndef FLOEY_LIB_CIMPORT_MODEL_MEMORY_H
#define FLOEY_LIB_CIMPORT_MODEL_MEMORY_H

#include "Model/StaticData.h"
#include "Model/Value.h"

#include "llvm/ADT/DenseSet.h"

#include <map>

namespace floey::cimport {

enum class Lifetime : uint8_t {
  Static,
  Automatic,
  /// All that one place allocates, and what shares a pointer with that.
  Allocated,
};

enum class Storage : uint8_t {
  /// Top-level arrays. They serve too for the locals of a function that is
  /// never entered twice, which its callees can then see.
  TopLevel,
  /// Local arrays, for what only its own call uses.
  Local,
  /// Array values, made at run time.
  NewArrays,
  /// One place in checked memory.
  StaticBytes,
  /// A place in checked memory that is allocated at run time.
  NewBytes,
};

struct Object {
  RegionId Root = NullRegion;
  Lifetime Lives = Lifetime::Static;
  bool IsDemoted = false;
  /// A pointer to it is passed to a function or stored in memory.
  bool Escapes = false;
  bool IsInRecursiveFunction = false;
  /// Two pointers into it are compared.
  bool IsCompared = false;
  /// It is, or has become one with, a buffer that C code lends to an export.
  bool IsLent = false;
  /// Its arrays have one dimension, as pointers walk across its rows.
  bool IsFlat = false;
  /// Its numbers and pointers, counted.
  uint64_t Size = 0;
  /// With any flexible array member.
  uint64_t Bytes = 0;
  /// Of an allocated object that has become one with another.
  RegionId MergedInto = NullRegion;

  Storage storage() const;
};

struct Region {
  Object *Owner = nullptr;
  RegionId Parent = NullRegion;
  std::string Name;
  /// With the dimensions of the regions around it in front.
  Shape Type;
  /// What it is in its parent; null for a whole object.
  const Field *Member = nullptr;
  /// Where the pointers that are stored in it may point.
  PointsToSet Contents;
};

/// Of the elements of an array that holds a \p Type.
Width widthOf(const CType &Type);

class Memory {
public:
  /// The arrays of the next round go into \p Into.
  void startRound(Module &Into);
  /// Completes the arrays, and tells whether the round learnt anything.
  bool finishRound();

  void learn(bool &Fact);
  void noteChange() { HasChanged = true; }
  /// Lets \p Known cover \p Other too.
  void learn(PointsToSet &Known, const PointsToSet &Other);
  /// The same for a set that does not outlast the round.
  void merge(PointsToSet &Known, PointsToSet Other);
  /// Brings \p Known up to date with the demotions and mergers so far.
  void refresh(PointsToSet &Known);
  void demote(const PointsToSet &Pointer);
  void demote(Object &Demoted);
  void escape(const PointsToSet &Pointer);
  void learnRecursive(Object &Local);
  bool isAddressTaken(const void *Variable) const {
    return AddressTaken.contains(Variable);
  }
  void learnAddressTaken(const void *Variable) {
    HasChanged |= AddressTaken.insert(Variable).second;
  }

  Object &addObject(const std::string &Name, const Shape &Type, Lifetime Lives);
  /// The object that \p Allocated has become one with.
  Object &representative(Object &Allocated);
  /// Whether \p Pointer may be to the arrays of a lent buffer.
  bool isLent(const PointsToSet &Pointer);
  Region &region(RegionId Id) { return Regions[Id]; }
  /// Whether \p Inner is a field of \p Outer, or a field of one.
  bool encloses(RegionId Outer, RegionId Inner) const;
  bool isArrayMember(RegionId Id) const;
  /// Whether it has more than one element.
  bool isRepeated(RegionId Id) const { return Regions[Id].Type.count() > 1; }

  /// To the start of an object that has one place.
  Scalar pointerTo(const Object &Target);
  Scalar nullPointer() const;

  /// What a pointer is kept in: only what can vary.
  PartList partsOf(PointsToSet &Known) { return partsOf(Known, 0); }
  /// The same for an element of a region. It has at least one part.
  PartList elementParts(RegionId Id) { return elementParts(Id, 0); }
  /// Of the array values that hold the elements of an allocated region.
  llvm::SmallVector<TypeId, 1> arrayTypes(RegionId Id) {
    return arrayTypes(Id, 0);
  }

  /// The array by which \p User reaches a part of a declared region.
  ArrayId array(RegionId Id, unsigned Index, FunctionId User);
  /// Those of one object stand together.
  std::vector<ArrayId> arrays() const;
  void setInitialValue(ArrayId Array, uint64_t Index, Atom Value);

  StaticData Statics;

private:
  void addRegions(Object &Owner, RegionId Parent, const std::string &Name,
                  const Shape &Type, const Field *Member);
  bool unify(RegionId Into, RegionId Other);
  void checkRecursion(Object &Local);
  PartList partsOf(PointsToSet &Known, unsigned Depth);
  PartList elementParts(RegionId Id, unsigned Depth);
  llvm::SmallVector<TypeId, 1> arrayTypes(RegionId Id, unsigned Depth);

  Module *M = nullptr;
  bool HasChanged = false;
  std::deque<Object> Objects;
  std::deque<Region> Regions{1};
  llvm::DenseSet<const void *> AddressTaken;
  std::map<std::tuple<RegionId, unsigned, FunctionId>, ArrayId> Arrays;
};

} // namespace floey::cimport

#endif
