// Ties LLVM's instructions to the source, for debuggers and for remarks.

#ifndef FLOEY_LIB_CODEGEN_DEBUGINFO_H
#define FLOEY_LIB_CODEGEN_DEBUGINFO_H

#include "DebugTypes.h"

#include "floey/Basic/SourceManager.h"
#include "floey/CodeGen/CodeGen.h"

#include "llvm/ADT/StringMap.h"
#include "llvm/IR/DIBuilder.h"
#include "llvm/IR/IRBuilder.h"

#include <deque>
#include <map>

namespace floey {

/// Without CodeGenOptions::DebugInfo, it tracks positions and writes no DWARF.
class DebugInfo {
  struct Binding;

public:
  /// The variables in sight. Each binding opens a scope.
  struct Scope {
    llvm::DIScope *Node = nullptr;
    const Binding *Last = nullptr;
    /// Of the last label on the way here.
    SourceLoc LabelLoc;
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
  /// Likewise for a local array.
  Scope bind(llvm::IRBuilder<> &B, Scope In, const Array &A,
             llvm::Value *Elements, llvm::ArrayRef<llvm::Value *> Dimensions);
  /// What \p Label sees of \p In, the scope of the block that dominates it.
  Scope enterLabel(Scope In, const Block &Label);
  /// \p Defined points to the elements, or has them after \p Offset bytes.
  void describeTopLevel(const Array &A, llvm::GlobalVariable &Defined,
                        uint64_t Offset);

  void finish();

private:
  struct Shown {
    llvm::StringRef Name;
    SourceLoc Loc;
    llvm::DIType *Type;
    llvm::Value *Value;
    /// Value is the address of what is shown.
    bool IsIndirect = false;
    /// Where the frame has a copy of Value.
    llvm::Value *Slot = nullptr;
  };
  struct Binding {
    Shown What;
    /// Where it starts to hold, and the scope until there.
    SourceLoc From;
    Scope Before;
    /// The next variable in sight. Several may share a lexical block.
    const Binding *Outer;
    llvm::DILexicalBlock *Block;
    unsigned NumInSight;
  };

  llvm::DIFile *fileOf(llvm::StringRef Name);

  // DebugVariables.cpp
  void declare(llvm::IRBuilder<> &B, llvm::DIScope *In, Shown &What,
               unsigned Parameter = 0);
  Scope show(llvm::IRBuilder<> &B, Scope In, const Shown &What);
  Scope hide(llvm::IRBuilder<> &B, Scope In, llvm::StringRef Name);
  llvm::DILexicalBlock *newBlock(llvm::DIScope *In, SourceLoc Loc);
  Scope add(llvm::IRBuilder<> &B, const Binding *Outer,
            llvm::DILexicalBlock *Block, Shown What, Scope Before);

  const Module &M;
  const SourceManager &Sources;
  llvm::Module &Out;
  llvm::DIBuilder Builder;
  bool WritesDwarf, IsOptimized, KeepsOrigins;
  std::string Directory, Script;
  llvm::DICompileUnit *Unit = nullptr;
  llvm::StringMap<llvm::DIFile *> Files;
  DebugTypes Types;
  std::deque<Binding> Bindings;
  std::map<std::tuple<llvm::StringRef, unsigned, unsigned>, SourceLoc> Origins;
};

} // namespace floey

#endif
