#include "floey/CodeGen/LLVMModule.h"

#include "ModuleContext.h"
#include "Target.h"

#include "floey/Analysis/PlacedObjects.h"
#include "floey/LLVMPasses/CheckedMemory.h"

#include "llvm/IR/Verifier.h"

using namespace floey;

static void emitModule(const Module &M, const SourceManager &Sources,
                       const CodeGenOptions &Options, DebugInfo *Debug,
                       llvm::Module &Out) {
  CallGraph Calls(M);
  StackUse Stack(M, Calls);
  DataEmitter Data(M, Out,
                   {Options.CountAllocations, Options.CheckAllocations});
  RuntimeCalls Runtime(Out, Sources);
  ArrayStorage Arrays(M, Data, Runtime, Out);
  std::vector<Signature> Signatures =
      declareFunctions(M, Calls, Stack, Data, Out);
  ModuleContext Context{M,    Calls,   Stack,  Options,    Out,
                        Data, Runtime, Arrays, Signatures, Debug};

  // The exports come first, so that nothing else takes their names.
  for (auto [Id, F] : M.Functions.entries())
    if (F.Link == Linkage::Export)
      emitExport(Context, Id);
  for (FunctionId Id : M.Functions.ids())
    if (Signatures[Id].Code)
      emitFunction(Context, Id);
  if (M.Main != NoId && Options.DefineMain)
    emitMain(Context);
  Arrays.finish();
  notePlacedObjects(Out, findPlacedObjects(M));
  if (M.IsRecoverable)
    emitRecovery(Context);
  if (!Debug)
    return;
  for (auto [Id, Defined] : Arrays.topLevelInUse())
    Debug->describeTopLevel(M.Arrays[Id], *Defined, Arrays.prefixSize(Id));
  Debug->finish();
}

static llvm::Error verify(const llvm::Module &Code) {
  std::string Problems;
  llvm::raw_string_ostream Stream(Problems);
  if (llvm::verifyModule(Code, &Stream))
    return llvm::createStringError(
        "internal error: the back end made invalid LLVM IR: " + Problems);
  return llvm::Error::success();
}

llvm::Expected<LLVMModule> floey::emitLLVM(const Module &M,
                                           const SourceManager &Sources,
                                           const CodeGenOptions &Options) {
  assert(M.HasCounts && "the module is not lowered");
  LLVMModule Made;
  if (llvm::Error E = createMachine(Options).moveInto(Made.Machine))
    return E;
  Made.Context = std::make_unique<llvm::LLVMContext>();
  Made.Context->setDiscardValueNames(Options.Kind != CodeKind::LLVMText &&
                                     !Options.OnLLVMRemark);
  Made.Code = std::make_unique<llvm::Module>(
      Sources.files().empty() ? "floey" : Sources.files().front().Name,
      *Made.Context);
  describeTarget(*Made.Code, *Made.Machine, Options);
  std::shared_ptr<DebugInfo> Debug;
  if (Options.DebugInfo || Options.OnLLVMRemark) {
    Debug = std::make_shared<DebugInfo>(M, Sources, *Made.Code, Options);
    Made.Locate = std::bind_front(&DebugInfo::originOf, Debug);
  }
  emitModule(M, Sources, Options, Debug.get(), *Made.Code);
  addTargetAttributes(*Made.Code, *Made.Machine, Options);
  if (llvm::Error E = verify(*Made.Code))
    return E;
  return Made;
}
