add_floey_library(IR
  Builder.cpp
  CallGraph.cpp
  CDimension.cpp
  CNames.cpp
  CheckedMemory.cpp
  Components.cpp
  DispatchHeaders.cpp
  Edit.cpp
  FlowGraph.cpp
  Function.cpp
  Graft.cpp
  Interval.cpp
  Intrinsics.cpp
  Libm.cpp
  Lowered.cpp
  MakeReducible.cpp
  Module.cpp
  Primitives.cpp
  Renumber.cpp
  Repair.cpp
  SourceLoops.cpp
  Tidy.cpp
  TypeFacts.cpp
  Verifier.cpp)

# Every function of the runtime is declared in one of its headers.
file(GLOB headers CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/include/floey/Runtime/*.h
                                    ${PROJECT_SOURCE_DIR}/lib/Runtime/*.h)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${headers})
set(runtime_names)
foreach(header IN LISTS headers)
  file(READ ${header} text)
  string(REGEX MATCHALL "floey[A-Z][A-Za-z0-9]*" names "${text}")
  list(APPEND runtime_names ${names})
endforeach()
list(JOIN runtime_names " " runtime_names)
set_source_files_properties(CNames.cpp PROPERTIES
  COMPILE_DEFINITIONS "FLOEY_RUNTIME_NAMES=\"${runtime_names}\"")
