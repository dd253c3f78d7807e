add_floey_library(Syntax
  ErrorRecovery.cpp
  Formatter.cpp
  LexLiterals.cpp
  Lexer.cpp
  ParseControl.cpp
  ParseDefinitions.cpp
  ParseExpressions.cpp
  Parser.cpp
  Pieces.cpp
  LINK FloeyBasic)
