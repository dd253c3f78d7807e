// Each block of LLVM IR adds its length to the counter of the innermost loop
// that is running, in its own function or in a caller. Unlike samples, counts
// need no other tool, and are the same in every run.

#include "Profile.h"

#include "Builder.h"
#include "floey/CodeGen/LLVMModule.h"
#include "floey/Driver/Link.h"
#include "floey/Pipeline/Pipeline.h"

#include "llvm/ADT/MapVector.h"
#include "llvm/Analysis/LoopInfo.h"
#include "llvm/IR/DebugInfoMetadata.h"
#include "llvm/IR/Dominators.h"
#include "llvm/IR/IRBuilder.h"
#include "llvm/Support/Endian.h"
#include "llvm/Transforms/Utils/ModuleUtils.h"

using namespace llvm;

namespace floey::compare {
namespace {

class Instrumenter {
public:
  Instrumenter(const LLVMModule &Made, LoopLedger &Ledger)
      : Code(*Made.Code), Locate(Made.Locate), Ledger(Ledger),
        B(Code.getContext()),
        Running(addGlobal(B.getPtrTy(), counterOf(nullptr))) {}

  /// The program will write its counters to \p Path as it ends.
  void instrument(StringRef Path);
  Error readCounters(StringRef Bytes) const;

private:
  GlobalVariable *addGlobal(Type *Of, llvm::Constant *Start);
  GlobalVariable *counterOf(LoopReport *Loop);
  LoopReport *sourceOf(const Loop *L);
  void instrument(llvm::Function &F);
  Value *callLibrary(StringRef Name, Type *Result, ArrayRef<Value *> Args);

  llvm::Module &Code;
  const SourceLocator &Locate;
  LoopLedger &Ledger;
  IRBuilder<> B;
  /// That of null is for the work outside all loops.
  MapVector<LoopReport *, GlobalVariable *> Counters;
  /// Holds the counter of a call's block, for the callee.
  GlobalVariable *Running;
};

} // namespace

GlobalVariable *Instrumenter::addGlobal(Type *Of, llvm::Constant *Start) {
  return new GlobalVariable(Code, Of, false, GlobalValue::PrivateLinkage,
                            Start);
}

GlobalVariable *Instrumenter::counterOf(LoopReport *Loop) {
  GlobalVariable *&Counter = Counters[Loop];
  if (!Counter)
    Counter = addGlobal(B.getInt64Ty(), B.getInt64(0));
  return Counter;
}

/// The innermost loop of the source at or around \p L.
LoopReport *Instrumenter::sourceOf(const Loop *L) {
  for (; L; L = L->getParentLoop())
    if (const DebugLoc At = L->getLoopID() ? L->getStartLoc() : DebugLoc())
      if (LoopReport *Found =
              Ledger.find(Locate(At->getFilename(), At.getLine(), At.getCol())))
        return Found;
  return nullptr;
}

void Instrumenter::instrument(llvm::Function &F) {
  const DominatorTree Dominators(F);
  const LoopInfo Loops(Dominators);
  const DISubprogram *Described = F.getSubprogram();
  LoopReport *Recursion =
      Described ? Ledger.findRecursion(Described->getName()) : nullptr;
  Value *Outside = Recursion ? counterOf(Recursion) : nullptr;
  for (BasicBlock &Block : F) {
    SmallVector<Instruction *> Calls;
    for (Instruction &I : Block)
      if (isa<CallBase>(I))
        Calls.push_back(&I);
    const size_t Length = Block.size();
    B.SetInsertPoint(Block.getFirstInsertionPt());
    if (!Outside)
      Outside = B.CreateLoad(B.getPtrTy(), Running);
    LoopReport *Own = sourceOf(Loops.getLoopFor(&Block));
    Value *Counter = Own ? counterOf(Own) : Outside;
    Value *Before = B.CreateLoad(B.getInt64Ty(), Counter);
    B.CreateStore(B.CreateAdd(Before, B.getInt64(Length)), Counter);
    for (Instruction *Call : Calls) {
      B.SetInsertPoint(Call);
      B.CreateStore(Counter, Running);
    }
  }
}

Value *Instrumenter::callLibrary(StringRef Name, Type *Result,
                                 ArrayRef<Value *> Args) {
  // The program may have a function of its own under that name.
  if (GlobalValue *Own = Code.getNamedValue(Name); Own && !Own->isDeclaration())
    Own->setName(Name + ".own");
  SmallVector<Type *> Params;
  for (const Value *Arg : Args)
    Params.push_back(Arg->getType());
  return B.CreateCall(
      Code.getOrInsertFunction(Name, FunctionType::get(Result, Params, false)),
      Args);
}

void Instrumenter::instrument(StringRef Path) {
  for (llvm::Function &F : Code)
    if (!F.isDeclaration())
      instrument(F);

  llvm::Function *Write = llvm::Function::Create(
      FunctionType::get(B.getVoidTy(), false), GlobalValue::PrivateLinkage,
      "floey.profile", Code);
  B.SetInsertPoint(BasicBlock::Create(Code.getContext(), "", Write));
  B.SetCurrentDebugLocation({});
  Value *File =
      callLibrary("fopen", B.getPtrTy(),
                  {B.CreateGlobalString(Path), B.CreateGlobalString("w")});
  for (GlobalVariable *Counter : make_second_range(Counters))
    callLibrary("fwrite", B.getInt64Ty(),
                {Counter, B.getInt64(sizeof(uint64_t)), B.getInt64(1), File});
  callLibrary("fclose", B.getInt32Ty(), File);
  B.CreateRetVoid();
  appendToGlobalDtors(Code, Write, /*Priority=*/UINT16_MAX);
}

Error Instrumenter::readCounters(StringRef Bytes) const {
  if (Bytes.size() != Counters.size() * sizeof(uint64_t))
    return createStringError("the build that counts did not run to its end");
  auto Count = [&](size_t Index) {
    return static_cast<double>(
        support::endian::read64le(Bytes.data() + Index * sizeof(uint64_t)));
  };
  double Total = 0;
  for (size_t Index = 0; Index < Counters.size(); ++Index)
    Total += Count(Index);
  Ledger.clearShares();
  for (const auto &[Index, Entry] : enumerate(Counters))
    if (Entry.first && Total > 0)
      Entry.first->Share = Count(Index) / Total;
  return Error::success();
}

Error profileLoops(const Module &Source, const SourceManager &Sources,
                   const Options &Settings, Command Run, LoopLedger &Ledger) {
  const std::unique_ptr<Module> M = Source.clone();
  if (Error E = lower(*M, {.Level = 0}))
    return E;
  // With a handler for remarks, the code keeps its positions.
  Expected<LLVMModule> Made = emitLLVM(
      *M, Sources, {.Level = 0, .OnLLVMRemark = [](const Remark &) {}});
  if (!Made)
    return Made.takeError();
  Expected<TemporaryFile> Counts = TemporaryFile::create("counts");
  if (!Counts)
    return Counts.takeError();
  Instrumenter Counting(*Made, Ledger);
  Counting.instrument(Counts->path());

  const LLVMOptions Passes = {.Level = 0};
  SmallString<0> Object;
  raw_svector_ostream Out(Object);
  if (Error E = runLLVMPasses(*Made->Code, *Made->Machine, Passes))
    return E;
  if (Error E =
          writeCode(*Made->Code, *Made->Machine, Passes, CodeKind::Object, Out))
    return E;
  Expected<std::string> Linked =
      link(std::string(Object), {.Arguments = Settings.LinkArguments});
  if (!Linked)
    return Linked.takeError();
  Expected<Executable> Built = install(Way::Unoptimized, *Linked, {}, 0);
  if (!Built)
    return Built.takeError();

  // Counting takes time of its own.
  constexpr unsigned Slowdown = 4;
  Run.Program = Built->File.path();
  Run.TimeLimit = SaturatingMultiply(Run.TimeLimit, Slowdown);
  if (Error E = runCommand(Run).takeError())
    return E;
  Expected<std::string> Bytes = readFile(Counts->path());
  return Bytes ? Counting.readCounters(*Bytes) : Bytes.takeError();
}

} // namespace floey::compare
