#include "Passes.h"
#include "Tuning.h"

#include "llvm/Analysis/TargetLibraryInfo.h"
#include "llvm/Bitcode/BitcodeWriter.h"
#include "llvm/IR/LegacyPassManager.h"

using namespace floey;

llvm::Error floey::writeCode(llvm::Module &Code, llvm::TargetMachine &Machine,
                             const LLVMOptions &Options, CodeKind Kind,
                             llvm::raw_pwrite_stream &Out) {
  if (Kind == CodeKind::LLVMText) {
    Code.print(Out, nullptr);
    return llvm::Error::success();
  }
  if (Kind == CodeKind::LLVMBitcode) {
    llvm::WriteBitcodeToFile(Code, Out);
    return llvm::Error::success();
  }
  lowerRounding(Code, Machine);
  tune(Code, Machine, Options);
  llvm::legacy::PassManager Passes;
  Passes.add(new llvm::TargetLibraryInfoWrapperPass(Machine.getTargetTriple()));
  auto FileType = Kind == CodeKind::Assembly
                      ? llvm::CodeGenFileType::AssemblyFile
                      : llvm::CodeGenFileType::ObjectFile;
  if (Machine.addPassesToEmitFile(Passes, Out, nullptr, FileType))
    return llvm::createStringError("LLVM cannot write this kind of file");
  Passes.run(Code);
  return llvm::Error::success();
}
