// Moves values between their full types and narrower ones.

#ifndef FLOEY_LIB_CODEGEN_WIDTHS_H
#define FLOEY_LIB_CODEGEN_WIDTHS_H

#include "floey/IR/Lowered.h"

#include "llvm/IR/ConstantRange.h"
#include "llvm/IR/IRBuilder.h"

namespace floey {

llvm::Type *narrowType(llvm::Type *Full, Width Size);

/// The low bits of \p V, or \p V rounded to single precision.
llvm::Value *narrow(llvm::IRBuilder<> &B, llvm::Value *V, Width Size);
llvm::Value *widen(llvm::IRBuilder<> &B, llvm::Value *V, Width Size,
                   llvm::Type *Full);

/// What \p Range says of a value that is held as \p Held, if anything.
std::optional<llvm::ConstantRange> rangeAs(llvm::Type *Held, Interval Range);

} // namespace floey

#endif
