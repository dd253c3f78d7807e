add_floey_library(Interpreter
  Arguments.cpp
  Builtins.cpp
  Bytecode.cpp
  CheckedMemory.cpp
  Claims.cpp
  Counts.cpp
  Foreign.cpp
  Heap.cpp
  Interpreter.cpp
  Lowered.cpp
  Machine.cpp
  Memory.cpp
  Sequences.cpp
  Start.cpp
  Values.cpp
  LINK FloeyAnalysis FloeyBasic FloeyRuntimeText ${CMAKE_DL_LIBS})
