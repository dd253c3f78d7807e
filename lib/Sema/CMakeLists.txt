add_floey_library(Sema
  CheckArms.cpp
  CheckArrays.cpp
  CheckBuiltins.cpp
  CheckControl.cpp
  CheckDefinitions.cpp
  CheckExpressions.cpp
  CheckProgram.cpp
  EndlessCopies.cpp
  FreeVariables.cpp
  Frontend.cpp
  FunctionBuilder.cpp
  Loader.cpp
  NameErrors.cpp
  Scopes.cpp
  Specializer.cpp
  TypeGraph.cpp
  LINK FloeySyntax FloeyIR)
