#include "Utils/Interner.h"

using namespace floey;
using namespace llvm;

static bool commutes(Primitive P) {
  switch (P) {
  case Primitive::Add:
  case Primitive::Multiply:
  case Primitive::Equal:
  case Primitive::NotEqual:
  case Primitive::Xor:
  case Primitive::BitAnd:
  case Primitive::BitOr:
  case Primitive::BitXor:
    return true;
  default:
    return false;
  }
}

Words floey::keyOf(Operation Op, ArrayRef<Atom> Args, TypeId Type) {
  bool Swap = true;
  if (Op.is(Primitive::Greater))
    Op = Operation::of(Primitive::Less);
  else if (Op.is(Primitive::GreaterEqual))
    Op = Operation::of(Primitive::LessEqual);
  else
    Swap = Op.Code == Opcode::Primitive && commutes(Op.primitive()) &&
           Args[0].key() > Args[1].key();

  Words Key = {static_cast<uint32_t>(Op.Code), Op.Id,
               Op.Code == Opcode::Construct ? Type : IntType};
  for (Atom Operand : Args)
    Key.push_back(Operand.key());
  if (Swap)
    std::swap(Key[3], Key[4]);
  return Key;
}

Words floey::keyOf(const Function &F, const Decision &D) {
  return keyOf(D.Op, D.Args,
               D.Result == NoId ? UnitType : F.Variables[D.Result].Type);
}
