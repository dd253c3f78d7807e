#include "floey/Tool/Files.h"

#include "floey/Basic/SourceManager.h"

#include "llvm/ADT/SmallString.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/MemoryBuffer.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/Signals.h"
#include "llvm/Support/raw_ostream.h"

#include <csignal>
#include <filesystem>
#include <unistd.h>

using namespace llvm;
namespace fs = llvm::sys::fs;

namespace floey {

namespace {

/// Puts off signals, so that none falls between making a file and noting it
/// for removal.
class SignalsHeld {
public:
  SignalsHeld() {
    sigset_t All;
    sigfillset(&All);
    pthread_sigmask(SIG_BLOCK, &All, &Before);
  }
  ~SignalsHeld() { pthread_sigmask(SIG_SETMASK, &Before, nullptr); }

private:
  sigset_t Before;
};

} // namespace

static std::error_code writeAndClose(int Descriptor, StringRef Bytes) {
  raw_fd_ostream Out(Descriptor, /*shouldClose=*/true);
  Out << Bytes;
  Out.close();
  std::error_code Failure = Out.error();
  Out.clear_error();
  return Failure;
}

static void discard(StringRef Path) {
  // Nothing more can be done for a file that will not go.
  std::ignore = fs::remove(Path);
  sys::DontRemoveFileOnSignal(Path);
}

/// Makes a new file in \p Folder that holds \p Bytes and goes on an interrupt.
static ErrorOr<std::string> createFresh(StringRef Folder, StringRef Suffix,
                                        StringRef Bytes, unsigned Permissions) {
  std::string Path;
  int Descriptor = -1;
  std::error_code Failure;
  do {
    // Only the name is a pattern: the folder may hold a `%` too.
    SmallString<32> Name;
    fs::createUniquePath("floey-%%%%%%%%", Name, /*MakeAbsolute=*/false);
    Path = (Folder + "/" + Name + (Suffix.empty() ? "" : ".") + Suffix).str();
    SignalsHeld Held;
    Failure = fs::openFileForWrite(Path, Descriptor, fs::CD_CreateNew,
                                   fs::OF_None, Permissions);
    if (!Failure)
      sys::RemoveFileOnSignal(Path);
  } while (Failure == std::errc::file_exists);
  if (Failure)
    return Failure;

  if (std::error_code Unwritten = writeAndClose(Descriptor, Bytes)) {
    discard(Path);
    return Unwritten;
  }
  return Path;
}

/// Whether \p Path names an open descriptor, whatever file lies behind it.
static bool namesDescriptor(StringRef Path) {
  return Path == "/dev/stdout" || Path == "/dev/stderr" ||
         Path.starts_with("/dev/fd/") || Path.starts_with("/proc/self/fd/");
}

static std::error_code writeInPlace(StringRef Path, StringRef Bytes) {
  int Descriptor = -1;
  if (std::error_code Failure = fs::openFileForWrite(
          Path, Descriptor, fs::CD_OpenExisting, fs::OF_Append))
    return Failure;
  return writeAndClose(Descriptor, Bytes);
}

static StringRef folderOf(StringRef Path) {
  StringRef Folder = sys::path::parent_path(Path);
  return Folder.empty() ? "." : Folder;
}

/// Where \p Path leads, even if no file is there yet.
static ErrorOr<std::string> followLinks(StringRef Path) {
  constexpr unsigned MostLinks = 40;
  std::filesystem::path Target = Path.str();
  for (unsigned Links = 0; Links <= MostLinks; ++Links) {
    std::error_code NoLink;
    std::filesystem::path Next = std::filesystem::read_symlink(Target, NoLink);
    if (NoLink || namesDescriptor(Target.native()))
      return Target.native();
    Target = Target.parent_path() / Next;
  }
  return std::make_error_code(std::errc::too_many_symbolic_link_levels);
}

static std::error_code overwrite(StringRef Path, StringRef Bytes) {
  int Descriptor = -1;
  if (std::error_code Failure =
          fs::openFileForWrite(Path, Descriptor, fs::CD_OpenExisting))
    return Failure;
  std::error_code Failure = writeAndClose(Descriptor, Bytes);
  if (!Failure)
    std::filesystem::resize_file(Path.str(), Bytes.size(), Failure);
  return Failure;
}

/// Changes the file itself, so it cannot be done in one step. But nothing
/// interrupts it, and a failed write is undone.
static std::error_code editFile(StringRef Path, StringRef Bytes) {
  auto Old = MemoryBuffer::getFileAsStream(Path);
  if (!Old)
    return Old.getError();
  SignalsHeld Held;
  std::error_code Failure = overwrite(Path, Bytes);
  if (Failure)
    std::ignore = overwrite(Path, (*Old)->getBuffer());
  return Failure;
}

static std::error_code replaceFile(StringRef Path, StringRef Bytes,
                                   FileMode Mode) {
  ErrorOr<std::string> Followed = followLinks(Path);
  if (!Followed)
    return Followed.getError();
  const std::string &Target = *Followed;
  fs::file_status Old;
  bool Exists = !fs::status(Target, Old);
  if (Exists && Mode == FileMode::Edited &&
      (Old.getLinkCount() > 1 || namesDescriptor(Target)))
    return editFile(Target, Bytes);
  if (Exists && (!fs::is_regular_file(Old) || namesDescriptor(Target)))
    return writeInPlace(Target, Bytes);

  // Renaming would pass over the file's own protection.
  if (Exists && access(Target.c_str(), W_OK) != 0 && errno == EACCES)
    return errnoAsErrorCode();

  unsigned Permissions = fs::all_read | fs::all_write;
  if (Mode == FileMode::Executable)
    Permissions |= fs::all_exe;
  ErrorOr<std::string> Fresh =
      createFresh(folderOf(Target), "tmp", Bytes, Permissions);
  if (!Fresh)
    return Fresh.getError();

  // Not every user may keep the owner, nor every file system the permissions.
  if (Exists && Mode != FileMode::Executable) {
    std::ignore = chown(Fresh->c_str(), Old.getUser(), Old.getGroup());
    std::ignore = fs::setPermissions(*Fresh, Old.permissions());
  }
  std::error_code Failure = fs::rename(*Fresh, Target);
  discard(*Fresh);
  return Failure;
}

Error writeOutput(StringRef Path, StringRef Bytes, FileMode Mode) {
  if (Path == "-") {
    outs() << Bytes;
    return Error::success();
  }
  if (std::error_code Failure = replaceFile(Path, Bytes, Mode))
    return createStringError("cannot write '" + Path +
                             "': " + Failure.message());
  return Error::success();
}

bool isSameOutput(StringRef First, StringRef Second) {
  ErrorOr<std::string> A = followLinks(First), B = followLinks(Second);
  // Streams and devices take one text after another.
  if (First == "-" || Second == "-" || !A || !B || namesDescriptor(*A) ||
      (fs::exists(*A) && !fs::is_regular_file(*A)))
    return false;
  return sys::path::filename(*A) == sys::path::filename(*B) &&
         fs::equivalent(folderOf(*A), folderOf(*B));
}

bool isStandardOutput(StringRef Path) {
  return Path == "-" || (fs::equivalent(Path, "/dev/stdout") &&
                         !fs::equivalent(Path, "/dev/null"));
}

Error checkNotInput(StringRef Output, StringRef Input) {
  if (Output != "-" && fs::is_regular_file(Output) &&
      fs::equivalent(Output, Input))
    return createStringError("the output '" + Output +
                             "' would overwrite the input '" + Input + "'");
  return Error::success();
}

Error checkNotInput(StringRef Output, const SourceManager &Sources) {
  for (const SourceFile &File : Sources.files())
    if (Error E = checkNotInput(Output, File.IsOnDisk ? StringRef(File.Name)
                                                      : "/dev/stdin"))
      return E;
  return Error::success();
}

Expected<std::string> readFile(StringRef Path) {
  auto Buffer = MemoryBuffer::getFile(Path);
  if (!Buffer)
    return createStringError("cannot read '" + Path +
                             "': " + Buffer.getError().message());
  return (*Buffer)->getBuffer().str();
}

Expected<TemporaryFile> TemporaryFile::create(StringRef Suffix,
                                              StringRef Bytes) {
  SmallString<128> Folder;
  sys::path::system_temp_directory(/*erasedOnReboot=*/true, Folder);
  if (Folder.empty())
    Folder = "/tmp";
  ErrorOr<std::string> Path =
      createFresh(Folder, Suffix, Bytes, fs::owner_read | fs::owner_write);
  if (!Path)
    return createStringError("cannot write a temporary file in '" + Folder +
                             "': " + Path.getError().message());
  return TemporaryFile(std::move(*Path));
}

TemporaryFile::~TemporaryFile() {
  if (!Path.empty())
    discard(Path);
}

} // namespace floey
