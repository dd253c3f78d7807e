add_floey_library(Fuzz
  Callbacks.cpp
  Campaign.cpp
  Checker.cpp
  Features.cpp
  GenerateArrays.cpp
  GenerateCalls.cpp
  GenerateControl.cpp
  GenerateLoops.cpp
  GeneratePatterns.cpp
  GenerateReuse.cpp
  GenerateSlices.cpp
  GenerateSteps.cpp
  GenerateStrings.cpp
  GenerateValues.cpp
  Generator.cpp
  Nests/Extent.cpp
  Nests/NestKinds.cpp
  Nests/NestParts.cpp
  Nests/NestProgram.cpp
  Prelude.cpp
  Process.cpp
  Promises.cpp
  Shrink.cpp
  Tally.cpp
  TestCase.cpp
  Vocabulary.cpp
  LINK FloeyDriver FloeyInterpreter FloeyPrinter FloeySema FloeyTool
       FloeyPipeline)

# This goes into the programs under test, so the flags of this build must not
# reach it. Without tail calls, C has frames of its own among Floey's.
set(source ${CMAKE_CURRENT_SOURCE_DIR}/Host/Forwarders.c)
set(object ${FLOEY_RESOURCE_DIR}/fuzz-forwarders.o)
add_custom_command(OUTPUT ${object} DEPENDS ${source} VERBATIM
  COMMAND ${CMAKE_C_COMPILER} -O2 -fPIC -fno-optimize-sibling-calls
          -c ${source} -o ${object})
add_custom_target(floey-fuzz-forwarders DEPENDS ${object})
add_dependencies(FloeyFuzz floey-fuzz-forwarders)
install(FILES ${object} DESTINATION lib/floey)
