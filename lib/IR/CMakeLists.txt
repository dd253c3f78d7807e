add_floey_library(IR
  CallGraph.cpp
  FlowGraph.cpp
  Function.cpp
  Libm.cpp
  Module.cpp
  Primitives.cpp
  Verifier.cpp)
