add_floey_library(Pipeline
  Lower.cpp
  PassRunner.cpp
  Pipeline.cpp
  LINK FloeyLowering FloeyTransforms)
