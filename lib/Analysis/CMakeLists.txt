add_floey_library(Analysis
  Effects.cpp
  PostDominators.cpp
  Uses.cpp
  LINK FloeyIR)
