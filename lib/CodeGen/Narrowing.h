// Moves values between their full types and narrower ones, in forms that show
// LLVM the narrow arithmetic.

#ifndef FLOEY_LIB_CODEGEN_NARROWING_H
#define FLOEY_LIB_CODEGEN_NARROWING_H

#include "floey/Lowering/ScalarPlan.h"

#include "llvm/IR/ConstantRange.h"
#include "llvm/IR/IRBuilder.h"

namespace floey {

llvm::Type *narrowType(llvm::Type *Full, Width Size);

/// The low bits of \p V, or \p V rounded to single precision. The arithmetic
/// that gave \p V is done again in the narrow type where that is the same.
llvm::Value *narrow(llvm::IRBuilder<> &B, llvm::Value *V, Width Size);
/// \p OnSingles says that, if an operator gave \p V, floats hold its operands.
llvm::Value *roundToSingle(llvm::IRBuilder<> &B, llvm::Value *V,
                           bool OnSingles = false);
llvm::Value *widen(llvm::IRBuilder<> &B, llvm::Value *V, Width Size,
                   llvm::Type *Full);

/// What \p Range says of a value that is held as \p Held, if anything.
std::optional<llvm::ConstantRange> rangeAs(llvm::Type *Held, Interval Range);

} // namespace floey

#endif
