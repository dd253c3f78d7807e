add_floey_library(Analysis
  Aliases.cpp
  Effects.cpp
  Induction.cpp
  PostDominators.cpp
  Profit.cpp
  StackUse.cpp
  Uses.cpp
  LINK FloeyIR)
