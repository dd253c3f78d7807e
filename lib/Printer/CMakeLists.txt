add_floey_library(Printer
  BodyPrinter.cpp
  Collect.cpp
  Dot.cpp
  FunctionText.cpp
  LoweredText.cpp
  NameTable.cpp
  Placement.cpp
  Printer.cpp
  SourceLines.cpp
  Symbols.cpp
  VariableNames.cpp
  LINK FloeyIR FloeyBasic)
