// What one run of floey-cc is asked to do.

#ifndef FLOEY_DRIVER_OPTIONS_H
#define FLOEY_DRIVER_OPTIONS_H

#include "floey/Driver/Link.h"
#include "floey/Sema/Frontend.h"
#include "floey/Transforms/Options.h"

#include <optional>

namespace floey {

class Tool;

/// The last thing that a run does.
enum class Stage : uint8_t { Check, Header, Compile, Link, Run };

struct DependencyOptions {
  bool Wanted = false;
  /// Empty for a name made from the output's.
  std::string File;
  /// Empty for the output.
  std::vector<std::string> Targets;
  /// Adds an empty rule for each import, so that make survives its removal.
  bool PhonyRules = false;
};

struct DriverOptions {
  Stage Last = Stage::Link;
  /// Floey files, each a program or a library by itself.
  std::vector<std::string> Sources;
  /// The files among Link.Arguments.
  std::vector<std::string> LinkFiles;
  std::vector<std::string> ResponseFiles;
  /// Empty for the usual name.
  std::string Output;
  /// Set if a C header is wanted; empty for a name made from the source's.
  std::optional<std::string> Header;
  DependencyOptions Dependencies;
  std::vector<std::string> ProgramArguments;
  bool Reduce = true;
  bool Verbose = false;
  /// See Module::IsRecoverable.
  bool Recoverable = false;

  FrontendOptions Frontend;
  OptimizerOptions Optimizer;
  CodeGenOptions Code;
  LinkOptions Link;
};

/// Reads floey-cc's command line. Gives the exit status if the run ends there.
std::optional<int> parseDriverOptions(Tool &T, DriverOptions &Options);

} // namespace floey

#endif
