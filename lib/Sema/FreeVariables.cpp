#include "FreeVariables.h"

#include "floey/Basic/Limits.h"

#include "llvm/ADT/STLExtras.h"

using namespace floey;
using namespace floey::sema;

void FreeVariables::add(uint32_t Definition, uint32_t Variable) {
  if (!Known.insert({Definition, Variable}).second)
    return;
  Variables[Definition].push_back(Variable);
  Unspread.emplace_back(Definition, Variable);
}

std::optional<uint32_t>
FreeVariables::spread(llvm::function_ref<bool(uint32_t, uint32_t)> Own) {
  size_t Steps = 0;
  while (!Unspread.empty()) {
    const auto [Used, Variable] = Unspread.back();
    Unspread.pop_back();
    for (const uint32_t User : Users[Used]) {
      if (++Steps > limits::Captures)
        return User;
      if (!Own(User, Variable))
        add(User, Variable);
    }
  }
  for (auto &Entry : Variables)
    llvm::sort(Entry.second);
  Known = {};
  return std::nullopt;
}

llvm::ArrayRef<uint32_t> FreeVariables::of(uint32_t Definition) const {
  const auto Found = Variables.find(Definition);
  if (Found == Variables.end())
    return {};
  return Found->second;
}
