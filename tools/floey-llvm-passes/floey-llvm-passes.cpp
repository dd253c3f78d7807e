// Runs the LLVMPasses library on a file of LLVM IR, for its tests.

#include "floey/LLVMPasses/LLVMPasses.h"

#include "llvm/Config/llvm-config.h"
#include "llvm/IR/Verifier.h"
#include "llvm/IRReader/IRReader.h"
#include "llvm/MC/TargetRegistry.h"
#include "llvm/Support/CommandLine.h"
#include "llvm/Support/SourceMgr.h"
#include "llvm/Support/TargetSelect.h"

using namespace llvm;

/// Always x86-64, so that a test means the same on every host.
static std::unique_ptr<TargetMachine> targetX86(Module &Code) {
  LLVMInitializeX86TargetInfo();
  LLVMInitializeX86Target();
  LLVMInitializeX86TargetMC();
  LLVMInitializeX86AsmPrinter();
#if LLVM_VERSION_MAJOR >= 21
  Triple Name("x86_64-unknown-linux-gnu");
#else
  StringRef Name = "x86_64-unknown-linux-gnu";
#endif
  std::string Unused;
  std::unique_ptr<TargetMachine> Machine(
      TargetRegistry::lookupTarget(Name, Unused)
          ->createTargetMachine(Name, "x86-64", "", {}, Reloc::PIC_));
  Code.setTargetTriple(Name);
  Code.setDataLayout(Machine->createDataLayout());
  return Machine;
}

int main(int Count, char **Words) {
  cl::OptionCategory Own("Options");
  cl::opt<std::string> Input(cl::Positional, cl::desc("FILE.ll"), cl::init("-"),
                             cl::cat(Own));
  cl::opt<std::string> Passes(
      "passes", cl::desc("Run these, in place of floey-cc's pipeline"),
      cl::cat(Own));
  cl::opt<bool> Stock("stock", cl::desc("Leave out Floey's passes and tuning"),
                      cl::cat(Own));
  cl::opt<bool> Assembly("S", cl::desc("Print assembly, not LLVM IR"),
                         cl::cat(Own));
  cl::HideUnrelatedOptions(Own);
  cl::ParseCommandLineOptions(Count, Words);

  LLVMContext Context;
  SMDiagnostic Problem;
  std::unique_ptr<Module> Code = parseIRFile(Input, Problem, Context);
  if (!Code)
    Problem.print("floey-llvm-passes", errs());
  if (!Code || verifyModule(*Code, &errs()))
    return 1;

  std::unique_ptr<TargetMachine> Machine = targetX86(*Code);
  floey::LLVMOptions Options = {.Stock = Stock};
  if (Passes.getNumOccurrences() != 0)
    Options.Pipeline = Passes;
  ExitOnError Check("floey-llvm-passes: error: ");
  Check(floey::runLLVMPasses(*Code, *Machine, Options));
  if (verifyModule(*Code, &errs()))
    return 1;
  Check(floey::writeCode(*Code, *Machine, Options,
                         Assembly ? floey::CodeKind::Assembly
                                  : floey::CodeKind::LLVMText,
                         outs()));
}
