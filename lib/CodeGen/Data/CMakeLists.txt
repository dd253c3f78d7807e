add_floey_library(CodeGenData
  Cells.cpp
  Counts.cpp
  DataEmitter.cpp
  Equality.cpp
  Forms.cpp
  LINK FloeyLoweringData)
