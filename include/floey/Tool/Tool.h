// What every tool's main does alike.
//
//   static int run(Tool &T) {
//     std::string Output = "-";
//     T.Options.add("-o <file>", "Write to <file>", Output);
//     if (std::optional<int> Status = T.parse("[options] <file>", "Does it."))
//       return *Status;
//     ...
//     return T.finish(writeOutput(Output, Text));
//   }
//
//   int main(int Argc, char **Argv) {
//     return Tool::run("floey-it", Argc, Argv, run);
//   }

#ifndef FLOEY_TOOL_TOOL_H
#define FLOEY_TOOL_TOOL_H

#include "floey/Basic/Diagnostics.h"
#include "floey/Tool/CommandLine.h"

#include "llvm/ADT/STLFunctionalExtras.h"

#include <optional>

namespace floey {

struct OptimizerOptions;

/// \p Name in lib/floey, which stands beside the running executable's folder.
std::string resourcePath(const llvm::Twine &Name);

class Tool {
public:
  /// Calls \p Main on a large stack. Fails if standard output was not written.
  static int run(llvm::StringRef Name, int Argc, char **Argv,
                 llvm::function_ref<int(Tool &)> Main);

  /// Adds -I, -W, -w and the options for colour.
  void addSourceOptions(std::vector<std::string> &ImportPaths);
  /// Adds -O0 to -O3, -Rpass=, -Rpass-missed= and --time-passes.
  void addOptimizerOptions(OptimizerOptions &Optimizer);
  /// `--before-llvm`, `--lower` and `-fno-reduce`.
  void addStageOptions(OptimizerOptions &Optimizer);

  /// Reads the command line. Gives the exit status if that is the end of the
  /// run: after --help, --version or a mistake. \p Usage has a line for each
  /// form, without the tool's name.
  std::optional<int> parse(llvm::StringRef Usage, llvm::StringRef Description);

  /// Reports \p Message as an error, and gives the exit status 1.
  int fail(const llvm::Twine &Message);
  /// Gives the exit status: 0 for success, else as fail() does.
  int finish(llvm::Error Result);

  /// `floey-cc 0.1.0 (LLVM 22.1.8)`.
  std::string version() const;

  CommandLine Options;
  SourceManager Sources;
  DiagnosticEngine Diags;

private:
  Tool(llvm::StringRef Name, llvm::ArrayRef<const char *> Arguments);

  llvm::StringRef Name;
  llvm::ArrayRef<const char *> Arguments;
};

} // namespace floey

#endif
