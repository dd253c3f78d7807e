add_floey_library(Transforms
  Pipeline.cpp
  LINK FloeyAnalysis)
