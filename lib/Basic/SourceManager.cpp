#include "floey/Basic/SourceManager.h"

#include "floey/Basic/Limits.h"
#include "floey/Basic/ValueText.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/ConvertUTF.h"
#include "llvm/Support/FileSystem.h"

#include <array>

using namespace floey;
using llvm::StringRef;
namespace fs = llvm::sys::fs;

static llvm::Error tooLarge() {
  return llvm::createStringError("the source is larger than the limit of " +
                                 llvm::Twine(limits::SourceBytes >> 20) +
                                 " MB");
}

/// Reads in pieces, so that an endless stream meets the limit too.
static llvm::Error readAll(fs::file_t File, std::string &Bytes) {
  std::array<char, fs::DefaultReadChunkSize> Piece{};
  while (Bytes.size() <= limits::SourceBytes) {
    llvm::Expected<size_t> Read = fs::readNativeFile(File, Piece);
    if (!Read)
      return Read.takeError();
    Bytes.append(Piece.data(), *Read);
    if (*Read == 0)
      return llvm::Error::success();
  }
  return tooLarge();
}

static llvm::Error readFile(StringRef Path, std::string &Bytes) {
  if (uint64_t Size = 0; !fs::file_size(Path, Size)) {
    if (Size > limits::SourceBytes)
      return tooLarge();
    Bytes.reserve(Size);
  }
  llvm::Expected<fs::file_t> File = fs::openNativeFileForRead(Path);
  if (!File)
    return File.takeError();
  llvm::Error Failure = readAll(*File, Bytes);
  return llvm::joinErrors(std::move(Failure),
                          llvm::errorCodeToError(fs::closeFile(*File)));
}

static llvm::Error convertToUtf8(std::string &Text) {
  const StringRef Bytes = Text;
  const llvm::ArrayRef<char> Raw(Bytes.data(), Bytes.size());
  const bool IsUtf32 = Bytes.starts_with({"\xFF\xFE\0\0", 4}) ||
                       Bytes.starts_with({"\0\0\xFE\xFF", 4});
  if (IsUtf32 || llvm::hasUTF16ByteOrderMark(Raw)) {
    std::string Converted;
    if (Raw.size() % (IsUtf32 ? 4 : 2) != 0 ||
        !(IsUtf32 ? llvm::convertUTF32ToUTF8String(Raw, Converted)
                  : llvm::convertUTF16ToUTF8String(Raw, Converted)))
      return llvm::createStringError(llvm::Twine("it is marked as UTF-") +
                                     (IsUtf32 ? "32" : "16") +
                                     ", but is not valid in that encoding");
    Text = std::move(Converted);
  }
  if (Text.starts_with("\xEF\xBB\xBF"))
    Text.erase(0, 3);
  return llvm::Error::success();
}

static void normalizeLineEnds(std::string &Text) {
  size_t Out = Text.find('\r');
  if (Out == std::string::npos)
    return;
  for (size_t In = Out; In < Text.size(); ++In) {
    if (Text[In] != '\r')
      Text[Out++] = Text[In];
    else if (Text[In + 1] != '\n')
      Text[Out++] = '\n';
  }
  Text.resize(Out);
}

llvm::Expected<const SourceFile &> SourceManager::loadFile(StringRef Path) {
  const bool IsStdin = Path == "-";
  SourceFile File{.Name = IsStdin ? "<stdin>" : Path.str(),
                  .IsOnDisk = !IsStdin};
  if (llvm::Error Failure = IsStdin ? readAll(fs::getStdinHandle(), File.Text)
                                    : readFile(Path, File.Text))
    return Failure;
  return add(std::move(File));
}

llvm::Expected<const SourceFile &> SourceManager::addBuffer(StringRef Name,
                                                            std::string Bytes) {
  return add({.Name = Name.str(), .Text = std::move(Bytes)});
}

llvm::Expected<const SourceFile &> SourceManager::add(SourceFile File) {
  if (llvm::Error Failure = convertToUtf8(File.Text))
    return Failure;
  normalizeLineEnds(File.Text);
  const StringRef Text = File.Text;
  if (NextOffset - 1 - Files.size() + Text.size() > limits::SourceBytes)
    return tooLarge();

  File.Start = {NextOffset};
  LineStarts.push_back(NextOffset);
  for (uint32_t I = 0; I < Text.size(); ++I) {
    if (Text[I] == '\n')
      LineStarts.push_back(NextOffset + I + 1);
    else if (Text.bytes_begin()[I] >= 0x80)
      for (unsigned N = decodeUtf8(Text.substr(I)).Length; N > 1; --N)
        Continuations.push_back(NextOffset + ++I);
  }
  // The end of a file has a position too.
  NextOffset += Text.size() + 1;
  return Files.emplace_back(std::move(File));
}

const SourceFile &SourceManager::fileOf(SourceLoc Loc) const {
  return *std::prev(llvm::partition_point(
      Files, [&](const SourceFile &File) { return File.Start <= Loc; }));
}

void SourceManager::addLineDirective(SourceLoc Loc, unsigned Line,
                                     std::string File) {
  Directives.insert_or_assign(lineOf(Loc).End,
                              LineDirective{std::move(File), Line});
}

Position SourceManager::position(SourceLoc Loc) const {
  Position Place = physicalPosition(Loc);
  const auto Next = Directives.lower_bound(Loc);
  if (Place.Line == 0 || Next == Directives.begin())
    return Place;
  const auto &[LineEnd, Directive] = *std::prev(Next);
  if (LineEnd < fileOf(Loc).Start)
    return Place;
  return {Directive.File,
          Directive.Line + (Place.Line - physicalPosition(LineEnd).Line - 1),
          Place.Column};
}

Position SourceManager::physicalPosition(SourceLoc Loc) const {
  if (!Loc.isValid() || Loc.Offset >= NextOffset)
    return {};
  const SourceFile &File = fileOf(Loc);
  const auto NextLine = llvm::upper_bound(LineStarts, Loc.Offset);
  const uint32_t LineStart = *std::prev(NextLine);
  const auto Line = NextLine - llvm::lower_bound(LineStarts, File.Start.Offset);
  const auto Extra = llvm::lower_bound(Continuations, Loc.Offset) -
                     llvm::lower_bound(Continuations, LineStart);
  return {File.Name, static_cast<unsigned>(Line),
          static_cast<unsigned>(Loc.Offset - LineStart - Extra + 1)};
}

std::string SourceManager::describe(SourceLoc Loc) const {
  const Position P = position(Loc);
  if (P.Line == 0)
    return "";
  return (P.File + ":" + llvm::Twine(P.Line) + ":" + llvm::Twine(P.Column))
      .str();
}

SourceRange SourceManager::lineOf(SourceLoc Loc) const {
  const auto Next = llvm::upper_bound(LineStarts, Loc.Offset);
  return {{*std::prev(Next)},
          {(Next == LineStarts.end() ? NextOffset : *Next) - 1}};
}

StringRef SourceManager::text(SourceRange Range) const {
  const SourceFile &File = fileOf(Range.Begin);
  return StringRef(File.Text).slice(Range.Begin.Offset - File.Start.Offset,
                                    Range.End.Offset - File.Start.Offset);
}
