add_floey_library(Analysis
  Aliases.cpp
  Effects.cpp
  PostDominators.cpp
  StackUse.cpp
  Uses.cpp
  LINK FloeyIR)
