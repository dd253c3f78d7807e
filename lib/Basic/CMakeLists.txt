find_package(Threads REQUIRED)

add_floey_library(Basic
  DiagnosticRenderer.cpp
  Diagnostics.cpp
  LargeStack.cpp
  MarkupText.cpp
  PrintfFormat.cpp
  SourceManager.cpp
  Spelling.cpp
  ValueText.cpp
  LINK Threads::Threads)
