// floey-from-c: translates C to Floey.

#include "floey/CImport/CImport.h"
#include "floey/Printer/Printer.h"
#include "floey/Tool/Files.h"
#include "floey/Tool/Tool.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringSet.h"
#include "llvm/Support/WithColor.h"

using namespace floey;
using namespace llvm;

static constexpr StringRef Usage = "[options] <file.c>... [-- <clang flags>]\n"
                                   "[options] -p <folder> [<file.c>...]";
static constexpr StringRef Description =
    "Translates C files, which make one program, to one Floey file. Only what "
    "main\nreaches is translated. Each construct that Floey cannot express is "
    "reported as\nan error; nothing is written then, and the exit status is 1.";

/// Splits \p List at the commas that are outside parentheses.
static void addFunctions(StringRef List, std::vector<std::string> &Functions) {
  Functions.emplace_back();
  for (int Depth = 0; char C : List) {
    Depth += (C == '(' ? 1 : 0) - (C == ')' ? 1 : 0);
    if (C == ',' && Depth <= 0)
      Functions.emplace_back();
    else
      Functions.back() += C;
  }
}

static int run(Tool &T) {
  CImportOptions Import;
  std::string Output = "-";
  bool ListInputs = false, NoLines = false;
  T.Options.add("-o <file>", "Write to <file>, not to standard output", Output);
  T.Options.add("-p <folder>",
                "Take flags from <folder>/compile_commands.json; with no file "
                "named, translate all that it lists",
                Import.BuildDirectory);
  T.Options.add(
      "--function=<name>",
      "Translate and export <name> in place of main; may be repeated, "
      "or list several with commas",
      [&](StringRef Names) {
        addFunctions(Names, Import.Functions);
        return Error::success();
      });
  T.Options.add(
      "--keep-signature",
      "Export each function with its own C prototype; give a buffer's "
      "length as in --function='sum(values[count])'",
      Import.KeepsSignatures);
  T.Options.add("--list-inputs",
                "Write the names of the files read, headers too, and no Floey",
                ListInputs);
  T.Options.add("--no-line-directives",
                "Let errors and debuggers point into the Floey, not into the C",
                NoLines);
  T.Options.ExpandRest = true;
  if (std::optional<int> Status = T.parse(Usage, Description))
    return *Status;
  if (Import.KeepsSignatures && Import.Functions.empty())
    return T.fail("--keep-signature needs --function");
  Import.Files = T.Options.Operands;
  Import.Flags = T.Options.Rest;
  Import.Warn = [Said = StringSet<>()](const Twine &Message) mutable {
    if (Said.insert(Message.str()).second)
      WithColor::warning(errs(), "floey-from-c") << Message << '\n';
  };

  Expected<CImportResult> Result = importC(Import);
  if (!Result)
    return T.finish(Result.takeError());
  if (!Result->Program)
    return 1;
  for (const std::string &Input : Result->Inputs)
    if (Error Clash = checkNotInput(Output, Input))
      return T.finish(std::move(Clash));
  if (ListInputs)
    return T.finish(writeOutput(Output, join(Result->Inputs, "\n") + "\n"));
  auto Locate = [&](SourceLoc Loc) { return Result->Lines[Loc.Offset]; };
  return T.finish(
      writeOutput(Output, NoLines ? printModule(*Result->Program)
                                  : printModule(*Result->Program, Locate)));
}

int main(int Argc, char **Argv) {
  return Tool::run("floey-from-c", Argc, Argv, run);
}
