add_subdirectory(Data)

add_floey_library(CodeGen
  ArrayStorage.cpp
  CodeGen.cpp
  DebugInfo.cpp
  EmitArrays.cpp
  EmitCalls.cpp
  EmitFlow.cpp
  EmitPrimitives.cpp
  EntryPoints.cpp
  LLVMRemarks.cpp
  LoopObserver.cpp
  Narrowing.cpp
  Passes.cpp
  RuntimeCalls.cpp
  Signatures.cpp
  Target.cpp
  LINK FloeyBasic FloeyCodeGenData FloeyLowering FloeyLoweringData)
