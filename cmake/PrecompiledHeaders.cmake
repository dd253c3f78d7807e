# Most of a file's compile time would go to LLVM's and the standard headers.
# Targets fall into a few groups, each with one precompiled header and so with
# one set of flags.

# How hard a release build optimizes each group. Translating C and running unit
# tests take next to no time, and compiling them does.
set(floey_level_Core -O2)
set(floey_level_LLVM -O1)
set(floey_level_Clang -O0)
set(floey_level_Test -O0)

# floey_join_group(target group) with a header of cmake/Headers as the group.
function(floey_join_group target group)
  # Any other kind of build is left as its flags make it.
  if(NOT CMAKE_BUILD_TYPE MATCHES "^(Debug|Release|RelWithDebInfo)$")
    return()
  endif()
  set(level $<$<CONFIG:Release>:${floey_level_${group}}>)
  set(owner floey-headers-${group})
  if(NOT TARGET ${owner})
    set(empty ${PROJECT_BINARY_DIR}/Headers${group}.cpp)
    file(CONFIGURE OUTPUT ${empty} CONTENT "")
    add_library(${owner} OBJECT EXCLUDE_FROM_ALL ${empty})
    target_link_libraries(${owner} PRIVATE FloeyOptions)
    if(group STREQUAL Test)
      target_link_libraries(${owner} PRIVATE GTest::gmock_main)
    endif()
    target_compile_options(${owner} PRIVATE ${level})
    target_precompile_headers(${owner} PRIVATE
      $<$<COMPILE_LANGUAGE:CXX>:${PROJECT_SOURCE_DIR}/cmake/Headers/${group}.h>)
  endif()
  target_compile_options(${target} PRIVATE ${level})
  target_precompile_headers(${target} REUSE_FROM ${owner})
endfunction()

# Puts a library or a tool in the group that its name calls for.
function(floey_join_usual_group target)
  get_target_property(sources ${target} SOURCES)
  if(target MATCHES "CImport|from-c")
    floey_join_group(${target} Clang)
  elseif(target MATCHES "CodeGen|LLVMPasses")
    floey_join_group(${target} LLVM)
  elseif(sources MATCHES "\\.cpp")
    floey_join_group(${target} Core)
  endif()
endfunction()
