add_floey_library(LLVMPasses
  ExposeAlikeArms.cpp
  FuseRangeTests.cpp
  FuseSetTests.cpp
  InlineBounds.cpp
  KeepLoopsScalar.cpp
  Libm.cpp
  LoopObserver.cpp
  NarrowArithmetic.cpp
  Pipeline.cpp
  RelaxTailCalls.cpp
  Remarks.cpp
  SplitGiantFunctions.cpp
  Tuning.cpp
  UnrollRecursion.cpp
  Workarounds.cpp
  WriteCode.cpp
  LINK FloeyBasic FloeyIR)
