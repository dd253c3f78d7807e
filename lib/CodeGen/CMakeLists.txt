add_subdirectory(Data)

add_floey_library(CodeGen
  ArrayStorage.cpp
  CodeGen.cpp
  DebugInfo.cpp
  EmitArrays.cpp
  EmitCalls.cpp
  EmitFlow.cpp
  EmitLoops.cpp
  EmitPrimitives.cpp
  EntryPoints.cpp
  Foreign.cpp
  Narrowing.cpp
  RuntimeCalls.cpp
  Signatures.cpp
  Target.cpp
  LINK FloeyAnalysis FloeyBasic FloeyCodeGenData FloeyLLVMPasses FloeyLowering
       FloeyLoweringData)
