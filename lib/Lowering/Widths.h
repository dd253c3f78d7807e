// Chooses narrow machine types for arrays, labels' parameters and results.

#ifndef FLOEY_LIB_LOWERING_WIDTHS_H
#define FLOEY_LIB_LOWERING_WIDTHS_H

#include "RangeAnalysis.h"

namespace floey {

/// An array is as narrow as its values allow, unless vector code would spend
/// more on widening its elements than the smaller size saves.
class ArrayWidths {
public:
  explicit ArrayWidths(const Module &M) : M(M), Uses(M.Arrays.size()) {}

  void addUses(const Function &F, const FlowGraph &Flow, const Findings &Found);
  /// For elements that all lie in \p Range.
  Storage choose(ArrayId Id, Interval Range) const;

private:
  struct Use {
    /// The program cuts what it stores, as for an array of C's `int`.
    bool IsCut = false;
    /// A simple loop adds its elements to 64-bit values.
    bool IsWidened = false;
  };

  void addLoop(const Function &F, llvm::ArrayRef<BlockId> Blocks,
               const Findings &Found);

  const Module &M;
  std::vector<Use> Uses;
};

/// An Int in a register is narrow only where it comes from narrow arithmetic or
/// storage: a counter is better off wide, next to the addresses it makes.
class RegisterWidths {
public:
  /// Of \p Blocks, a function or a loop, as \p Found has it.
  RegisterWidths(const Module &M, const Function &F,
                 llvm::ArrayRef<BlockId> Blocks, const Findings &Found,
                 llvm::ArrayRef<Storage> Arrays);

  llvm::DenseMap<VarId, Width> ofLabels() const;
  Storage ofResult(unsigned Branch, unsigned Index, Interval Range) const;
  static Storage ofParameter(TypeId Type, Interval Range);

private:
  uint8_t originOf(Atom A) const;
  uint8_t originOf(const Decision &D) const;

  const Module &M;
  const Function &F;
  const Findings &Found;
  llvm::ArrayRef<Storage> Arrays;
  llvm::DenseMap<VarId, uint8_t> Origins;
  llvm::DenseMap<std::pair<unsigned, unsigned>, uint8_t> ResultOrigins;
};

} // namespace floey

#endif
