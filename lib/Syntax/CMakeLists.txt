add_floey_library(Syntax
  ErrorRecovery.cpp
  Formatter.cpp
  LexLiterals.cpp
  Lexer.cpp
  ParseArms.cpp
  ParseControl.cpp
  ParseDefinitions.cpp
  ParseExpressions.cpp
  ParseSteps.cpp
  ParseTypes.cpp
  Parser.cpp
  Pieces.cpp
  LINK FloeyBasic)
