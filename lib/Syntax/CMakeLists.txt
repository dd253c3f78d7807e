add_floey_library(Syntax
  Formatter.cpp
  LexLiterals.cpp
  Lexer.cpp
  ParseControl.cpp
  ParseDefinitions.cpp
  ParseExpressions.cpp
  Parser.cpp
  Pieces.cpp
  Slips.cpp
  LINK FloeyBasic)
