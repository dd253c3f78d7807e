#include "floey/Tool/CommandLine.h"

#include "floey/Basic/SourceManager.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/CommandLine.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/StringSaver.h"

using namespace llvm;

namespace floey {

void CommandLine::add(StringRef Spelling, StringRef Help, Handler Handle) {
  for (StringRef One : split(Spelling, ", ")) {
    StringRef Text = One.split('<').first;
    Form Takes = Form::Joined;
    if (Text == One)
      Takes = Form::Flag;
    else if (Text.consume_back(" "))
      Takes = Text.starts_with("--") ? Form::Equals : Form::JoinedOrSeparate;
    else if (Text.starts_with("--") && Text.consume_back("="))
      Takes = Form::Equals;
    Names.push_back({Text, Takes, Options.size()});
  }
  Options.push_back({Spelling, Help, std::move(Handle)});
}

/// Adapts \p Take, which accepts every value.
static CommandLine::Handler infallible(std::function<void(StringRef)> Take) {
  return [Take = std::move(Take)](StringRef Value) {
    Take(Value);
    return Error::success();
  };
}

void CommandLine::add(StringRef Spelling, StringRef Help,
                      std::function<void()> Handle) {
  add(Spelling, Help,
      infallible([Handle = std::move(Handle)](StringRef) { Handle(); }));
}

void CommandLine::add(StringRef Spelling, StringRef Help, bool &Flag) {
  add(Spelling, Help, [&Flag] { Flag = true; });
}

void CommandLine::add(StringRef Spelling, StringRef Help, std::string &Value) {
  add(Spelling, Help, infallible([&Value](StringRef Given) { Value = Given; }));
}

void CommandLine::add(StringRef Spelling, StringRef Help,
                      std::vector<std::string> &Values) {
  add(Spelling, Help,
      infallible([&Values](StringRef Given) { Values.emplace_back(Given); }));
}

bool CommandLine::Name::matches(StringRef Argument) const {
  if (!Argument.consume_front(Text))
    return false;
  if (Takes == Form::Flag)
    return Argument.empty();
  return Takes != Form::Equals || Argument.empty() || Argument.front() == '=';
}

Error CommandLine::unknownOption(StringRef Argument) const {
  constexpr unsigned MostTypos = 2, LettersPerTypo = 3;
  StringRef Given = Argument.split('=').first;
  unsigned Best = MostTypos + 1;
  std::string Hint;
  for (const Name &N : Names) {
    unsigned Distance = Given.edit_distance(N.Text.rtrim('='));
    if (Distance < Best && Distance * LettersPerTypo < N.Text.size()) {
      Best = Distance;
      Hint = "; did you mean '" + N.Text.str() + "'?";
    }
  }
  return createStringError("unknown option '" + Argument + "'" + Hint);
}

std::string CommandLine::take() {
  std::string Text = std::move(Pending.front().Text);
  Pending.pop_front();
  return Text;
}

static bool namesResponseFile(StringRef Argument) {
  return Argument.size() > 1 && Argument.starts_with("@") &&
         !sys::fs::exists(Argument);
}

// LLVM's own expansion would also take the arguments meant for a program.
Error CommandLine::expandResponseFile() {
  constexpr unsigned MostDepth = 100;
  const unsigned Depth = Pending.front().Depth + 1;
  const std::string Path = take().substr(1);
  auto Fail = [&](const Twine &Why) {
    return createStringError("cannot read the response file '" + Path +
                             "': " + Why);
  };
  if (Depth > MostDepth)
    return Fail("it is nested too deeply, or names itself");
  // This knows the encodings, and stops at an endless stream.
  SourceManager Reader;
  Expected<const SourceFile &> File = Reader.loadFile(Path);
  if (!File)
    return Fail(toString(File.takeError()));
  if (StringRef(File->Text).contains('\0'))
    return Fail("it is not text");
  ResponseFiles.push_back(Path);

  BumpPtrAllocator Memory;
  StringSaver Saver(Memory);
  SmallVector<const char *> Words;
  cl::TokenizeGNUCommandLine(File->Text, Saver, Words);
  for (const char *Text : reverse(Words))
    Pending.push_front({Text, Depth});
  return Error::success();
}

Error CommandLine::parseOption() {
  const std::string Argument = take();
  const Name *Found = nullptr;
  for (const Name &N : Names)
    if (N.matches(Argument) && (!Found || N.Text.size() > Found->Text.size()))
      Found = &N;
  if (!Found)
    return unknownOption(Argument);

  std::string Value = Argument.substr(Found->Text.size());
  if (Value.empty() && Found->Takes != Form::Flag &&
      Found->Takes != Form::Joined) {
    if (Pending.empty())
      return createStringError("option '" + Argument + "' needs a value");
    Value = take();
  } else if (Found->Takes == Form::Equals) {
    Value.erase(0, 1);
  }

  if (Error E = Options[Found->Owner].Handle(Value))
    return createStringError("invalid value '" + Value + "' for '" +
                             Found->Text + "': " + toString(std::move(E)));
  return Error::success();
}

Error CommandLine::parseRest() {
  if (Pending.front().Text == "--")
    Pending.pop_front();
  while (!Pending.empty()) {
    if (!ExpandRest || !namesResponseFile(Pending.front().Text))
      Rest.push_back(take());
    else if (Error E = expandResponseFile())
      return E;
  }
  return Error::success();
}

Error CommandLine::parse(ArrayRef<const char *> Arguments) {
  Pending.clear();
  for (const char *Text : Arguments)
    Pending.push_back({Text});
  bool OptionsEnded = false;
  while (!Pending.empty()) {
    StringRef Argument = Pending.front().Text;
    if (!Operands.empty() && (Argument == "--" || StopAtOperand))
      return parseRest();
    if (Argument == "--") {
      OptionsEnded = true;
      Pending.pop_front();
    } else if (!OptionsEnded && namesResponseFile(Argument)) {
      if (Error E = expandResponseFile())
        return E;
    } else if (OptionsEnded || Argument == "-" || !Argument.starts_with("-")) {
      Operands.push_back(take());
    } else if (Error E = parseOption()) {
      return E;
    }
  }
  return Error::success();
}

/// Writes \p Text in lines that start at \p Indent, the first of them being
/// \p Column characters long already.
static void printWrapped(raw_ostream &Out, StringRef Text, size_t Indent,
                         size_t Column) {
  constexpr size_t Width = 80;
  SmallVector<StringRef> Words;
  SplitString(Text, Words);
  for (auto [Index, Word] : enumerate(Words)) {
    size_t Gap = 1;
    if (Index == 0) {
      Gap = Indent - Column;
    } else if (Column + 1 + Word.size() > Width) {
      Out << '\n';
      Column = 0;
      Gap = Indent;
    }
    Out.indent(Gap) << Word;
    Column += Gap + Word.size();
  }
  Out << '\n';
}

void CommandLine::printHelp(raw_ostream &Out, StringRef Description) const {
  for (StringRef Paragraph : split(Description.trim(), "\n\n"))
    printWrapped(Out << '\n', Paragraph, 0, 0);

  constexpr size_t Indent = 26;
  Out << "\noptions:\n";
  for (const Option &O : Options) {
    size_t Column = 2 + O.Spelling.size();
    // A long spelling has its line to itself.
    bool Alone = Column + 2 > Indent;
    Out << "  " << O.Spelling << (Alone ? "\n" : "");
    printWrapped(Out, O.Help, Indent, Alone ? 0 : Column);
  }
}

} // namespace floey
