#include "DependencyFile.h"

using namespace llvm;

namespace floey {

static std::string escape(StringRef Path) {
  std::string Escaped;
  for (char C : Path) {
    if (StringRef(" \t#:").contains(C))
      Escaped += '\\';
    else if (C == '$')
      Escaped += '$';
    Escaped += C;
  }
  return Escaped;
}

std::string writeDependencyRule(StringRef Output, ArrayRef<std::string> Files,
                                const DependencyOptions &Options) {
  std::string Rule = Options.Target.empty() ? escape(Output) : Options.Target;
  Rule += ':';
  for (const std::string &File : Files)
    Rule += " \\\n  " + escape(File);
  Rule += '\n';
  if (Options.PhonyRules && !Files.empty())
    for (const std::string &File : Files.drop_front())
      Rule += '\n' + escape(File) + ":\n";
  return Rule;
}

} // namespace floey
