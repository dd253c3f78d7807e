cmake_minimum_required(VERSION 3.20)
project(Floey VERSION 0.1.0 LANGUAGES C CXX
  DESCRIPTION "Optimizing native compiler for the Floey language")

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The kind of build" FORCE)
endif()

option(FLOEY_BUILTIN_LLD "Build LLD in where its libraries are found" ON)
option(FLOEY_CIMPORT "Build floey-from-c where Clang's libraries are found" ON)
option(FLOEY_SANITIZE "Build with AddressSanitizer and UBSan" OFF)
option(FLOEY_TESTS "Offer the tests" ON)
option(FLOEY_WERROR "Treat the C++ compiler's warnings as errors" OFF)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

# Assertions stay on: a crash is better than a wrong program.
foreach(language C CXX)
  foreach(type RELEASE RELWITHDEBINFO MINSIZEREL)
    string(REPLACE "-DNDEBUG" "" CMAKE_${language}_FLAGS_${type}
           "${CMAKE_${language}_FLAGS_${type}}")
  endforeach()
endforeach()

# Room kept for a later change of path would name the current folder.
set(CMAKE_BUILD_WITH_INSTALL_RPATH ON)
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)

# The build tree is laid out as an installed prefix is.
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(FLOEY_RESOURCE_DIR ${PROJECT_BINARY_DIR}/lib/floey)

list(APPEND CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR}/cmake)
include(Dependencies)
include(AddFloey)
include(AddFloeyFuzzer)

file(GLOB parts CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}
     lib/*/CMakeLists.txt tools/*/CMakeLists.txt)
list(TRANSFORM parts REPLACE "/CMakeLists.txt$" "")
if(NOT FLOEY_HAVE_CLANG)
  list(REMOVE_ITEM parts lib/CImport tools/floey-from-c)
endif()
foreach(part IN LISTS parts)
  add_subdirectory(${part})
endforeach()

include(Install)

if(FLOEY_TESTS)
  add_subdirectory(unittests)
  add_subdirectory(test)
endif()
