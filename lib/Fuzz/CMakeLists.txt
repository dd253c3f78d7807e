add_floey_library(Fuzz
  Campaign.cpp
  Checker.cpp
  Features.cpp
  GenerateControl.cpp
  GenerateLoops.cpp
  GenerateValues.cpp
  Generator.cpp
  Process.cpp
  Promises.cpp
  Shrink.cpp
  TestCase.cpp
  Vocabulary.cpp
  LINK FloeyDriver FloeyInterpreter FloeyPrinter FloeySema FloeyTool
       FloeyTransforms)
