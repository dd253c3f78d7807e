#include "DependencyFile.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Path.h"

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
  std::string Rule =
      Options.Targets.empty() ? escape(Output) : join(Options.Targets, " ");
  Rule += ':';
  for (const std::string &File : Files)
    Rule += " \\\n  " + escape(File);
  Rule += '\n';
  if (Options.PhonyRules && !Files.empty())
    for (const std::string &File : Files.drop_front())
      Rule += '\n' + escape(File) + ":\n";
  return Rule;
}

std::string retargetRule(StringRef Rule, StringRef Output,
                         ArrayRef<std::string> Dropped) {
  // Linkers give each file a line, and end with the C library's.
  std::string Mended = escape(Output) + ": \\\n";
  for (StringRef Line : split(Rule.split('\n').second.rtrim(), '\n'))
    if (none_of(Dropped, [&](StringRef Path) {
          return Line.contains(sys::path::filename(Path));
        }))
      (Mended += Line) += '\n';
  return Mended;
}

} // namespace floey
