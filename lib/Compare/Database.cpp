#include "Database.h"

#include "CTools.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringSet.h"
#include "llvm/Support/CommandLine.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/JSON.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/StringSaver.h"

using namespace llvm;

namespace floey::compare {

/// Each takes a value, joined to it or as the next word.
constexpr StringLiteral MacroFlags[] = {"-D", "-U"};
constexpr StringLiteral PathFlags[] = {"-I",         "-isystem", "-iquote",
                                       "-idirafter", "-include", "-imacros"};
/// By how they start. The others would change how the builds are optimized, or
/// what they write, or are unknown to one of the compilers.
constexpr StringLiteral LanguageFlags[] = {"-std=",
                                           "--std=",
                                           "-ansi",
                                           "-pthread",
                                           "-nostdinc",
                                           "--sysroot=",
                                           "-Wp,-D",
                                           "-Wp,-U",
                                           "-Wno-",
                                           "-fsigned-char",
                                           "-funsigned-char",
                                           "-fno-signed-char",
                                           "-fno-unsigned-char",
                                           "-fshort-enums",
                                           "-fshort-wchar",
                                           "-fpack-struct",
                                           "-fwrapv",
                                           "-fno-strict-aliasing",
                                           "-fno-strict-overflow",
                                           "-fcommon",
                                           "-fgnu89-inline",
                                           "-fms-extensions",
                                           "-fno-builtin",
                                           "-ffreestanding"};

static std::string absolute(StringRef Path, StringRef Folder) {
  SmallString<128> Whole(sys::path::is_absolute(Path) ? "" : Folder);
  sys::path::append(Whole, Path);
  sys::path::remove_dots(Whole);
  return Whole.str().str();
}

static std::vector<std::string> meaningfulFlags(ArrayRef<const char *> Words,
                                                StringRef Folder,
                                                StringRef File) {
  std::vector<std::string> Flags;
  for (size_t I = 1; I < Words.size(); ++I) {
    const StringRef Word = Words[I];
    auto Starts = [Word](StringRef Flag) { return Word.starts_with(Flag); };
    auto ValueOf = [&](StringRef Flag) -> StringRef {
      return Word == Flag && I + 1 < Words.size() ? Words[++I]
                                                  : Word.substr(Flag.size());
    };
    if (Word == "-o" || Word == "-Xclang" || Word == "-include-pch") {
      ++I;
    } else if (const auto *Flag = find_if(MacroFlags, Starts);
               Flag != std::end(MacroFlags)) {
      Flags.push_back((*Flag + ValueOf(*Flag)).str());
    } else if (Flag = find_if(PathFlags, Starts); Flag != std::end(PathFlags)) {
      const StringRef Value = ValueOf(*Flag);
      // A file to include that is not there is found along the search path.
      const std::string Path = absolute(Value, Folder);
      Flags.insert(Flags.end(),
                   {Flag->str(), sys::fs::exists(Path) ? Path : Value.str()});
    } else if (any_of(LanguageFlags, Starts)) {
      Flags.push_back(Word.str());
    } else if (!Word.starts_with("-") && absolute(Word, Folder) == File) {
      // __FILE__ is the name as the command has it.
      Flags.push_back(("-fmacro-prefix-map=" + File + "=" + Word).str());
    }
  }
  return Flags;
}

static Expected<CFile> readEntry(const json::Value &Value, StringRef Base) {
  const json::Object *Entry = Value.getAsObject();
  if (!Entry || !Entry->getString("directory") || !Entry->getString("file"))
    return createStringError("an entry lacks 'directory' or 'file'");
  const std::string Folder =
      absolute(Entry->getString("directory").value_or(""), Base);
  CFile File = {absolute(Entry->getString("file").value_or(""), Folder)};
  if (sys::path::extension(File.Path) != ".c")
    return File;

  BumpPtrAllocator Memory;
  StringSaver Saver(Memory);
  SmallVector<const char *> Words;
  if (const json::Array *Arguments = Entry->getArray("arguments"))
    for (const json::Value &Word : *Arguments)
      Words.push_back(Saver.save(Word.getAsString().value_or("")).begin());
  else
    cl::TokenizeGNUCommandLine(Entry->getString("command").value_or(""), Saver,
                               Words);
  if (Words.empty())
    return createStringError("the entry of '" + File.Path + "' has no command");
  cl::ExpansionContext Expansion(Memory, cl::TokenizeGNUCommandLine);
  if (Error E = Expansion.setCurrentDir(Folder).expandResponseFiles(Words))
    return E;
  File.Flags = meaningfulFlags(Words, Folder, File.Path);
  return File;
}

Expected<std::vector<CFile>> readDatabase(StringRef Folder) {
  const std::string Path = absolute(DatabaseName, Folder);
  Expected<std::string> Text = readFile(Path);
  if (!Text)
    return Text.takeError();
  Expected<json::Value> Entries = json::parse(*Text);
  if (!Entries)
    return createFileError(Path, Entries.takeError());
  if (!Entries->getAsArray())
    return createFileError(Path, createStringError("not a list of commands"));
  SmallString<128> Current;
  if (const std::error_code Failure = sys::fs::current_path(Current))
    return errorCodeToError(Failure);

  std::vector<CFile> Files;
  StringSet<> Seen;
  for (const json::Value &Entry : *Entries->getAsArray()) {
    Expected<CFile> File = readEntry(Entry, Current);
    if (!File)
      return createFileError(Path, File.takeError());
    if (sys::path::extension(File->Path) == ".c" &&
        Seen.insert(realPath(File->Path)).second)
      Files.push_back(std::move(*File));
  }
  if (Files.empty())
    return createFileError(Path, createStringError("it lists no C file"));
  return Files;
}

} // namespace floey::compare
