// Formats Floey source.

#include "floey/Syntax/Formatter.h"
#include "floey/Tool/Files.h"
#include "floey/Tool/InputKind.h"
#include "floey/Tool/Tool.h"

#include "llvm/Support/FileSystem.h"

#include <algorithm>

using namespace floey;
using namespace llvm;

namespace {

struct Request {
  bool Check = false, InPlace = false;
  std::string Output = "-";
};

/// Whether decoding has changed the file's encoding or line ends.
bool isRecoded(const SourceFile &File) {
  if (!File.IsOnDisk || !sys::fs::is_regular_file(File.Name))
    return false;
  return expectedToOptional(readFile(File.Name)) != File.Text;
}

void reportDifference(const SourceFile &File, StringRef Formatted,
                      DiagnosticEngine &Diags) {
  if (File.Text == Formatted) {
    Diags.error(File.Start, "not formatted: it should be UTF-8 with LF line "
                            "ends and no byte-order mark");
    return;
  }
  const auto Same = static_cast<uint32_t>(
      std::ranges::mismatch(File.Text, Formatted).in1 - File.Text.begin());
  Diags.error({File.Start.Offset + Same},
              "not formatted; 'floey-fmt -i' formats it");
}

/// Errors in the source are reported rather than returned.
Error formatFile(StringRef Path, const Request &R, DiagnosticEngine &Diags) {
  if (Error Wrong = checkIsFloey(Path))
    return Wrong;
  if (R.InPlace && sys::fs::exists(Path) && !sys::fs::is_regular_file(Path))
    return createStringError("-i cannot rewrite '" + Path +
                             "', which is not a regular file");
  Expected<const SourceFile &> File = Diags.sources().loadFile(Path);
  if (!File)
    return createStringError("cannot read '" + Path +
                             "': " + toString(File.takeError()));
  const std::optional<std::string> Formatted = syntax::format(*File, Diags);
  if (!Formatted)
    return Error::success();
  if (!R.Check && !R.InPlace) {
    if (Error Clash = checkNotInput(R.Output, Diags.sources()))
      return Clash;
    return writeOutput(R.Output, *Formatted);
  }
  if (File->Text == *Formatted && !isRecoded(*File))
    return Error::success();
  if (R.InPlace)
    return writeOutput(Path, *Formatted, FileMode::Edited);
  reportDifference(*File, *Formatted, Diags);
  return Error::success();
}

int run(Tool &T) {
  Request R;
  T.Options.add("-i, --in-place", "Rewrite each file that is not formatted",
                R.InPlace);
  T.Options.add(
      "--check",
      "Change nothing; fail if a file is not formatted, and say where",
      R.Check);
  T.Options.add("-o <file>", "Write to <file> instead of standard output",
                R.Output);
  if (std::optional<int> Status = T.parse(
          "[options] <file.fly>...",
          "Formats Floey source and keeps its comments. The result is UTF-8 "
          "with LF line ends. It goes to "
          "standard output, and '-' stands for standard input. A file with "
          "syntax errors is left as it is."))
    return *Status;

  std::vector<std::string> Paths = T.Options.Operands;
  append_range(Paths, T.Options.Rest);
  if (Paths.empty())
    return T.fail("no input file; '-' reads standard input");
  if (R.Check + R.InPlace + (R.Output != "-") > 1)
    return T.fail("give only one of --check, -i and -o");
  if (R.Output != "-" && Paths.size() > 1)
    return T.fail("-o takes one input file");
  if (R.InPlace && is_contained(Paths, "-"))
    return T.fail("-i cannot rewrite standard input");

  bool HasFailed = false;
  for (const std::string &Path : Paths) {
    // Each file has the limits on size and on errors to itself.
    SourceManager Sources;
    DiagnosticEngine Diags(Sources, errs(), "floey-fmt");
    Diags.ignoreWarnings();
    if (Error Failure = formatFile(Path, R, Diags))
      Diags.error({}, toString(std::move(Failure)));
    HasFailed |= Diags.hasErrors();
  }
  return HasFailed ? 1 : 0;
}

} // namespace

int main(int Argc, char **Argv) {
  return Tool::run("floey-fmt", Argc, Argv, run);
}
