#include "floey/IR/CDimension.h"

using namespace floey;

const CDimension *CDimension::findLength() const {
  for (const CDimension &Operand : Operands)
    if (const CDimension *Found = Operand.findLength())
      return Found;
  return Is == Length ? this : nullptr;
}

static unsigned precedenceOf(const CDimension &D) {
  if (D.Operands.empty())
    return 2;
  return D.Is >= CDimension::Multiply ? 1 : 0;
}

std::string CDimension::text(llvm::function_ref<std::string(unsigned)> Name,
                             llvm::StringRef Len) const {
  switch (Is) {
  case Constant:
    return std::to_string(Value);
  case Parameter:
    return Name(Value);
  case Length:
    return Len.str() + "(" + Name(Value) + ")";
  case UpToZero:
    return "..0";
  default:
    break;
  }
  auto Operand = [&](unsigned I) {
    const std::string Text = Operands[I].text(Name, Len);
    return precedenceOf(Operands[I]) < precedenceOf(*this) + I
               ? "(" + Text + ")"
               : Text;
  };
  return Operand(0) + ' ' + "+-*/"[Is - Add] + ' ' + Operand(1);
}
