// Interprets a program, and counts the decisions that it executes.

#include "floey/Interpreter/Interpreter.h"
#include "floey/Pipeline/Pipeline.h"
#include "floey/Runtime/Text.h"
#include "floey/Sema/Frontend.h"
#include "floey/Tool/InputKind.h"
#include "floey/Tool/Tool.h"

#include "llvm/Support/Format.h"

#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <cstring>

using namespace floey;
using namespace llvm;

namespace {

/// Goes through C's streams, which `extern` functions share.
class StandardStreams final : public Console {
public:
  void write(StringRef Text) override {
    if (std::fwrite(Text.data(), 1, Text.size(), stdout) != Text.size())
      failWith(FLOEY_ERROR_WRITE);
  }
  void writeError(StringRef Text) override {
    flush();
    WriteFailed |=
        std::fwrite(Text.data(), 1, Text.size(), stderr) != Text.size();
  }
  bool takeWriteError() override { return std::exchange(WriteFailed, false); }
  int readByte() override {
    const int Byte = std::getchar();
    if (Byte == EOF && std::ferror(stdin))
      failWith(FLOEY_ERROR_READ);
    return Byte;
  }
  void flush() override {
    if (std::fflush(stdout) != 0)
      failWith(FLOEY_ERROR_WRITE);
  }

private:
  [[noreturn]] static void failWith(const char *Format) {
    const char *Reason = std::strerror(errno);
    std::fflush(stdout);
    errs() << FLOEY_ERROR_PREFIX << format(Format, Reason) << '\n';
    std::_Exit(FloeyErrorStatus);
  }

  bool WriteFailed = false;
};

int run(Tool &T) {
  FrontendOptions Frontend;
  OptimizerOptions Optimizer;
  Optimizer.Level = 0;
  bool Count = false;
  T.Options.StopAtOperand = true;
  T.Options.add("--count", "At the end, write 'decisions: N' to standard error",
                Count);
  T.addOptimizerOptions(Optimizer);
  T.addStageOptions(Optimizer);
  T.addSourceOptions(Frontend.ImportPaths);
  if (std::optional<int> Status = T.parse(
          "[options] <file.fly> [arguments]",
          "Interprets a Floey program, with the output and exit status that "
          "its executable would have. The program runs as written unless an -O "
          "option is given. All that follows the file goes to the program."))
    return *Status;
  if (T.Options.Operands.empty())
    return T.fail("no input file");

  const std::string &Path = T.Options.Operands[0];
  if (Error Wrong = checkIsFloey(Path))
    return T.finish(std::move(Wrong));
  std::unique_ptr<Module> M = compileFile(Path, Frontend, T.Diags);
  if (!M)
    return 1;
  if (Error Failure = transform(*M, Optimizer))
    return T.finish(std::move(Failure));
  Expected<Interpreter> Program = Interpreter::create(*M, T.Sources);
  if (!Program)
    return T.finish(Program.takeError());

  StandardStreams Streams;
  const RunResult Result = Program->run({Path, T.Options.Rest}, Streams);
  Streams.flush();
  if (Count && Result.How != Ending::Usage)
    errs() << "decisions: " << Result.Decisions << '\n';
  if (Result.How == Ending::Aborted) {
    // The program aborted, not this tool, so no crash report is wanted.
    std::signal(SIGABRT, SIG_DFL);
    std::abort();
  }
  return Result.Status;
}

} // namespace

int main(int Argc, char **Argv) {
  return Tool::run("floey-run", Argc, Argv, run);
}
