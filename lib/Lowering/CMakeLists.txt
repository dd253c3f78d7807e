if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/Data/CMakeLists.txt)
  add_subdirectory(Data)
endif()

add_floey_library(Lowering
  LowerScalars.cpp
  LINK FloeyIR)
