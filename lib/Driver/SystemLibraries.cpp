#include "SystemLibraries.h"

#include "floey/Tool/Process.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/Process.h"
#include "llvm/Support/Program.h"
#include "llvm/Support/VersionTuple.h"
#include "llvm/TargetParser/Host.h"
#include "llvm/TargetParser/Triple.h"

using namespace llvm;
namespace fs = llvm::sys::fs;

namespace floey {

static constexpr Platform Platforms[] = {
    {"x86_64", "amd64", "elf_x86_64", "/lib64/ld-linux-x86-64.so.2"},
    {"aarch64", "arm64", "aarch64linux", "/lib/ld-linux-aarch64.so.1"},
};

static StringRef archOf(StringRef Name) {
  std::string Full = Name.empty() ? sys::getProcessTriple() : Name.str();
  return Triple::getArchTypeName(Triple(Triple::normalize(Full)).getArch());
}

Expected<const Platform &> Platform::get(StringRef Triple) {
  StringRef Wanted = archOf(Triple);
  for (const Platform &Known : Platforms)
    if (Known.Arch == Wanted)
      return Known;
  return createStringError("cannot link for '" + Wanted + "'");
}

bool Platform::isHost() const { return Arch == archOf(""); }

std::string Platform::packages() const {
  if (isHost())
    return "libc6-dev and gcc";
  return ("libc6-dev-" + DebianArch + "-cross and libgcc-12-dev-" + DebianArch +
          "-cross (or a later libgcc)")
      .str();
}

/// The folders in which distributions keep \p Target's libraries.
static std::vector<std::string> libraryFolders(const Platform &Target) {
  std::string Name = Target.triple();
  std::vector<std::string> Folders = {"/usr/lib/" + Name, "/lib/" + Name,
                                      "/usr/" + Name + "/lib"};
  if (Target.isHost())
    Folders.insert(Folders.end(), {"/usr/lib64", "/usr/lib", "/usr/local/lib"});
  erase_if(Folders, [](StringRef Path) { return !fs::is_directory(Path); });
  return Folders;
}

static std::vector<std::string> entriesOf(const Twine &Folder) {
  std::vector<std::string> Entries;
  std::error_code Failure;
  for (fs::directory_iterator It(Folder, Failure), End; !Failure && It != End;
       It.increment(Failure))
    Entries.push_back(It->path());
  return Entries;
}

/// The folder of the newest GCC for \p Target, whatever its vendor.
static std::string findGcc(const Platform &Target) {
  std::string Newest;
  VersionTuple NewestVersion;
  for (StringRef Root :
       {"/usr/lib/gcc", "/usr/lib/gcc-cross", "/usr/lib64/gcc"})
    for (const std::string &Vendor : entriesOf(Root)) {
      StringRef Name = sys::path::filename(Vendor);
      if (!Name.starts_with(Target.Arch) ||
          !(Name.ends_with("-linux") || Name.ends_with("-linux-gnu")))
        continue;
      for (const std::string &Folder : entriesOf(Vendor)) {
        VersionTuple Version;
        if (!Version.tryParse(sys::path::filename(Folder)) &&
            Version > NewestVersion && fs::exists(Folder + "/crtbeginS.o")) {
          Newest = Folder;
          NewestVersion = Version;
        }
      }
    }
  return Newest;
}

/// The folder of \p File, or nothing, according to the target's C compiler.
static std::string askCompiler(const Platform &Target, StringRef File) {
  ErrorOr<std::string> Compiler =
      sys::findProgramByName(Target.isHost() ? "cc" : Target.triple() + "-gcc");
  if (!Compiler)
    return "";
  Command Ask = {*Compiler, {*Compiler, "-print-file-name=" + File.str()}};
  std::string Path = expectedToOptional(commandOutput(Ask)).value_or("");
  return sys::path::parent_path(StringRef(Path).trim()).str();
}

Expected<SystemLibraries> SystemLibraries::find(const Platform &Target) {
  SystemLibraries Found;
  Found.SearchPath = libraryFolders(Target);
  auto Libc = find_if(Found.SearchPath, [](const std::string &Folder) {
    return fs::exists(Folder + "/crti.o");
  });
  Found.Libc =
      Libc != Found.SearchPath.end() ? *Libc : askCompiler(Target, "crti.o");
  Found.Gcc = findGcc(Target);
  if (Found.Gcc.empty())
    Found.Gcc = askCompiler(Target, "crtbeginS.o");
  if (Found.Libc.empty() || Found.Gcc.empty())
    return createStringError("cannot find the C library for " +
                             Target.triple() + "; install " +
                             Target.packages());

  Found.SearchPath.insert(Found.SearchPath.begin(), {Found.Gcc, Found.Libc});
  std::optional<std::string> Listed = sys::Process::GetEnv("LIBRARY_PATH");
  if (Listed && Target.isHost())
    for (StringRef Folder : split(*Listed, ':'))
      if (!Folder.empty())
        Found.SearchPath.emplace_back(Folder);
  return Found;
}

} // namespace floey
