# Model needs no Clang, and so is quick to build.
add_floey_library(CImport
  CommandLine.cpp
  Expressions.cpp
  Functions.cpp
  Library.cpp
  LibraryText.cpp
  Program.cpp
  Sources.cpp
  Statements.cpp
  TypeTable.cpp
  Variables.cpp
  Model/Access.cpp
  Model/Arithmetic.cpp
  Model/BlockAccess.cpp
  Model/Builder.cpp
  Model/Canonicalize.cpp
  Model/Format.cpp
  Model/Memory.cpp
  LINK FloeyBasic FloeyIR FloeySyntax clang-cpp)
target_include_directories(FloeyCImport PRIVATE .)
target_compile_definitions(FloeyCImport PRIVATE
  FLOEY_CLANG_RESOURCE_DIR="${FLOEY_CLANG_RESOURCE_DIR}")
