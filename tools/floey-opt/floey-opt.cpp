// Optimizes a program and shows the result, as Floey or as a graph.

#include "floey/Pipeline/Pipeline.h"
#include "floey/Printer/Printer.h"
#include "floey/Sema/Frontend.h"
#include "floey/Tool/Files.h"
#include "floey/Tool/InputKind.h"
#include "floey/Tool/Tool.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringSet.h"
#include "llvm/Support/Format.h"

using namespace floey;
using namespace llvm;

namespace {

struct Settings {
  FrontendOptions Frontend;
  OptimizerOptions Optimizer;
  std::string Output = "-";
  std::string Function;
  bool EmitDot = false, ListPasses = false, PrintAfterAll = false;
  StringSet<> PrintAfter;
};

void addOptions(Tool &T, Settings &S) {
  T.Options.add("-o <file>", "Write to <file>, not to standard output",
                S.Output);
  T.Options.add("--emit=<form>",
                "Write 'floey' source (the default) or a Graphviz 'dot' graph",
                [&](StringRef Form) -> Error {
                  if (Form != "floey" && Form != "dot")
                    return createStringError("expected 'floey' or 'dot'");
                  S.EmitDot = Form == "dot";
                  return Error::success();
                });
  T.Options.add("--function=<name>", "With --emit=dot, draw only <name>",
                S.Function);
  T.addOptimizerOptions(S.Optimizer);
  T.addStageOptions(S.Optimizer);
  T.Options.add("-fno-inline", "Leave each function's calls as they are",
                [&] { S.Optimizer.Inline = false; });
  T.Options.add("--passes=<a,b>",
                "Run these passes once each, in place of the pipeline",
                [&](StringRef List) -> Error {
                  for (StringRef Name : split(List, ','))
                    S.Optimizer.Passes.push_back(Name.trim().str());
                  return Error::success();
                });
  T.Options.add("--list-passes", "List the passes", S.ListPasses);
  T.Options.add(
      "--print-after-all",
      "Write the program to standard error after each pass that changes it",
      S.PrintAfterAll);
  T.Options.add("--print-after=<a,b>",
                "Write it after each run of these passes",
                [&](StringRef List) -> Error {
                  for (StringRef Name : split(List, ',')) {
                    if (!isPassName(Name.trim()))
                      return createStringError("unknown pass '" + Name + "'");
                    S.PrintAfter.insert(Name.trim());
                  }
                  return Error::success();
                });
  T.Options.add("--verify-each", "Check the IR's invariants after each pass",
                S.Optimizer.VerifyEach);
  T.Options.add("--stats", "Count the rewrites, on standard error",
                [&] { S.Optimizer.Statistics = &errs(); });
  T.addSourceOptions(S.Frontend.ImportPaths);
}

void listPasses() {
  const std::vector<PassDescription> Passes = describePasses();
  size_t Width = 0;
  for (const PassDescription &Pass : Passes)
    Width = std::max(Width, Pass.Name.size());
  for (const PassDescription &Pass : Passes)
    outs() << left_justify(Pass.Name, Width + 2) << Pass.Summary << '\n';
}

Error optimizeAndWrite(Module &M, Settings &S) {
  std::string Last;
  if (S.PrintAfterAll || !S.PrintAfter.empty())
    S.Optimizer.AfterPass = [&](StringRef Pass, bool Changed, const Module &) {
      const bool IsNamed = S.PrintAfter.contains(Pass);
      if (!IsNamed && !(S.PrintAfterAll && Changed))
        return;
      // A lowering pass may report a change where it made none.
      std::string Text = printModule(M);
      if (IsNamed || !M.IsLowered || Text != Last)
        errs() << "-- after " << Pass << '\n' << Text << '\n';
      Last = std::move(Text);
    };
  if (Error Failure = transform(M, S.Optimizer))
    return Failure;
  std::string Text;
  raw_string_ostream Out(Text);
  if (!S.EmitDot)
    printModule(M, Out);
  else if (Error Failure = writeDot(M, S.Function, Out))
    return Failure;
  return writeOutput(S.Output, Text);
}

int run(Tool &T) {
  Settings S;
  addOptions(T, S);
  if (std::optional<int> Status = T.parse(
          "[options] <file.fly>",
          "Optimizes a Floey program and prints the result as one "
          "self-contained Floey file, which means the same and never executes "
          "more decisions. With --lower it prints what floey-cc hands to LLVM, "
          "which is for reading only. The file - is standard input."))
    return *Status;
  if (S.ListPasses) {
    listPasses();
    return 0;
  }
  if (T.Options.Operands.size() != 1 || !T.Options.Rest.empty())
    return T.fail(T.Options.Operands.empty() ? "no input file"
                                             : "more than one input file");
  if (!S.Function.empty() && !S.EmitDot)
    return T.fail("--function needs --emit=dot");
  if (Error Wrong = checkIsFloey(T.Options.Operands[0]))
    return T.finish(std::move(Wrong));

  std::unique_ptr<Module> M =
      compileFile(T.Options.Operands[0], S.Frontend, T.Diags);
  if (!M)
    return 1;
  if (Error Failure = checkNotInput(S.Output, T.Sources))
    return T.finish(std::move(Failure));
  return T.finish(optimizeAndWrite(*M, S));
}

} // namespace

int main(int Argc, char **Argv) {
  return Tool::run("floey-opt", Argc, Argv, run);
}
