add_floey_library(Tool CommandLine.cpp Files.cpp InputKind.cpp Process.cpp
  Tool.cpp LINK FloeyBasic)
set_source_files_properties(Tool.cpp PROPERTIES
  COMPILE_DEFINITIONS FLOEY_VERSION="${PROJECT_VERSION}")
