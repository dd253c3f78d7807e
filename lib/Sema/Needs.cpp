#include "Needs.h"

#include "floey/Basic/Limits.h"

#include "llvm/ADT/STLExtras.h"

using namespace floey;
using namespace floey::sema;

void Needs::addNeed(uint32_t Definition, uint32_t Item) {
  if (!Known.insert({Definition, Item}).second)
    return;
  Items[Definition].push_back(Item);
  Unspread.emplace_back(Definition, Item);
}

std::optional<uint32_t>
Needs::spread(llvm::function_ref<bool(uint32_t, uint32_t)> Own) {
  size_t Steps = 0;
  while (!Unspread.empty()) {
    const auto [Used, Item] = Unspread.back();
    Unspread.pop_back();
    for (const uint32_t User : Users[Used]) {
      if (++Steps > limits::Captures)
        return User;
      if (!Own(User, Item))
        addNeed(User, Item);
    }
  }
  for (auto &Entry : Items)
    llvm::sort(Entry.second);
  Known = {};
  return std::nullopt;
}

llvm::ArrayRef<uint32_t> Needs::of(uint32_t Definition) const {
  const auto Found = Items.find(Definition);
  if (Found == Items.end())
    return {};
  return Found->second;
}
