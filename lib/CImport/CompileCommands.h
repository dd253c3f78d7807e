// Finds the command with which each C file is to be read.

#ifndef FLOEY_LIB_CIMPORT_COMPILECOMMANDS_H
#define FLOEY_LIB_CIMPORT_COMPILECOMMANDS_H

#include "floey/CImport/CImport.h"

#include "clang/Tooling/CompilationDatabase.h"

namespace floey::cimport {

/// One for each file, in the order in which they are linked. Warns of what is
/// guessed or left out.
llvm::Expected<std::vector<clang::tooling::CompileCommand>>
findCompileCommands(const CImportOptions &Options);

/// What the name of a cross compiler starts with, or "".
std::string targetOfCompiler(const clang::tooling::CompileCommand &Command);

} // namespace floey::cimport

#endif
