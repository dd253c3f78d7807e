add_floey_library(Driver
  BackEnd.cpp
  CHeader.cpp
  DependencyFile.cpp
  Driver.cpp
  Link.cpp
  LinkerArguments.cpp
  Options.cpp
  RunLinker.cpp
  SystemLibraries.cpp
  LINK FloeyCodeGen FloeySema FloeyTool FloeyPipeline)
add_dependencies(FloeyDriver floey-runtime)

if(FLOEY_HAVE_LLD)
  set_source_files_properties(RunLinker.cpp PROPERTIES
    COMPILE_DEFINITIONS FLOEY_HAVE_LLD)
  target_link_libraries(FloeyDriver PRIVATE
    ${FLOEY_LLD_ELF} ${FLOEY_LLD_COMMON} ${FLOEY_ZSTD} ZLIB::ZLIB)
endif()
