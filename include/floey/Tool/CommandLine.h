// Reads options as a C compiler spells them.
//
// llvm::cl does not serve: libLLVM has taken names such as --stats and
// --time-passes, and cl shows -fsyntax-only and -Rpass= with two dashes.

#ifndef FLOEY_TOOL_COMMANDLINE_H
#define FLOEY_TOOL_COMMANDLINE_H

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/StringRef.h"
#include "llvm/Support/Error.h"
#include "llvm/Support/raw_ostream.h"

#include <concepts>
#include <deque>
#include <functional>
#include <string>
#include <vector>

namespace floey {

/// A spelling is both what --help shows and what the parser accepts:
///
///   -c                 no value
///   -W<name>           a value that is joined on
///   -o <file>          a value that is joined on, or is the next argument
///   --target=<triple>  a value after `=`, or the next argument
///   -h, --help         two spellings of one option
///
/// Where an option may stand, `@file` stands for the arguments in that file,
/// unless a file has the very name `@file`.
///
/// Spellings and help texts must outlive the CommandLine.
class CommandLine {
public:
  using Handler = std::function<llvm::Error(llvm::StringRef Value)>;

  void add(llvm::StringRef Spelling, llvm::StringRef Help, Handler Handle);
  void add(llvm::StringRef Spelling, llvm::StringRef Help,
           std::function<void()> Handle);
  void add(llvm::StringRef Spelling, llvm::StringRef Help, bool &Flag);
  void add(llvm::StringRef Spelling, llvm::StringRef Help, std::string &Value);
  void add(llvm::StringRef Spelling, llvm::StringRef Help,
           std::vector<std::string> &Values);
  template <std::unsigned_integral T>
  void add(llvm::StringRef Spelling, llvm::StringRef Help, T &Number) {
    add(Spelling, Help, [&Number](llvm::StringRef Value) -> llvm::Error {
      if (Value.getAsInteger(10, Number))
        return llvm::createStringError("expected a whole number");
      return llvm::Error::success();
    });
  }

  /// Fails with a message for the user.
  llvm::Error parse(llvm::ArrayRef<const char *> Arguments);
  /// Writes the paragraphs of \p Description, then the options.
  void printHelp(llvm::raw_ostream &Out, llvm::StringRef Description) const;

  /// If set, all that follows the first operand, but for a `--` directly after
  /// it, goes to Rest. A handler may set it.
  bool StopAtOperand = false;
  /// If set, Rest is a compiler's options, and so may name response files too.
  bool ExpandRest = false;

  /// The arguments that are not options, `-` among them. A `--` that comes
  /// before any operand ends the options.
  std::vector<std::string> Operands;
  /// What follows a `--` that comes after an operand.
  std::vector<std::string> Rest;
  std::vector<std::string> ResponseFiles;

private:
  enum class Form : uint8_t { Flag, Joined, JoinedOrSeparate, Equals };

  struct Option {
    llvm::StringRef Spelling, Help;
    Handler Handle;
  };
  struct Name {
    llvm::StringRef Text;
    Form Takes;
    size_t Owner;

    bool matches(llvm::StringRef Argument) const;
  };

  struct Word {
    std::string Text;
    /// How many response files lie around it.
    unsigned Depth = 0;
  };

  /// Takes the next argument.
  std::string take();
  /// Replaces the next argument by the words of the file that it names.
  llvm::Error expandResponseFile();
  /// Takes one option, with its value.
  llvm::Error parseOption();
  llvm::Error parseRest();
  llvm::Error unknownOption(llvm::StringRef Argument) const;

  std::vector<Option> Options;
  std::vector<Name> Names;
  /// The arguments that are still to be read.
  std::deque<Word> Pending;
};

} // namespace floey

#endif
