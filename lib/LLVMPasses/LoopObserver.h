// Says what LLVM does to the source's loops, where LLVM itself is silent: its
// unswitching makes no remarks, and those of its LICM name no loop.

#ifndef FLOEY_LIB_LLVMPASSES_LOOPOBSERVER_H
#define FLOEY_LIB_LLVMPASSES_LOOPOBSERVER_H

#include "floey/Basic/Remark.h"

#include <map>
#include <vector>

namespace llvm {
class BasicBlock;
class DILocation;
class Function;
class Instruction;
class Loop;
class Module;
class PassInstrumentationCallbacks;
class Value;
} // namespace llvm

namespace floey {

/// A loop is known by the location in the !llvm.loop of its back edges.
class LoopObserver {
public:
  using Locator = std::function<SourceLoc(const llvm::DILocation &)>;

  LoopObserver(Locator Locate, RemarkHandler Handler)
      : Locate(std::move(Locate)), Handler(std::move(Handler)) {}

  /// Makes a `simple-loop-unswitch` remark for each test that leaves a loop.
  /// The observer must outlive the passes.
  void attach(llvm::PassInstrumentationCallbacks &Callbacks);
  /// The loop that the running pass works on, if it is a loop pass.
  SourceLoc currentLoop() const { return Current; }
  /// Makes a `loops` remark for each loop of \p M, and so for each copy.
  void reportLoops(llvm::Module &M) const;

private:
  /// The condition is only compared: unswitching may have freed it.
  struct Test {
    const llvm::Value *Condition;
    SourceLoc Loc;
  };

  SourceLoc loopClosedBy(const llvm::Instruction &Jump) const;
  SourceLoc locate(const llvm::Loop &L) const;
  void rememberBackEdges(const llvm::Function &F);
  void rememberTests(const llvm::Loop &L);
  void reportUnswitchedTests() const;
  SourceLoc placeOfTest(const llvm::Value &Condition) const;

  Locator Locate;
  RemarkHandler Handler;
  SourceLoc Current;
  /// The loops that vectorizing and unrolling add have new notes, but their
  /// back edges stand where the original's did.
  std::map<const llvm::DILocation *, SourceLoc> BackEdges;
  /// Of the loop that is being unswitched, as it was before.
  const llvm::BasicBlock *Preheader = nullptr;
  std::vector<Test> Tests;
};

} // namespace floey

#endif
