add_floey_library(LoweringData
  ArrayMoves.cpp
  Borrowing.cpp
  ConstructorLoops.cpp
  Context.cpp
  Counting.cpp
  DroppedResults.cpp
  DropSpecialization.cpp
  FunctionFacts.cpp
  Layout.cpp
  LowerData.cpp
  RestoreMatches.cpp
  ReuseAcrossEdges.cpp
  ReusePairing.cpp
  ReusePlacement.cpp
  Substitution.cpp
  LINK FloeyAnalysis FloeyIR)
