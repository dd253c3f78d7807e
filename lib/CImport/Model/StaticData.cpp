#include "Model/StaticData.h"

#include "Model/Builder.h"

#include "floey/Runtime/Pointers.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace floey::cimport {

/// An object that could fill a cache line starts at one.
static constexpr uint64_t CacheLine = 64;
static constexpr size_t MaxNameLength = 28;

Atom StaticData::add(StringRef Name, uint64_t Size) {
  const uint64_t Free =
      Objects.empty()
          ? uint64_t{FloeyFirstAddress}
          : Objects.back().Address + std::max<uint64_t>(Objects.back().Size, 1);
  const uint64_t Address =
      alignTo(Free, Size >= CacheLine ? CacheLine : uint64_t{FloeyGranule});
  Objects.push_back({floeyName(Name), Address, Size});
  return M->getInt(floeyPointerTo(Address));
}

Atom StaticData::place(const void *Key, StringRef Name, uint64_t Size) {
  Atom &Pointer = ByKey[Key];
  if (!Pointer.isValid())
    Pointer = add(Name, Size);
  return Pointer;
}

/// `text_out_of_memory` for "out of memory\n".
static std::string nameFor(StringRef Text) {
  std::string Name = "text";
  bool StartsWord = true;
  for (char C : Text) {
    if (Name.size() >= MaxNameLength)
      break;
    if (isAlnum(C)) {
      if (StartsWord)
        Name += '_';
      Name += C;
    }
    StartsWord = !isAlnum(C);
  }
  return Name;
}

Atom StaticData::literal(StringRef Bytes) {
  Atom &Pointer = Literals[Bytes];
  if (!Pointer.isValid()) {
    Pointer = add(nameFor(Bytes), Bytes.size());
    Objects.back().Bytes = Bytes;
  }
  return Pointer;
}

void StaticData::write(int64_t Pointer, uint64_t BitOffset, unsigned Width,
                       uint64_t Bits) {
  auto Target = partition_point(Objects, [&](const Placed &Object) {
    return Object.Address < floeyStartOf(Pointer);
  });
  if (Target == Objects.end())
    return;
  BitOffset += floeyOffsetOf(Pointer) * 8;
  std::string &Bytes = Target->Bytes;
  for (unsigned I = 0; I != Width; ++I, ++BitOffset) {
    const uint64_t Index = BitOffset / 8;
    const unsigned Bit = Bits >> I & 1, Shift = BitOffset % 8;
    if (Index >= Bytes.size()) {
      if (Bit == 0 || Index >= Target->Size)
        continue;
      Bytes.resize(Index + 1);
    }
    Bytes[Index] =
        static_cast<char>((Bytes[Index] & ~(1U << Shift)) | Bit << Shift);
  }
}

bool StaticData::fit() const {
  return empty() || Objects.back().Address + Objects.back().Size <= UINT32_MAX;
}

void StaticData::emit(Builder &B) const {
  for (const Placed &Object : Objects) {
    const Atom Pointer = M->getInt(floeyPointerTo(Object.Address));
    M->ConstantNames.push_back({Pointer, M->intern(Object.Name)});
    B.apply(Primitive::PlaceObject,
            {Pointer, B.integer(Object.Size),
             M->getString(StringRef(Object.Bytes).rtrim('\0'))});
  }
}

} // namespace floey::cimport
