#include "floey/IR/CheckedMemory.h"

#include "llvm/ADT/StringMap.h"

using namespace floey;
using namespace llvm;

static const LibcFunction Functions[] = {
#define FLOEY_LIBC(Name, Signature, Effects)                                   \
  {#Name, Signature, MemoryEffect::Effects},
#include "floey/Runtime/Libc.def"
};

ArrayRef<LibcFunction> floey::allLibcFunctions() { return Functions; }

const LibcFunction *floey::findLibcFunction(StringRef Name) {
  static const auto ByName = [] {
    StringMap<const LibcFunction *> Map;
    for (const LibcFunction &Function : Functions)
      Map[Function.Name] = &Function;
    return Map;
  }();
  return ByName.lookup(Name);
}

std::optional<MemoryAccess> floey::memoryAccessOf(Operation Op) {
  if (Op.Code != Opcode::Primitive)
    return std::nullopt;
  auto Of = [&](Width Size) {
    const PrimitiveInfo &Info = primitiveInfo(Op.primitive());
    return MemoryAccess{Size, Info.Signature.contains('r'),
                        Info.result() == 'u'};
  };
  switch (Op.primitive()) {
  case Primitive::LoadInt8:
  case Primitive::StoreInt8:
    return Of(Width::I8);
  case Primitive::LoadUInt8:
    return Of(Width::U8);
  case Primitive::LoadInt16:
  case Primitive::StoreInt16:
    return Of(Width::I16);
  case Primitive::LoadUInt16:
    return Of(Width::U16);
  case Primitive::LoadInt32:
  case Primitive::StoreInt32:
    return Of(Width::I32);
  case Primitive::LoadUInt32:
    return Of(Width::U32);
  case Primitive::LoadReal32:
  case Primitive::StoreReal32:
    return Of(Width::Single);
  case Primitive::LoadInt:
  case Primitive::StoreInt:
  case Primitive::LoadReal:
  case Primitive::StoreReal:
    return Of(Width::Full);
  default:
    return std::nullopt;
  }
}

MemoryEffect floey::memoryEffectOf(const Module &M, const Decision &D) {
  if (!usesCheckedMemory(D.Op))
    return MemoryEffect::Pure;
  if (D.Op.is(Primitive::Libc))
    return findLibcFunction(M.constant(D.Args[0]).Text)->Effects;
  const std::optional<MemoryAccess> Access = memoryAccessOf(D.Op);
  return Access && !Access->IsStore ? MemoryEffect::Reads
                                    : MemoryEffect::Writes;
}
