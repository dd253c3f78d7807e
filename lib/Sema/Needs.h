// Works out what each local definition needs from the functions around it:
// parameters for a function, type variables for a data type.

#ifndef FLOEY_LIB_SEMA_NEEDS_H
#define FLOEY_LIB_SEMA_NEEDS_H

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/STLFunctionalExtras.h"

#include <optional>
#include <vector>

namespace floey::sema {

class Needs {
public:
  void addNeed(uint32_t Definition, uint32_t Item);
  /// \p User needs all that \p Used does.
  void addUse(uint32_t User, uint32_t Used) { Users[Used].push_back(User); }

  /// Spreads each need to the users that do not \p Own its item. If that takes
  /// more than limits::Captures steps, gives the definition where it stopped.
  std::optional<uint32_t>
  spread(llvm::function_ref<bool(uint32_t Definition, uint32_t Item)> Own);

  /// In increasing order.
  llvm::ArrayRef<uint32_t> of(uint32_t Definition) const;

private:
  using Table = llvm::DenseMap<uint32_t, llvm::SmallVector<uint32_t, 2>>;
  Table Users, Items;
  llvm::DenseSet<std::pair<uint32_t, uint32_t>> Known;
  std::vector<std::pair<uint32_t, uint32_t>> Unspread;
};

} // namespace floey::sema

#endif
