#include "Translate/FrameEmitter.h"

#include "Translate/FunctionTranslator.h"

using namespace clang;

namespace floey::cimport {

static constexpr int64_t LinkBytes = 16, ObjectInLink = 8;

bool FrameEmitter::mayComeAgain() const {
  return Fn.Statements.isInLoop() || P.Surveyed.of(*Self.Definition).HasLabels;
}

VarId FrameEmitter::addSlot(const Twine &Name) {
  P.Mem.learn(Self.HasFrame);
  return Slots.emplace_back(B.variable(Name, IntType));
}

void FrameEmitter::open() {
  const Survey &Found = P.Surveyed.of(*Self.Definition);
  for (const auto &[Key, Stored] : P.localObjects(Self))
    if (Stored->storage() == Storage::NewBytes &&
        Found.Bypassable.contains(Key) && !Early.contains(Key)) {
      const Atom Pointer = local(Key, *Stored).Tag;
      Early[Key] = Pointer;
    }
}

Scalar FrameEmitter::local(const void *Key, const Object &Stored) {
  if (auto Known = Early.find(Key); Known != Early.end())
    return Ptrs.fromAddress(Known->second);
  const Region &Whole = P.Mem.region(Stored.Root);
  const VarId Slot = addSlot(Whole.Name);
  auto Allocate = [&] {
    B.write(Slot, B.apply(Primitive::AllocateLocal,
                          {B.integer(Stored.Bytes),
                           B.integer(P.kindOf(Whole.Type.Element))}));
  };
  if (IsInBody && mayComeAgain())
    B.ifElse(B.apply(Primitive::Equal, {B.read(Slot), B.integer(0)}), Allocate);
  else
    Allocate();
  return Ptrs.fromAddress(B.read(Slot));
}

Atom FrameEmitter::replace(Atom Bytes, int64_t Kind) {
  const VarId Slot = addSlot("");
  if (mayComeAgain())
    B.apply(Primitive::DeallocateLocal, B.read(Slot));
  B.write(Slot, B.apply(Primitive::AllocateLocal, {Bytes, B.integer(Kind)}));
  return B.read(Slot);
}

Atom FrameEmitter::add(Atom Bytes, int64_t Kind) {
  if (!mayComeAgain())
    return replace(Bytes, Kind);
  P.Mem.learn(Self.HasFrame);
  if (Added == NoId)
    Added = B.variable("allocas", IntType);
  const Atom Made = B.apply(Primitive::AllocateLocal, {Bytes, B.integer(Kind)});
  const Atom Link = B.apply(Primitive::AllocateLocal,
                            {B.integer(LinkBytes), B.integer(P.kindOf(&P))});
  B.apply(Primitive::StoreInt, {Link, B.integer(0), B.read(Added)});
  B.apply(Primitive::StoreInt, {Link, B.integer(ObjectInLink), Made});
  B.write(Added, Link);
  return Made;
}

void FrameEmitter::close() {
  for (VarId Slot : llvm::reverse(Slots))
    B.apply(Primitive::DeallocateLocal, B.read(Slot));
  if (Added == NoId)
    return;
  const BlockId Header = B.label("free_allocas");
  B.enter(Header);
  const Atom Link = B.read(Added);
  B.ifElse(B.apply(Primitive::NotEqual, {Link, B.integer(0)}), [&] {
    B.write(Added, B.apply(Primitive::LoadInt, {Link, B.integer(0)}));
    B.apply(Primitive::DeallocateLocal,
            B.apply(Primitive::LoadInt, {Link, B.integer(ObjectInLink)}));
    B.apply(Primitive::DeallocateLocal, Link);
    B.jump(Header);
  });
}

} // namespace floey::cimport
