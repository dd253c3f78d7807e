add_floey_library(Syntax
  LexLiterals.cpp
  Lexer.cpp
  ParseControl.cpp
  ParseDefinitions.cpp
  ParseExpressions.cpp
  Parser.cpp
  Slips.cpp
  LINK FloeyBasic)
