#include "LinkerArguments.h"

#include "SystemLibraries.h"
#include "floey/Tool/Files.h"

#include "llvm/Object/ObjectFile.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"
#include "llvm/TargetParser/Triple.h"

using namespace llvm;

namespace floey {

std::vector<std::string> linkerOptionValues(ArrayRef<std::string> Arguments,
                                            StringRef Name) {
  std::vector<std::string> Values;
  for (size_t I = 0; I < Arguments.size(); ++I) {
    StringRef Rest = Arguments[I];
    if (!(Rest.consume_front("--") || Rest.consume_front("-")) ||
        !Rest.consume_front(Name))
      continue;
    if (Rest.consume_front("="))
      Values.push_back(Rest.str());
    else if (Rest.empty() && I + 1 < Arguments.size())
      Values.push_back(Arguments[++I]);
  }
  return Values;
}

std::vector<std::string> indirectInputs(ArrayRef<std::string> Arguments) {
  std::vector<std::string> Inputs;
  for (StringRef Name : {"T", "script", "version-script", "dynamic-list"})
    append_range(Inputs, linkerOptionValues(Arguments, Name));
  for (StringRef Folder : Arguments) {
    if (!Folder.consume_front("-L"))
      continue;
    for (StringRef Name : Arguments) {
      if (Name.consume_front("-l:"))
        Inputs.push_back((Folder + "/" + Name).str());
      else if (Name.consume_front("-l"))
        for (StringRef Extension : {".a", ".so"})
          Inputs.push_back((Folder + "/lib" + Name + Extension).str());
    }
  }
  return Inputs;
}

std::vector<std::string> sideFileOptions(ArrayRef<std::string> Arguments,
                                         StringRef Output) {
  // Nothing can stand beside a stream or a device.
  if (isStandardOutput(Output) ||
      (sys::fs::exists(Output) && !sys::fs::is_regular_file(Output)))
    Output = "a.out";
  std::vector<std::string> Options;
  if (is_contained(Arguments, "--time-trace"))
    Options.push_back(("--time-trace=" + Output + ".time-trace").str());

  // These are GNU ld's rules for a map named by a pattern or by a folder.
  std::vector<std::string> Maps = linkerOptionValues(Arguments, "Map");
  StringRef Map = Maps.empty() ? StringRef() : Maps.back();
  if (auto [Before, After] = Map.split('%'); Before != Map)
    Options.push_back(
        ("-Map=" + Before + Output + (After.empty() ? ".map" : After)).str());
  else if (sys::fs::is_directory(Map))
    Options.push_back(
        ("-Map=" + Map + "/" + sys::path::filename(Output) + ".map").str());
  return Options;
}

Error checkArchitecture(StringRef Path, StringRef Triple) {
  Expected<const Platform &> Target = Platform::get(Triple);
  if (!Target)
    return Target.takeError();
  if (!sys::fs::is_regular_file(Path))
    return Error::success();
  // The linker judges whatever else this is.
  auto File = expectedToOptional(object::ObjectFile::createObjectFile(Path));
  if (!File || !File->getBinary()->isELF())
    return Error::success();
  StringRef Arch = llvm::Triple::getArchTypeName(File->getBinary()->getArch());
  if (Arch == Target->Arch)
    return Error::success();
  return createStringError("'" + Path + "' is for the architecture " + Arch +
                           ", but the target is " + Target->triple());
}

} // namespace floey
