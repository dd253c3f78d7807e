// How CodeGen writes the use of checked memory. Each check, address and move of
// a pointer is one call, which LLVM moves and merges but cannot see into. They
// are expanded once inlining is done, so that it judges a function by the size
// that it had in C.

#ifndef FLOEY_LLVMPASSES_CHECKEDMEMORY_H
#define FLOEY_LLVMPASSES_CHECKEDMEMORY_H

#include "llvm/IR/IRBuilder.h"

namespace floey {

/// Offsets and counts up to this cannot carry an address past either end of the
/// arena from inside an object.
inline constexpr int64_t SmallOffset = int64_t{1} << 24;

/// Ends the program, with an error at \p Where, unless the \p Count bytes at
/// \p Offset from \p Pointer lie in its object. \p Count is from 1 to
/// SmallOffset. If \p MayRecover, all memory may be read after the error.
void emitMemoryCheck(llvm::IRBuilder<> &B, llvm::Value *Pointer,
                     llvm::Value *Offset, uint64_t Count, llvm::Value *Where,
                     bool MayRecover);

/// The host's address for \p Pointer, to be used only once a check of it has
/// passed. That of 0 is the runtime's `struct FloeyMemory *`.
llvm::Value *emitMemoryAddress(llvm::IRBuilder<> &B, llvm::Value *Pointer);

/// The built-in `movePointer`.
llvm::Value *emitPointerMove(llvm::IRBuilder<> &B, llvm::Value *Pointer,
                             llvm::Value *Offset);

/// Tells of the objects that are always there (Analysis/PlacedObjects.h).
void notePlacedObjects(llvm::Module &Code, llvm::ArrayRef<uint64_t> Objects);

/// The TBAA type of all accesses to checked memory.
inline constexpr llvm::StringLiteral CheckedMemoryType = "checked memory";

/// Attributes of a runtime function that may make objects, of one that frees
/// just its last operand, and of one that may make, free or resize any.
inline constexpr llvm::StringLiteral AllocatesNote = "floey-allocates",
                                     DeallocatesNote = "floey-deallocates",
                                     FreesNote = "floey-frees";

} // namespace floey

#endif
