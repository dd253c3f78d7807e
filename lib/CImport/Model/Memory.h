// C's objects as Floey's arrays, and what is known of the pointers to them.
//
// An object is cut into regions: itself and, for a struct, each field, down to
// the numbers and pointers. Each of those last is one array, with all the
// dimensions on the way to it:
//
//   struct { int n; double v[3]; } s[10];   array s_n[10]: Int
//                                           array s_v[10][3]: Real
//
// A pointer is a region and a count of elements into it. Which regions it may
// be is known here; only where there are several does a number tell at run
// time.
//
// All this is learnt by translating. Each round uses what the earlier ones
// found, facts only ever grow, and the round that learns nothing is the result.

#ifndef FLOEY_LIB_CIMPORT_MODEL_MEMORY_H
#define FLOEY_LIB_CIMPORT_MODEL_MEMORY_H

#include "Model/Builder.h"
#include "Model/CType.h"

#include "llvm/ADT/DenseSet.h"

#include <map>

namespace floey::cimport {

/// Also the number by which a pointer tells its region at run time.
using RegionId = uint32_t;
inline constexpr RegionId NullRegion = 0;

/// Where a pointer may point.
struct PointsToSet {
  /// Sorted, and without NullRegion.
  llvm::SmallVector<RegionId, 1> Regions;
  bool MayBeNull = false;
  /// Whether its offset can be other than 0.
  bool MayMove = false;

  bool needsTag() const { return Regions.size() + (MayBeNull ? 1 : 0) > 1; }
  /// Grows to cover \p Other, and tells whether that changed anything.
  bool merge(const PointsToSet &Other);
};

/// A number or a pointer.
struct Scalar {
  /// The number, or the pointer's offset.
  Atom Number;
  /// The pointer's region. Invalid for a number.
  Atom Tag;
  PointsToSet To;
};

/// One scalar for each leaf of a type.
using Value = llvm::SmallVector<Scalar, 1>;

enum class Storage : uint8_t {
  /// Top-level arrays. They serve too for the locals of a function that is
  /// never entered twice, which its callees can then see.
  TopLevel,
  /// Local arrays, for what only its own call uses.
  Local,
  /// Top-level arrays of which each call takes the next stretch.
  Stack,
};

struct Object {
  RegionId Root = NullRegion;
  bool IsAutomatic = false;
  bool HasVariableLength = false;
  /// A pointer to it is passed to a function or stored in memory.
  bool Escapes = false;
  bool IsInRecursiveFunction = false;
  /// Two pointers into it are compared.
  bool IsCompared = false;
  /// Its arrays have one dimension, as pointers walk across its rows.
  bool IsFlat = false;
  /// Its numbers and pointers, counted.
  uint64_t Size = 0;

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

class Memory {
public:
  /// The arrays of the next round go into \p Into.
  void startRound(Module &Into);
  /// Completes the arrays, and tells whether the round learnt anything.
  bool finishRound();

  void learn(bool &Fact);
  /// Lets \p Known cover \p Pointer too.
  void learn(PointsToSet &Known, const Scalar &Pointer);
  void escape(const Scalar &Pointer);
  void learnCompared(RegionId Id);

  Object &addObject(const std::string &Name, const Shape &Type);
  Region &region(RegionId Id) { return Regions[Id]; }
  /// Whether \p Inner is a field of \p Outer, or a field of one.
  bool encloses(RegionId Outer, RegionId Inner) const;
  bool isArrayMember(RegionId Id) const;
  /// Whether it may have more than one element.
  bool isRepeated(RegionId Id) const;
  /// An array member whose pointers are compared gets one more element in each
  /// struct, or its end would equal the start of the next struct's array.
  bool isPadded(const Field &F) const { return Padded.contains(&F); }
  /// How many elements of \p F's region each struct takes.
  uint64_t stride(const Field &F) const {
    return F.Type.count() + (isPadded(F) ? 1 : 0);
  }

  Scalar pointerTo(RegionId Id, Atom Offset) const;
  Scalar nullPointer() const;
  /// All literals of one type share an array. \p Units includes the final 0.
  Scalar stringLiteral(const CType &Unit, const std::vector<int64_t> &Units);

  /// A region of pointers has an array for their offsets and one for their
  /// regions.
  enum class Part : uint8_t { Number, Tag, StackTop };
  /// The array that \p User reaches \p Id by.
  ArrayId array(RegionId Id, Part Which, FunctionId User);
  /// Those of one object stand together.
  std::vector<ArrayId> arrays() const;
  void setInitialValue(ArrayId Array, uint64_t Index, Atom Value);

private:
  struct StringPool {
    RegionId Id = NullRegion;
    std::vector<int64_t> Units;
    std::map<std::vector<int64_t>, int64_t> Offsets;
  };

  void addRegions(Object &Owner, RegionId Parent, const std::string &Name,
                  const Shape &Type, const Field *Member);
  llvm::SmallVector<uint64_t, 2> dimensions(const Region &R) const;

  Module *M = nullptr;
  bool HasChanged = false;
  std::deque<Object> Objects;
  std::deque<Region> Regions{1};
  llvm::DenseSet<const Field *> Padded;
  /// By the name of their type.
  std::map<std::string, StringPool> Strings;
  std::map<std::tuple<RegionId, Part, FunctionId>, ArrayId> Arrays;
};

} // namespace floey::cimport

#endif
