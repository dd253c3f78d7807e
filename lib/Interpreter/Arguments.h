// Reads the command line with the parser that compiled programs use.

#ifndef FLOEY_LIB_INTERPRETER_ARGUMENTS_H
#define FLOEY_LIB_INTERPRETER_ARGUMENTS_H

#include "floey/Interpreter/Interpreter.h"
#include "floey/Runtime/Text.h"

#include <optional>

namespace floey::interpreter {

/// The arguments of the main function, one after another, each in preorder.
/// Gives nothing once it has written the usage line to \p Errors.
std::optional<std::vector<int64_t>>
parseArguments(const Module &M, const RunOptions &Options, FloeySink Errors);

} // namespace floey::interpreter

#endif
