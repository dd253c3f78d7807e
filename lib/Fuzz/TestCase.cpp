#include "floey/Fuzz/TestCase.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Allocator.h"
#include "llvm/Support/CommandLine.h"
#include "llvm/Support/Program.h"
#include "llvm/Support/StringSaver.h"
#include "llvm/Support/raw_ostream.h"

using namespace llvm;

namespace floey::fuzz {

constexpr StringLiteral ArgumentsMark = "-- arguments:",
                        InputMark = "-- input:";

std::string TestCase::toText() const {
  std::string Text;
  raw_string_ostream Out(Text);
  for (const std::vector<std::string> &Run : Runs) {
    Out << ArgumentsMark;
    for (StringRef Argument : Run)
      sys::printArg(Out << ' ', Argument,
                    /*Quote=*/Argument.find_first_of("'(") != StringRef::npos);
    Out << '\n';
  }
  if (!Input.empty())
    for (StringRef Line : split(Input, '\n'))
      Out << InputMark << ' ' << Line << '\n';
  Out << Source;
  return Text;
}

TestCase TestCase::fromText(StringRef Text) {
  TestCase Case;
  Case.Source = Text;
  BumpPtrAllocator Arena;
  StringSaver Saver(Arena);
  for (StringRef Line : split(Text, '\n')) {
    if (Line.consume_front(InputMark)) {
      Case.Input += (Case.Input.empty() ? "" : "\n") + Line.trim().str();
    } else if (Line.consume_front(ArgumentsMark)) {
      SmallVector<const char *> Words;
      cl::TokenizeGNUCommandLine(Line, Saver, Words);
      Case.Runs.emplace_back(Words.begin(), Words.end());
    }
  }
  if (Case.Runs.empty())
    Case.Runs.emplace_back();
  return Case;
}

} // namespace floey::fuzz
