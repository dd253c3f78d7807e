// Runs LLVM's optimizer, with Floey's passes in it, and LLVM's code generator.

#ifndef FLOEY_LLVMPASSES_LLVMPASSES_H
#define FLOEY_LLVMPASSES_LLVMPASSES_H

#include "floey/Basic/Remark.h"
#include "floey/LLVMPasses/CodeKind.h"

#include "llvm/IR/Module.h"
#include "llvm/Support/Error.h"
#include "llvm/Target/TargetMachine.h"

#include <functional>
#include <optional>
#include <string>

namespace floey {

/// Marks the copy of a loop that runs only when an index may be out of range.
/// LLVM neither unrolls nor vectorizes a loop with this note.
inline constexpr llvm::StringLiteral FallbackNote =
    "llvm.loop.disable_nonforced";

/// The kind of metadata that gives the range of a phi, as `!range` does a
/// load's.
inline constexpr llvm::StringLiteral RangeNote = "floey.range";

/// Finds the place in the source that a debug location stands for.
using SourceLocator = std::function<SourceLoc(llvm::StringRef File,
                                              unsigned Line, unsigned Column)>;

struct LLVMOptions {
  /// 0 runs no pass, 1 LLVM's -O1, and anything higher its -O3.
  unsigned Level = 2;
  /// The passes as `opt -passes=` spells them, in place of those that Level
  /// chooses. Floey's own may be among them. An empty string runs none.
  std::optional<std::string> Pipeline;
  /// Adds none of Floey's passes and leaves LLVM's tuning alone. The guards
  /// against LLVM's faults stay.
  bool Stock = false;

  /// Hears from LLVM's passes, under their own names (`licm`). It needs Locate.
  RemarkHandler OnRemark;
  SourceLocator Locate;
};

/// Every module goes through this before writeCode(), even at level 0. Fails on
/// a malformed pipeline. Both functions set options that LLVM keeps for the
/// whole process, so only one thread may use them at a time.
llvm::Error runLLVMPasses(llvm::Module &Code, llvm::TargetMachine &Machine,
                          const LLVMOptions &Options);

llvm::Error writeCode(llvm::Module &Code, llvm::TargetMachine &Machine,
                      const LLVMOptions &Options, CodeKind Kind,
                      llvm::raw_pwrite_stream &Out);

} // namespace floey

#endif
