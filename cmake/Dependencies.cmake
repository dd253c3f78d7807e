# Finds LLVM, which is required, and the optional parts beside it.

set(oldest_llvm 19)
set(newest_llvm 22)

# Debian and Ubuntu keep each version in a folder of its own.
foreach(version RANGE ${oldest_llvm} ${newest_llvm})
  list(PREPEND llvm_folders /usr/lib/llvm-${version}/lib/cmake/llvm)
endforeach()
find_package(LLVM CONFIG HINTS ${llvm_folders})
if(NOT LLVM_FOUND OR LLVM_VERSION_MAJOR LESS oldest_llvm)
  message(FATAL_ERROR
    "Floey needs LLVM ${oldest_llvm} or newer. Install llvm-${newest_llvm}-dev, "
    "or set LLVM_DIR to the folder that holds LLVMConfig.cmake.")
endif()
message(STATUS "LLVM ${LLVM_PACKAGE_VERSION} in ${LLVM_INSTALL_PREFIX}")

# The Clang of the same version compiles the runtime, and C in the tests.
find_program(FLOEY_CLANG clang PATHS ${LLVM_TOOLS_BINARY_DIR} NO_DEFAULT_PATH)

# Clang's own CMake package insists on every tool of every Debian package, so
# the one library is looked up by itself.
find_path(FLOEY_CLANG_INCLUDE_DIR clang/Tooling/Tooling.h
          PATHS ${LLVM_INCLUDE_DIRS} NO_DEFAULT_PATH)
find_library(FLOEY_CLANG_LIBRARY clang-cpp
             PATHS ${LLVM_LIBRARY_DIRS} NO_DEFAULT_PATH)
if(FLOEY_CIMPORT AND FLOEY_CLANG_INCLUDE_DIR AND FLOEY_CLANG_LIBRARY)
  set(FLOEY_HAVE_CLANG ON)
  add_library(clang-cpp SHARED IMPORTED)
  set_target_properties(clang-cpp PROPERTIES
    IMPORTED_LOCATION ${FLOEY_CLANG_LIBRARY})
  set(FLOEY_CLANG_RESOURCE_DIR
      ${LLVM_LIBRARY_DIR}/clang/${LLVM_VERSION_MAJOR})
else()
  set(FLOEY_HAVE_CLANG OFF)
  message(STATUS "Leaving out floey-from-c, which needs "
    "libclang-${LLVM_VERSION_MAJOR}-dev and "
    "libclang-cpp${LLVM_VERSION_MAJOR}-dev")
endif()

# With LLD built in, a link takes a fraction of the time.
find_library(FLOEY_LLD_ELF lldELF PATHS ${LLVM_LIBRARY_DIRS} NO_DEFAULT_PATH)
find_library(FLOEY_LLD_COMMON lldCommon PATHS ${LLVM_LIBRARY_DIRS} NO_DEFAULT_PATH)
find_package(ZLIB QUIET)
find_library(FLOEY_ZSTD zstd)
if(FLOEY_BUILTIN_LLD AND FLOEY_LLD_ELF AND FLOEY_ZSTD AND ZLIB_FOUND)
  set(FLOEY_HAVE_LLD ON)
else()
  set(FLOEY_HAVE_LLD OFF)
  message(STATUS "Programs will be linked by the system's linker")
endif()
