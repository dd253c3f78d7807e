#include "Model/Memory.h"

#include "Model/Builder.h"

#include "llvm/ADT/STLExtras.h"

using namespace llvm;

namespace floey::cimport {

/// A local array is cleared on each call, so a large one is kept elsewhere.
static constexpr uint64_t MaxLocalSize = 256;
/// Each access through a pointer is written once for each of its regions.
static constexpr unsigned MaxRegions = 4;
/// Of allocated arrays that point to one another, as the planes and rows of a
/// `double ***` do. A cycle of them also ends here.
static constexpr unsigned MaxDepth = 3;

Storage Object::storage() const {
  if (Lives == Lifetime::Allocated)
    return IsDemoted ? Storage::NewBytes : Storage::NewArrays;
  if (IsDemoted)
    return IsInRecursiveFunction && Lives == Lifetime::Automatic
               ? Storage::NewBytes
               : Storage::StaticBytes;
  return Lives == Lifetime::Automatic && !Escapes && Size <= MaxLocalSize
             ? Storage::Local
             : Storage::TopLevel;
}

void Memory::startRound(Module &Into) {
  M = &Into;
  HasChanged = false;
  Arrays.clear();
  Statics = StaticData(Into);
}

bool Memory::finishRound() {
  // Floey lets no lent array be stored where it might outlast the call.
  for (const Region &R : Regions)
    if (isLent(R.Contents) && R.Owner->storage() != Storage::Local)
      demote(R.Contents);
  for (Array &A : M->Arrays)
    if (A.Leading.size() == M->constantCount(A))
      A.Fill = {};
  return HasChanged;
}

//===--- Facts ------------------------------------------------------------===//

void Memory::learn(bool &Fact) {
  HasChanged |= !Fact;
  Fact = true;
}

void Memory::learn(PointsToSet &Known, const PointsToSet &Other) {
  refresh(Known);
  const PointsToSet Before = Known;
  merge(Known, Other);
  HasChanged |= Known != Before;
}

void Memory::merge(PointsToSet &Known, PointsToSet Other) {
  refresh(Known);
  refresh(Other);
  if (Known.Form == PointerForm::Null) {
    Known.Form = Other.Form;
    Known.MayMove &= !Other.isAddress();
  } else if (Other.Form != PointerForm::Null && Other.Form != Known.Form) {
    demote(Known);
    demote(Other);
    return refresh(Known);
  }
  Known.MayBeNull |= Other.MayBeNull && !Known.isAddress();
  Known.MayMove |= Other.MayMove && (Other.isAddress() || !Known.isAddress());

  if (Known.Form == PointerForm::Allocated && Known.isTyped() &&
      Other.isTyped()) {
    if (!unify(Known.Regions[0], Other.Regions[0]))
      demote(Known), demote(Other);
    return refresh(Known);
  }
  for (RegionId Id : Other.Regions) {
    auto *At = lower_bound(Known.Regions, Id);
    if (At == Known.Regions.end() || *At != Id)
      Known.Regions.insert(At, Id);
  }
  if (Known.Regions.size() > MaxRegions)
    demote(Known);
  refresh(Known);
}

bool Memory::unify(RegionId Into, RegionId Other) {
  if (Into == Other)
    return true;
  if (!Regions[Into].Type.Element->isStoredLike(*Regions[Other].Type.Element))
    return false;
  Regions[Other].Owner->MergedInto = Into;
  Regions[Into].Owner->IsLent |= Regions[Other].Owner->IsLent;
  HasChanged = true;
  merge(Regions[Into].Contents, Regions[Other].Contents);
  return true;
}

Object &Memory::representative(Object &Allocated) {
  if (Allocated.MergedInto == NullRegion)
    return Allocated;
  Object &Found = representative(*Regions[Allocated.MergedInto].Owner);
  Allocated.MergedInto = Found.Root;
  return Found;
}

bool Memory::isLent(const PointsToSet &Pointer) {
  return Pointer.Form == PointerForm::Allocated &&
         representative(*Regions[Pointer.Regions[0]].Owner).IsLent;
}

void Memory::refresh(PointsToSet &Known) {
  if (Known.Form == PointerForm::Allocated)
    Known.Regions[0] = representative(*Regions[Known.Regions[0]].Owner).Root;
  if (any_of(Known.Regions,
             [&](RegionId Id) { return Regions[Id].Owner->IsDemoted; }))
    demote(std::exchange(Known, {PointerForm::Address}));
}

void Memory::demote(const PointsToSet &Pointer) {
  // The set may be the contents of what is being demoted.
  for (RegionId Id : to_vector<4>(Pointer.Regions))
    demote(*Regions[Id].Owner);
}

void Memory::demote(Object &Demoted) {
  Object &Whole = representative(Demoted);
  if (Whole.IsDemoted)
    return;
  learn(Whole.IsDemoted);
  for (unsigned I = 0; I != Regions[Whole.Root].Type.Element->NumRegions; ++I)
    demote(Regions[Whole.Root + I].Contents);
}

/// Unfinished calls cannot share top-level arrays.
void Memory::checkRecursion(Object &Local) {
  if (Local.Lives == Lifetime::Automatic && Local.IsInRecursiveFunction &&
      Local.storage() == Storage::TopLevel)
    demote(Local);
}

void Memory::escape(const PointsToSet &Pointer) {
  for (RegionId Id : Pointer.Regions)
    if (Object &Owner = *Regions[Id].Owner;
        Owner.Lives == Lifetime::Automatic) {
      learn(Owner.Escapes);
      checkRecursion(Owner);
    }
}

void Memory::learnRecursive(Object &Local) {
  learn(Local.IsInRecursiveFunction);
  checkRecursion(Local);
}

//===--- Objects ----------------------------------------------------------===//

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

Object &Memory::addObject(const std::string &Name, const Shape &Type,
                          Lifetime Lives) {
  Object &Added = Objects.emplace_back();
  Added.Root = Regions.size();
  Added.Lives = Lives;
  Added.Bytes = Type.bytes();
  Added.IsDemoted =
      Type.Element->NeedsBytes || Type.count() == 0 ||
      (Lives == Lifetime::Allocated && !Type.Element->isArithmetic() &&
       Type.Element->Is != CType::Pointer);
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

Scalar Memory::pointerTo(const Object &Target) {
  if (Target.IsDemoted)
    return {M->getInt(0),
            Statics.place(&Target, Regions[Target.Root].Name, Target.Bytes),
            {PointerForm::Address}};
  return {M->getInt(0),
          M->getInt(Target.Root),
          {PointerForm::Declared, {Target.Root}}};
}

Scalar Memory::nullPointer() const {
  return {M->getInt(0),
          M->getInt(NullRegion),
          {PointerForm::Null, {}, /*MayBeNull=*/true}};
}

//===--- Arrays -----------------------------------------------------------===//

PartList Memory::partsOf(PointsToSet &Known, unsigned Depth) {
  if (Known.Form == PointerForm::Allocated && Depth >= MaxDepth)
    demote(Known);
  refresh(Known);
  const PointsToSet Now = Known;
  PartList Parts;
  switch (Now.Form) {
  case PointerForm::Null:
  case PointerForm::Declared:
    if (Now.MayMove)
      Parts.push_back({Part::Number});
    if (Now.Regions.size() + (Now.MayBeNull ? 1 : 0) > 1)
      Parts.push_back({Part::Tag, IntType, "_target"});
    return Parts;
  case PointerForm::Allocated: {
    const PartList Inner = elementParts(Now.Regions[0], Depth + 1);
    for (auto [Each, Type] : zip(Inner, arrayTypes(Now.Regions[0], Depth + 1)))
      Parts.push_back(
          {Part::Array, Type, Each.Suffix.empty() ? "" : Each.Suffix + "s"});
    Parts.push_back({Part::Tag, IntType, "_handle"});
    break;
  }
  case PointerForm::Address:
    Parts.push_back({Part::Tag});
  }
  if (Now.MayMove)
    Parts.push_back({Part::Number, IntType, "_offset"});
  return Parts;
}

PartList Memory::elementParts(RegionId Id, unsigned Depth) {
  const CType &Element = *Regions[Id].Type.Element;
  if (Element.Is != CType::Pointer)
    return {{Part::Number, Element.floeyType()}};
  PartList Parts = partsOf(Regions[Id].Contents, Depth);
  // With no array, nothing would check an index.
  return Parts.empty() ? PartList{{Part::Number}} : Parts;
}

Width widthOf(const CType &Type) {
  if (!Type.isIntegral())
    return Type.isSingle() ? Width::Single : Width::Full;
  switch (Type.Bytes) {
  case 1:
    return Type.IsSigned ? Width::I8 : Width::U8;
  case 2:
    return Type.IsSigned ? Width::I16 : Width::U16;
  case 4:
    return Type.IsSigned ? Width::I32 : Width::U32;
  default:
    return Width::Full;
  }
}

SmallVector<TypeId, 1> Memory::arrayTypes(RegionId Id, unsigned Depth) {
  const Width Size = widthOf(*Regions[Id].Type.Element);
  SmallVector<TypeId, 1> Types;
  for (const Part &Each : elementParts(Id, Depth))
    Types.push_back(M->getArrayType({Each.Type, 1, Size}));
  return Types;
}

ArrayId Memory::array(RegionId Id, unsigned Index, FunctionId User) {
  const Region &R = Regions[Id];
  if (R.Owner->storage() != Storage::Local)
    User = NoId;
  auto [Entry, IsNew] = Arrays.try_emplace({Id, Index, User}, M->Arrays.size());
  if (!IsNew)
    return Entry->second;

  const PartList Parts = elementParts(Id);
  const Part &Held = Parts[std::min<size_t>(Index, Parts.size() - 1)];
  Array &A = M->Arrays.emplace_back();
  A.Name = M->intern(floeyName(R.Name + Held.Suffix));
  A.Element = Held.Type;
  A.Fill = M->getScalar(A.Element, 0);
  A.Owner = User;
  if (R.Owner->IsFlat || R.Type.Dimensions.empty())
    A.Dimensions.push_back(M->getInt(R.Type.count()));
  else
    for (uint64_t Dimension : R.Type.Dimensions)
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
