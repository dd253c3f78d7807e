#include "floey/Tool/InputKind.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/BinaryFormat/Magic.h"
#include "llvm/Object/ELF.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/MemoryBuffer.h"
#include "llvm/Support/Path.h"

using namespace llvm;

namespace floey {

namespace {
struct KindInfo {
  InputKind Kind;
  StringRef Name;
  /// Both are lists with spaces between. No Floey source has such an opening.
  StringRef Suffixes, Openings;
  StringRef Advice;
};
} // namespace

static constexpr StringRef CompileIt =
    "compile it with 'cc -c' and give floey-cc the object file";
static constexpr StringRef CompileIR =
    "compile it with 'clang -c' and give floey-cc the object file";

static constexpr KindInfo Kinds[] = {
    {InputKind::C, "C", ".c .i", "#include #define #if #pragma",
     "compile it with 'cc -c' and give floey-cc the object file, or translate "
     "it with floey-from-c"},
    {InputKind::CXX, "C++", ".cc .cp .cpp .cxx .c++ .C .CPP .ii .cppm", "",
     "compile it with 'c++ -c' and give floey-cc the object file"},
    {InputKind::Header, "a C or C++ header", ".h .hh .hpp .hxx .h++ .H", "",
     "to write one, use floey-cc --emit-header=<file>"},
    {InputKind::Assembly, "assembly", ".s .S .sx .asm",
     ".file .text .section .globl .global .arch .intel_syntax", CompileIt},
    {InputKind::LLVMText, "LLVM IR", ".ll", "source_filename target",
     CompileIR},
    {InputKind::LLVMBitcode, "LLVM bitcode", ".bc", "", CompileIR},
    {InputKind::Object, "an object file", ".o", "", ""},
    {InputKind::Archive, "an archive", ".a", "", ""},
    {InputKind::SharedLibrary, "a shared library", ".so", "", ""},
    {InputKind::LinkerScript, "a linker script", ".ld .lds", "", ""},
    {InputKind::Executable, "an executable", "", "",
     "to name the output, use -o"},
    {InputKind::ForeignCode, "code for another system", "", "", ""},
    {InputKind::Binary, "a binary file", "", "", ""},
    {InputKind::Folder, "a directory", "", "", ""},
};

/// A position-independent executable differs from a library only by a flag.
static bool isPIE(StringRef Bytes) {
  auto File = expectedToOptional(object::ELF64LEFile::create(Bytes));
  auto Entries =
      File ? expectedToOptional(File->dynamicEntries()) : std::nullopt;
  return Entries && any_of(*Entries, [](const auto &Entry) {
           return Entry.getTag() == ELF::DT_FLAGS_1 &&
                  (Entry.getVal() & ELF::DF_1_PIE) != 0;
         });
}

static bool hasWideByteOrderMark(StringRef Bytes) {
  return Bytes.starts_with("\xFF\xFE") || Bytes.starts_with("\xFE\xFF") ||
         Bytes.starts_with({"\0\0\xFE\xFF", 4});
}

static std::optional<InputKind> byMagic(StringRef Bytes) {
  switch (identify_magic(Bytes)) {
  case file_magic::elf_relocatable:
    return InputKind::Object;
  case file_magic::archive:
    return InputKind::Archive;
  case file_magic::elf_shared_object:
    return isPIE(Bytes) ? InputKind::Executable : InputKind::SharedLibrary;
  case file_magic::elf_executable:
    return InputKind::Executable;
  case file_magic::bitcode:
    return InputKind::LLVMBitcode;
  case file_magic::coff_object:
  case file_magic::macho_object:
  case file_magic::macho_executable:
  case file_magic::macho_dynamically_linked_shared_lib:
  case file_magic::pecoff_executable:
  case file_magic::wasm_object:
    return InputKind::ForeignCode;
  default: // LLVM knows some kinds by openings that Floey has too, such as `{`.
    return std::nullopt;
  }
}

static InputKind byOpening(StringRef Bytes) {
  constexpr size_t HeadBytes = 256;
  StringRef Head = Bytes.take_front(HeadBytes).ltrim();
  if (Head.starts_with("; ModuleID"))
    return InputKind::LLVMText;
  for (const KindInfo &Info : Kinds)
    for (StringRef Opening : split(Info.Openings, ' '))
      if (!Opening.empty() && Head.starts_with(Opening))
        return Info.Kind;
  // A comment may hold any bytes.
  for (StringRef Comment : {"--", "{-", "—"})
    Head = Head.split(Comment).first;
  return Head.contains('\0') ? InputKind::Binary : InputKind::Floey;
}

InputKind identifyInput(StringRef Path) {
  if (Path == "-")
    return InputKind::Floey;
  if (sys::fs::is_directory(Path))
    return InputKind::Folder;
  std::unique_ptr<MemoryBuffer> File;
  if (sys::fs::is_regular_file(Path))
    if (auto Opened = MemoryBuffer::getFile(Path, /*IsText=*/false,
                                            /*RequiresNullTerminator=*/false))
      File = std::move(*Opened);
  StringRef Bytes;
  if (File && !hasWideByteOrderMark(File->getBuffer()))
    Bytes = File->getBuffer();
  if (std::optional<InputKind> Kind = byMagic(Bytes))
    return *Kind;

  // The parser has better words for C in a .fly file.
  StringRef Suffix = sys::path::extension(Path);
  if (Suffix == ".fly")
    return InputKind::Floey;
  for (const KindInfo &Info : Kinds)
    if (!Suffix.empty() && is_contained(split(Info.Suffixes, ' '), Suffix))
      return Info.Kind;
  return byOpening(Bytes);
}

Error wrongInput(StringRef Path, InputKind Kind) {
  const KindInfo &Info = *std::ranges::find(Kinds, Kind, &KindInfo::Kind);
  return createStringError("'" + Path + "' is " + Info.Name +
                           ", not Floey source" +
                           (Info.Advice.empty() ? "" : "; ") + Info.Advice);
}

Error checkIsFloey(StringRef Path) {
  InputKind Kind = identifyInput(Path);
  return Kind == InputKind::Floey ? Error::success() : wrongInput(Path, Kind);
}

} // namespace floey
