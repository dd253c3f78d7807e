add_floey_library(Compare
  Builder.cpp
  CTools.cpp
  ClangLoops.cpp
  Comparison.cpp
  Database.cpp
  HTMLReport.cpp
  JSONReport.cpp
  LoopLedger.cpp
  Measure.cpp
  Noise.cpp
  Profile.cpp
  Programs.cpp
  Tables.cpp
  TextReport.cpp
  LINK FloeyDriver FloeyPrinter)
