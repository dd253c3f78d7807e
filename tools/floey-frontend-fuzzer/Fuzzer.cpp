// Feeds any bytes to the front end and the formatter. Beyond not crashing:
// a module is verified, a refusal has an error, and formatting is stable and
// keeps the comments and the program.

#include "floey/Sema/Frontend.h"
#include "floey/Syntax/Formatter.h"
#include "floey/Syntax/Lexer.h"

#include "llvm/Support/ErrorHandling.h"

using namespace floey;
using llvm::StringRef;

namespace {

void require(bool Holds, const char *Otherwise) {
  if (!Holds)
    llvm::report_fatal_error(Otherwise);
}

struct Session {
  Session() { Diags.applyWarningOption("extra"); }

  SourceManager Sources;
  DiagnosticEngine Diags{Sources, llvm::nulls()};
};

/// The operations of every function, or nothing if \p Text is refused.
std::optional<std::vector<uint32_t>> compile(StringRef Text) {
  Session S;
  const std::unique_ptr<Module> M =
      compileBuffer("input.fly", Text, {{}, ""}, S.Diags);
  require(!M == S.Diags.hasErrors(), "the result disagrees with the errors");
  if (!M)
    return std::nullopt;
  std::vector<uint32_t> Digest;
  for (const Function &F : M->Functions)
    for (const Block &B : F.Blocks)
      forEachNode(B, [&](const Decision &D) {
        Digest.push_back(D.Op.Id);
        for (const Atom Arg : D.Args)
          Digest.push_back(Arg.key());
      });
  return Digest;
}

struct Formatted {
  std::optional<std::string> Text;
  size_t CommentsBefore = 0;
  bool Imports = false;
};

Formatted format(StringRef Text) {
  Session S;
  llvm::Expected<const SourceFile &> File =
      S.Sources.addBuffer("input.fly", Text.str());
  if (!File) {
    llvm::consumeError(File.takeError());
    return {};
  }
  syntax::NameTable Names;
  return {syntax::format(*File, S.Diags),
          syntax::tokenize(*File, Names, S.Diags).Comments.size(),
          StringRef(File->Text).contains("import")};
}

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t *Data, size_t Size) {
  const StringRef Text(reinterpret_cast<const char *>(Data), Size);
  const Formatted Once = format(Text);
  // An import would read whatever file the input happens to name.
  const auto Program = Once.Imports ? std::nullopt : compile(Text);
  if (!Once.Text) {
    require(!Program, "the formatter refuses a valid program");
    return 0;
  }
  const Formatted Twice = format(*Once.Text);
  require(Twice.Text == Once.Text, "formatting again changes the text");
  require(Twice.CommentsBefore == Once.CommentsBefore, "a comment is lost");
  require(!Program || compile(*Once.Text) == Program,
          "formatting changes the program");
  return 0;
}
