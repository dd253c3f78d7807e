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

/// One value in the arguments, without its fields or elements.
struct ArgumentPart {
  TypeId Type;
  llvm::ArrayRef<int64_t> Values;
  /// The number of its fields or elements, which are the parts that follow.
  size_t NumInner = 0;
};

std::vector<ArgumentPart> splitArguments(const Module &M,
                                         llvm::ArrayRef<int64_t> Preorder);

} // namespace floey::interpreter

#endif
