// The back end, as the tools see it: from a module to LLVM IR or machine code.

#ifndef FLOEY_CODEGEN_CODEGEN_H
#define FLOEY_CODEGEN_CODEGEN_H

#include "floey/Basic/Remark.h"
#include "floey/Basic/VectorRegisters.h"
#include "floey/IR/Module.h"
#include "floey/LLVMPasses/CodeKind.h"

#include "llvm/Support/Error.h"
#include "llvm/Support/raw_ostream.h"

namespace floey {

class SourceManager;

struct CodeGenOptions {
  CodeKind Kind = CodeKind::Object;
  /// Empty for the host.
  std::string Triple;
  /// What -march= names: `native`, a processor, or an architecture such as
  /// `x86-64-v3` or `armv8.2-a`. Empty for the target's baseline.
  std::string Processor;

  /// Of Lowering and of LLVM's code generator, and of LLVM's passes unless
  /// Pipeline is set. 0 optimizes nothing.
  unsigned Level = 2;
  /// LLVM's passes as `opt -passes=` spells them, in place of those that Level
  /// chooses. An empty string runs none.
  std::optional<std::string> Pipeline;
  /// See LLVMOptions::Stock.
  bool StockLLVM = false;

  bool DebugInfo = false;
  /// The pretty-printers that the debug information asks gdb to load, if any.
  std::string GdbScript;
  /// Code for a shared library. Otherwise it suits any executable, position
  /// independent or not.
  bool Shared = false;
  /// Defines C's `main`, if the module has a main function.
  bool DefineMain = true;

  /// The program reports its allocations, reuses and peak when it ends.
  bool CountAllocations = false;
  /// The program fails on a leak, a double release or a use after release.
  bool CheckAllocations = false;

  /// Hears from Lowering: `bounds`, `narrow`, `reuse` and the like.
  RemarkHandler OnRemark;
  /// Hears from LLVM's passes, under their own names (`licm`), at the positions
  /// of the Floey source. Setting it does not change the code.
  RemarkHandler OnLLVMRemark;
  /// Where to write the time of each stage.
  llvm::raw_ostream *Timing = nullptr;
};

/// Fails, with a message for the user, on a target or processor that the back
/// end does not have.
llvm::Error checkTarget(const CodeGenOptions &Options);
/// Those that LLVM's vectorizer uses on the target.
VectorRegisters vectorRegistersOf(const CodeGenOptions &Options);

} // namespace floey

#endif
