add_floey_library(Analysis
  Effects.cpp
  LINK FloeyIR)
