add_floey_library(Interpreter
  Arguments.cpp
  Builtins.cpp
  Bytecode.cpp
  Foreign.cpp
  Heap.cpp
  Interpreter.cpp
  Machine.cpp
  LINK FloeyIR FloeyBasic FloeyRuntimeText ${CMAKE_DL_LIBS})
