// The free variables of each local definition, as for lambda lifting: the
// enclosing functions' parameters for a function, their type variables for a
// data type.

#ifndef FLOEY_LIB_SEMA_FREEVARIABLES_H
#define FLOEY_LIB_SEMA_FREEVARIABLES_H

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/STLFunctionalExtras.h"

#include <optional>
#include <vector>

namespace floey::sema {

class FreeVariables {
public:
  void add(uint32_t Definition, uint32_t Variable);
  /// What is free in \p Used is free in \p User, unless that binds it.
  void addUse(uint32_t User, uint32_t Used) { Users[Used].push_back(User); }

  /// Spreads each variable to the users that do not \p Own it. If that takes
  /// more than limits::Captures steps, gives the definition where it stopped.
  std::optional<uint32_t>
  spread(llvm::function_ref<bool(uint32_t Definition, uint32_t Variable)> Own);

  /// In increasing order.
  llvm::ArrayRef<uint32_t> of(uint32_t Definition) const;

private:
  using Table = llvm::DenseMap<uint32_t, llvm::SmallVector<uint32_t, 2>>;
  Table Users, Variables;
  llvm::DenseSet<std::pair<uint32_t, uint32_t>> Known;
  std::vector<std::pair<uint32_t, uint32_t>> Unspread;
};

} // namespace floey::sema

#endif
