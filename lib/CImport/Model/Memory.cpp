#include "Model/Memory.h"

#include "llvm/ADT/STLExtras.h"

using namespace llvm;

namespace floey::cimport {

/// A local array is cleared on each call, so a large one is kept elsewhere.
static constexpr uint64_t MaxLocalSize = 256;
/// The room for each object in Storage::Stack: as much as C's whole stack
/// usually has.
static constexpr uint64_t StackBytes = uint64_t{8} << 20;

bool PointsToSet::merge(const PointsToSet &Other) {
  bool Grows = (Other.MayBeNull && !MayBeNull) || (Other.MayMove && !MayMove);
  MayBeNull |= Other.MayBeNull;
  MayMove |= Other.MayMove;
  for (RegionId Id : Other.Regions) {
    auto *At = lower_bound(Regions, Id);
    if (At == Regions.end() || *At != Id) {
      Regions.insert(At, Id);
      Grows = true;
    }
  }
  return Grows;
}

Storage Object::storage() const {
  if (!IsAutomatic)
    return Storage::TopLevel;
  if (HasVariableLength)
    return Storage::Stack;
  if (!Escapes && Size <= MaxLocalSize)
    return Storage::Local;
  return IsInRecursiveFunction ? Storage::Stack : Storage::TopLevel;
}

void Memory::startRound(Module &Into) {
  M = &Into;
  HasChanged = false;
  Arrays.clear();
}

bool Memory::finishRound() {
  for (auto &[Name, Pool] : Strings) {
    Array &Text = M->Arrays[array(Pool.Id, Part::Number, NoId)];
    Text.Dimensions = {M->getInt(Pool.Units.size())};
    for (auto [Index, Unit] : enumerate(Pool.Units))
      if (Index + 1 != Pool.Units.size())
        Text.Leading.push_back(M->getInt(Unit));
  }
  for (Array &A : M->Arrays) {
    uint64_t Count = 1;
    for (Atom Dimension : A.Dimensions)
      Count *= M->constant(Dimension).Bits;
    if (A.Leading.size() == Count)
      A.Fill = {};
  }
  return HasChanged;
}

void Memory::learn(bool &Fact) {
  HasChanged |= !Fact;
  Fact = true;
}

void Memory::learn(PointsToSet &Known, const Scalar &Pointer) {
  PointsToSet Given = Pointer.To;
  Given.MayMove = Pointer.Number != M->getInt(0);
  HasChanged |= Known.merge(Given);
}

void Memory::escape(const Scalar &Pointer) {
  for (RegionId Id : Pointer.To.Regions)
    if (Regions[Id].Owner->IsAutomatic)
      learn(Regions[Id].Owner->Escapes);
}

void Memory::learnCompared(RegionId Id) {
  const Region &R = Regions[Id];
  learn(R.Owner->IsCompared);
  if (isArrayMember(Id) && isRepeated(R.Parent) &&
      R.Type.bytes() != Regions[R.Owner->Root].Type.bytes())
    HasChanged |= Padded.insert(R.Member).second;
}

void Memory::addRegions(Object &Owner, RegionId Parent, const std::string &Name,
                        const Shape &Type, const Field *Member) {
  Shape Whole{Type.Element, Regions[Parent].Type.Dimensions};
  append_range(Whole.Dimensions, Type.Dimensions);
  RegionId Id = Regions.size();
  Regions.push_back({&Owner, Parent, Name, Whole, Member});
  if (Type.Element->Is != CType::Struct)
    Owner.Size += Whole.count();
  for (const Field &F : Type.Element->Fields)
    addRegions(Owner, Id, F.Name.empty() ? Name : Name + "_" + F.Name, F.Type,
               &F);
}

Object &Memory::addObject(const std::string &Name, const Shape &Type) {
  Object &Added = Objects.emplace_back();
  Added.Root = Regions.size();
  addRegions(Added, NullRegion, Name, Type, nullptr);
  HasChanged = true;
  return Added;
}

bool Memory::encloses(RegionId Outer, RegionId Inner) const {
  return Outer < Inner &&
         Inner < Outer + Regions[Outer].Type.Element->NumRegions;
}

bool Memory::isArrayMember(RegionId Id) const {
  return Regions[Id].Member && !Regions[Id].Member->Type.Dimensions.empty();
}

bool Memory::isRepeated(RegionId Id) const {
  return Regions[Id].Type.count() > 1 ||
         Regions[Id].Owner->storage() == Storage::Stack;
}

Scalar Memory::pointerTo(RegionId Id, Atom Offset) const {
  return {Offset, M->getInt(Id), {{Id}}};
}

Scalar Memory::nullPointer() const {
  return {M->getInt(0), M->getInt(NullRegion), {{}, /*MayBeNull=*/true}};
}

Scalar Memory::stringLiteral(const CType &Unit,
                             const std::vector<int64_t> &Units) {
  StringPool &Pool = Strings[Unit.Name];
  if (Pool.Id == NullRegion)
    Pool.Id = addObject("strings", {&Unit, {1}}).Root;
  auto [Entry, IsNew] = Pool.Offsets.try_emplace(Units, Pool.Units.size());
  if (IsNew)
    append_range(Pool.Units, Units);
  return pointerTo(Pool.Id, M->getInt(Entry->second));
}

SmallVector<uint64_t, 2> Memory::dimensions(const Region &R) const {
  const Object &Owner = *R.Owner;
  const Shape &Whole = Regions[Owner.Root].Type;
  uint64_t Count = Whole.count();
  for (const Region *Inner = &R; Inner->Member; Inner = &Regions[Inner->Parent])
    Count *= stride(*Inner->Member);
  if (Owner.storage() == Storage::Stack) {
    Count *= std::max<uint64_t>(
        StackBytes / std::max<uint64_t>(Whole.bytes(), 1), 1);
  } else if (!Owner.IsFlat && R.Type.Dimensions.size() > 1) {
    return R.Type.Dimensions;
  }
  return {Count};
}

ArrayId Memory::array(RegionId Id, Part Which, FunctionId User) {
  const Region &R = Regions[Id];
  if (R.Owner->storage() != Storage::Local)
    User = NoId;
  auto [Entry, IsNew] = Arrays.try_emplace({Id, Which, User}, M->Arrays.size());
  if (!IsNew)
    return Entry->second;

  static constexpr const char *Suffixes[] = {"", "_target", "_top"};
  Array &A = M->Arrays.emplace_back();
  A.Name = M->intern(floeyName(R.Name + Suffixes[static_cast<int>(Which)]));
  A.Element = Which == Part::Number ? R.Type.Element->floeyType() : IntType;
  A.Fill = M->getScalar(A.Element, 0);
  A.Owner = User;
  if (Which == Part::StackTop)
    A.Dimensions.push_back(M->getInt(1));
  else
    for (uint64_t Dimension : dimensions(R))
      A.Dimensions.push_back(M->getInt(Dimension));
  return Entry->second;
}

std::vector<ArrayId> Memory::arrays() const {
  auto Ids = make_second_range(Arrays);
  return {Ids.begin(), Ids.end()};
}

void Memory::setInitialValue(ArrayId Array, uint64_t Index, Atom Value) {
  floey::Array &A = M->Arrays[Array];
  if (Index >= A.Leading.size()) {
    if (Value == A.Fill)
      return;
    A.Leading.resize(Index + 1, A.Fill);
  }
  A.Leading[Index] = Value;
}

} // namespace floey::cimport
