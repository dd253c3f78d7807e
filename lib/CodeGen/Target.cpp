#include "Target.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Config/llvm-config.h"
#include "llvm/MC/MCSubtargetInfo.h"
#include "llvm/MC/TargetRegistry.h"
#include "llvm/Support/TargetSelect.h"
#include "llvm/TargetParser/AArch64TargetParser.h"
#include "llvm/TargetParser/Host.h"
#include "llvm/TargetParser/SubtargetFeature.h"
#include "llvm/TargetParser/X86TargetParser.h"

using namespace floey;
using llvm::Expected;
using llvm::StringRef;
using llvm::Triple;

namespace {
struct Processor {
  std::string Name, Features;
};
} // namespace

static void setUpLLVM() {
  [[maybe_unused]] static const bool Done = [] {
    LLVMInitializeX86TargetInfo();
    LLVMInitializeX86Target();
    LLVMInitializeX86TargetMC();
    LLVMInitializeX86AsmPrinter();
    LLVMInitializeX86AsmParser();
    LLVMInitializeAArch64TargetInfo();
    LLVMInitializeAArch64Target();
    LLVMInitializeAArch64TargetMC();
    LLVMInitializeAArch64AsmPrinter();
    LLVMInitializeAArch64AsmParser();
    return true;
  }();
}

/// LLVM 21 and later take a triple where earlier ones take its text.
static auto asArgument(const Triple &Target) {
#if LLVM_VERSION_MAJOR >= 21
  return Target;
#else
  return Target.str();
#endif
}

static Expected<Triple> findTriple(StringRef Text) {
  Triple Target(Triple::normalize(Text.empty() ? llvm::sys::getProcessTriple()
                                               : Text.str()));
  bool HasArchitecture =
      Target.getArch() == Triple::x86_64 || Target.getArch() == Triple::aarch64;
  if (!HasArchitecture || !Target.isOSLinux() || Target.isX32())
    return llvm::createStringError(
        "unsupported target '" + (Text.empty() ? Target.str() : Text.str()) +
        "': the targets are x86_64-linux-gnu and aarch64-linux-gnu");
  return Target;
}

static Expected<Processor> hostProcessor(const Triple &Target) {
  if (Triple(llvm::sys::getProcessTriple()).getArch() != Target.getArch())
    return llvm::createStringError(
        "-march=native cannot be used for another machine's architecture");
  llvm::SubtargetFeatures Features;
  for (const auto &Feature : llvm::sys::getHostCPUFeatures())
    Features.AddFeature(Feature.first(), Feature.second);
  return Processor{llvm::sys::getHostCPUName().str(), Features.getString()};
}

/// An architecture or a processor, then any extensions: `armv8.2-a+sve`.
static std::optional<Processor> armProcessor(StringRef Text) {
  llvm::SmallVector<StringRef> Parts;
  Text.split(Parts, '+');
  llvm::AArch64::ExtensionSet Extensions;
  std::string Name = "generic";
  if (auto Known = llvm::AArch64::parseCpu(Parts[0])) {
    Name = Known->Name.str();
    Extensions.addCPUDefaults(*Known);
  } else if (const auto *Architecture = llvm::AArch64::parseArch(Parts[0])) {
    Extensions.addArchDefaults(*Architecture);
  } else {
    return std::nullopt;
  }
  for (StringRef Extension : llvm::drop_begin(Parts))
    if (!Extensions.parseModifier(Extension))
      return std::nullopt;
  std::vector<StringRef> Features;
  Extensions.toLLVMFeatureList(Features);
  return Processor{Name, llvm::join(Features, ",")};
}

static Expected<Processor> findProcessor(const Triple &Target, StringRef Name) {
  if (Name == "native")
    return hostProcessor(Target);
  if (Name.empty())
    return Target.isX86() ? Processor{"x86-64", ""}
                          : Processor{"generic", "+neon"};
  if (Target.isX86()) {
    if (llvm::X86::parseArchX86(Name, /*Only64Bit=*/true) != llvm::X86::CK_None)
      return Processor{Name.str(), ""};
  } else if (std::optional<Processor> Found = armProcessor(Name)) {
    return *Found;
  }
  return llvm::createStringError("unknown processor '" + Name + "' for " +
                                 Target.getArchName());
}

Expected<std::unique_ptr<llvm::TargetMachine>>
floey::createMachine(const CodeGenOptions &Options) {
  Expected<Triple> Target = findTriple(Options.Triple);
  if (!Target)
    return Target.takeError();
  Expected<Processor> Chosen = findProcessor(*Target, Options.Processor);
  if (!Chosen)
    return Chosen.takeError();

  setUpLLVM();
  std::string Problem;
  const llvm::Target *Backend =
      llvm::TargetRegistry::lookupTarget(asArgument(*Target), Problem);
  if (!Backend)
    return llvm::createStringError(Problem);

  llvm::TargetOptions Settings;
  Settings.AllowFPOpFusion = llvm::FPOpFusion::Strict;
  Settings.UseInitArray = true;
  Settings.MCOptions.AsmVerbose = true;
  auto Level = Options.Level == 0   ? llvm::CodeGenOptLevel::None
               : Options.Level == 1 ? llvm::CodeGenOptLevel::Less
                                    : llvm::CodeGenOptLevel::Aggressive;
  std::unique_ptr<llvm::TargetMachine> Machine(Backend->createTargetMachine(
      asArgument(*Target), Chosen->Name, Chosen->Features, Settings,
      llvm::Reloc::PIC_, std::nullopt, Level));
  // One instruction selector for every level, so one lowering of tail calls.
  Machine->setGlobalISel(false);
  return Machine;
}

llvm::Error floey::checkTarget(const CodeGenOptions &Options) {
  Expected<Triple> Target = findTriple(Options.Triple);
  if (!Target)
    return Target.takeError();
  return findProcessor(*Target, Options.Processor).takeError();
}

VectorRegisters floey::vectorRegistersOf(const CodeGenOptions &Options) {
  auto Machine = llvm::expectedToOptional(createMachine(Options));
  if (!Machine)
    return {};
  if (!(*Machine)->getTargetTriple().isX86())
    return {.Count = 32};
  auto Has = [&](StringRef Features) {
    return (*Machine)->getMCSubtargetInfo()->checkFeatures(Features);
  };
  if (Has("+avx512f"))
    return {Has("+prefer-256-bit") ? 32U : 64U, 32};
  return {Has("+avx") ? 32U : 16U};
}

void floey::describeTarget(llvm::Module &Out,
                           const llvm::TargetMachine &Machine,
                           const CodeGenOptions &Options) {
  Out.setTargetTriple(asArgument(Machine.getTargetTriple()));
  Out.setDataLayout(Machine.createDataLayout());
  Out.setPICLevel(llvm::PICLevel::BigPIC);
  // Both ABIs let backtraces, profilers and cancellation walk every frame.
  Out.setUwtable(llvm::UWTableKind::Async);
  if (!Options.Shared)
    Out.setPIELevel(llvm::PIELevel::Large);
}

void floey::addTargetAttributes(llvm::Module &Out,
                                const llvm::TargetMachine &Machine,
                                const CodeGenOptions &Options) {
  llvm::AttrBuilder Attributes(Out.getContext());
  Attributes.addAttribute("probe-stack", "inline-asm");
  Attributes.addUWTableAttr(llvm::UWTableKind::Async);
  // Without one, gdb steps into a function before its arguments are in place.
  if (Options.DebugInfo && Options.Level == 0)
    Attributes.addAttribute("frame-pointer", "all");
  // Without -march, the IR names no processor and so suits either target.
  if (!Options.Processor.empty()) {
    Attributes.addAttribute("target-cpu", Machine.getTargetCPU());
    if (!Machine.getTargetFeatureString().empty())
      Attributes.addAttribute("target-features",
                              Machine.getTargetFeatureString());
  }
  // Left alone, the baseline of x86-64 is tuned for a processor of 2011.
  if (Options.Processor.empty())
    Attributes.addAttribute("tune-cpu", "generic");
  for (llvm::Function &F : Out)
    if (!F.isDeclaration())
      F.addFnAttrs(Attributes);
}
