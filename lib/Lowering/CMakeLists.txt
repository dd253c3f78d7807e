add_subdirectory(Data)

add_floey_library(Lowering
  Facts.cpp
  Interval.cpp
  LowerScalars.cpp
  Polynomial.cpp
  RangeAnalysis.cpp
  RangeInvariants.cpp
  RangeLabels.cpp
  RangeValues.cpp
  Summaries.cpp
  Versioning.cpp
  Widths.cpp
  LINK FloeyIR)
