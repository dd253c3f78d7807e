file(GLOB library CONFIGURE_DEPENDS Library/*.[ch])
set(library_text ${CMAKE_CURRENT_BINARY_DIR}/LibraryText.cpp)
set(script ${PROJECT_SOURCE_DIR}/cmake/EmbedLibrary.cmake)
add_custom_command(OUTPUT ${library_text} DEPENDS ${library} ${script} VERBATIM
  COMMAND ${CMAKE_COMMAND} -DFOLDER=${CMAKE_CURRENT_SOURCE_DIR}/Library
          -DOUTPUT=${library_text} -P ${script})

# Model needs no Clang, and so is quick to build.
add_floey_library(CImport
  BufferLengths.cpp
  CImport.cpp
  CompileCommands.cpp
  Exports.cpp
  ExportSignature.cpp
  ${library_text}
  Finish.cpp
  FunctionNumbers.cpp
  Instances.cpp
  Program.cpp
  Sources.cpp
  Survey.cpp
  SymbolTable.cpp
  TypeTable.cpp
  Model/Access.cpp
  Model/Arithmetic.cpp
  Model/ArrayAccess.cpp
  Model/BlockAccess.cpp
  Model/Builder.cpp
  Model/ByteAccess.cpp
  Model/Canonicalize.cpp
  Model/Format.cpp
  Model/Memory.cpp
  Model/PointerComparison.cpp
  Model/Pointers.cpp
  Model/StaticData.cpp
  Translate/AllocationEmitter.cpp
  Translate/ArraySizeEmitter.cpp
  Translate/CallEmitter.cpp
  Translate/CallingConvention.cpp
  Translate/ConditionEmitter.cpp
  Translate/DeclEmitter.cpp
  Translate/Emitter.cpp
  Translate/ExportEmitter.cpp
  Translate/ExprEmitter.cpp
  Translate/FrameEmitter.cpp
  Translate/FunctionPointerEmitter.cpp
  Translate/FunctionTranslator.cpp
  Translate/InitEmitter.cpp
  Translate/LValueEmitter.cpp
  Translate/LibcallEmitter.cpp
  Translate/OperatorEmitter.cpp
  Translate/OutputEmitter.cpp
  Translate/StmtEmitter.cpp
  Translate/VariadicEmitter.cpp
  LINK FloeyBasic FloeyIR FloeySyntax clang-cpp)
target_include_directories(FloeyCImport PRIVATE .)
target_compile_definitions(FloeyCImport PRIVATE
  FLOEY_CLANG_RESOURCE_DIR="${FLOEY_CLANG_RESOURCE_DIR}")
