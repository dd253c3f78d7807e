// Ties LLVM's instructions to the source, for debuggers and for remarks.

#ifndef FLOEY_LIB_CODEGEN_DEBUGINFO_H
#define FLOEY_LIB_CODEGEN_DEBUGINFO_H

#include "floey/Basic/SourceManager.h"
#include "floey/CodeGen/CodeGen.h"

#include "llvm/ADT/StringMap.h"
#include "llvm/IR/DIBuilder.h"
#include "llvm/IR/IRBuilder.h"

#include <map>

namespace floey {

/// Without CodeGenOptions::DebugInfo, it tracks positions and writes no DWARF.
class DebugInfo {
public:
  /// The variables in sight: each binding opens a scope, as it hides others.
  struct Scope {
    llvm::DIScope *Node = nullptr;
    unsigned Depth = 0;
  };

  DebugInfo(const Module &M, const SourceManager &Sources, llvm::Module &Out,
            const CodeGenOptions &Options);

  Scope describe(const Function &F, llvm::Function &Code);
  /// Describes \p Code, which only calls \p F, and gives its one position.
  llvm::DILocation *describeWrapper(const Function &F, llvm::Function &Code);
  llvm::DILocation *locate(Scope In, SourceLoc Loc);
  SourceLoc originOf(llvm::StringRef File, unsigned Line,
                     unsigned Column) const;

  /// Shows \p V as the variable \p Var from the builder's place on, and gives
  /// the scope of what follows. \p Parameter counts from 1, or is 0.
  Scope bind(llvm::IRBuilder<> &B, Scope In, const Variable &Var,
             llvm::Value *V, unsigned Parameter);

  void finish() { Builder.finalize(); }

private:
  llvm::DIFile *fileOf(llvm::StringRef Name);
  /// Null for a type that a debugger is not shown.
  llvm::DIType *typeOf(TypeId Type);
  llvm::DIType *makeType(TypeId Type);

  const Module &M;
  const SourceManager &Sources;
  llvm::DIBuilder Builder;
  bool WritesDwarf, IsOptimized, KeepsOrigins;
  std::string Directory;
  llvm::DICompileUnit *Unit = nullptr;
  llvm::StringMap<llvm::DIFile *> Files;
  llvm::DenseMap<TypeId, llvm::DIType *> Types;
  std::map<std::tuple<llvm::StringRef, unsigned, unsigned>, SourceLoc> Origins;
};

} // namespace floey

#endif
