add_floey_library(Compare
  Builder.cpp
  Comparison.cpp
  HTMLReport.cpp
  JSONReport.cpp
  LoopLedger.cpp
  Measure.cpp
  Tables.cpp
  TextReport.cpp
  LINK FloeyDriver FloeyPrinter)
