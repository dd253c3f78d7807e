// Hands out the names of one name space, none of them twice.

#ifndef FLOEY_LIB_PRINTER_NAMETABLE_H
#define FLOEY_LIB_PRINTER_NAMETABLE_H

#include "llvm/ADT/StringMap.h"

#include <string>
#include <vector>

namespace floey::printer {

class NameTable {
public:
  /// How a name that is taken is changed.
  enum class Style : uint8_t {
    /// `x'`, `x''`, then `x_3`, `x_4`.
    PrimesThenNumbers,
    /// Primes alone, which a constructor does not print.
    Primes,
    /// `t1`, `t2`, and never the bare name.
    Numbers,
  };

  /// The names that \p Avoided has given out are not free here either.
  explicit NameTable(const NameTable *Avoided = nullptr) : Avoided(Avoided) {}

  /// \p Wanted if it is free, else a variant. It lives as long as the table.
  llvm::StringRef claim(llvm::StringRef Wanted,
                        Style How = Style::PrimesThenNumbers);

  /// releaseTo() frees every name claimed since mark(). The numbers of
  /// Style::Numbers still count on.
  size_t mark() const { return Claims.size(); }
  void releaseTo(size_t Mark);

private:
  struct Slot {
    bool IsTaken = false;
    /// Where the search for a free variant of this name starts.
    unsigned NextVariant = 0;
    unsigned LastNumber = 0;
  };
  struct Claim {
    Slot *Base, *Given;
    unsigned EarlierVariant;
  };

  const NameTable *Avoided;
  llvm::StringMap<Slot> Slots;
  std::vector<Claim> Claims;
};

} // namespace floey::printer

#endif
