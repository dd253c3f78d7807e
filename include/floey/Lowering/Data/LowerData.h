// Makes the ownership of data explicit in the IR, after the optimizer.

#ifndef FLOEY_LOWERING_DATA_LOWERDATA_H
#define FLOEY_LOWERING_DATA_LOWERDATA_H

#include "floey/Basic/Remark.h"
#include "floey/IR/Module.h"

#include <memory>

namespace floey {

/// The layout of each type, and what each lowered data operation means.
struct DataPlan;

/// An Opcode::Lowered operation with an Id from here on is the DataPlan's. It
/// stands in a run, may have no result, and touches no array.
inline constexpr uint32_t FirstDataOperation = 1U << 16;

inline bool isDataOperation(Operation Op) {
  return Op.Code == Opcode::Lowered && Op.Id >= FirstDataOperation;
}

/// Places the reference counts and, if \p Optimize is set, runs the passes that
/// save counts, cells and stack. Runs before the rest of Lowering.
///
/// Afterwards loads, stores, calls and exits move bits and nothing more, and a
/// recursive tail call is still one. The module is fit only for CodeGen.
std::shared_ptr<const DataPlan> lowerData(Module &M, bool Optimize,
                                          const RemarkHandler &OnRemark = {});

} // namespace floey

#endif
