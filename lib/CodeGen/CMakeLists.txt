add_subdirectory(Data)

add_floey_library(CodeGen
  AlikeArms.cpp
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
  LLVMRemarks.cpp
  LoopObserver.cpp
  Narrowing.cpp
  OwnPasses.cpp
  Passes.cpp
  RangeTests.cpp
  RuntimeCalls.cpp
  SetTests.cpp
  Signatures.cpp
  Target.cpp
  Workarounds.cpp
  LINK FloeyAnalysis FloeyBasic FloeyCodeGenData FloeyLowering FloeyLoweringData)
