# find_package(Floey) offers the imported compiler Floey::floey-cc, and
#
#   floey_add_executable(name sources... [IMPORT_DIRS ...] [OPTIONS ...])
#   floey_add_library(name [STATIC|SHARED] sources... [IMPORT_DIRS ...] [OPTIONS ...])
#
# Both make an ordinary target. Sources in other languages may stand among the
# .fly files. For x.fly, the target and those that link it can include "x.h".

if(CMAKE_VERSION VERSION_LESS 3.20)
  set(Floey_FOUND FALSE)
  set(Floey_NOT_FOUND_MESSAGE "Floey's package needs CMake 3.20 or newer")
  return()
endif()
cmake_policy(VERSION 3.20)

# CMake links the objects through the C compiler.
enable_language(C)

if(NOT TARGET Floey::floey-cc)
  get_filename_component(Floey_COMPILER
    "${CMAKE_CURRENT_LIST_DIR}/../../../bin/floey-cc" ABSOLUTE)
  add_executable(Floey::floey-cc IMPORTED GLOBAL)
  set_target_properties(Floey::floey-cc PROPERTIES
    IMPORTED_LOCATION "${Floey_COMPILER}")
endif()

function(_floey_add_sources target)
  cmake_parse_arguments(PARSE_ARGV 1 ARG "" "" "IMPORT_DIRS;OPTIONS")
  set(options "$<$<CONFIG:Debug>:-O0>" "$<$<CONFIG:Debug,RelWithDebInfo>:-g>")
  if(CMAKE_CROSSCOMPILING)
    list(APPEND options --target=${CMAKE_SYSTEM_PROCESSOR}-linux-gnu)
  endif()
  get_target_property(type ${target} TYPE)
  set(wants_pic "$<BOOL:$<TARGET_PROPERTY:${target},POSITION_INDEPENDENT_CODE>>")
  if(NOT type STREQUAL "EXECUTABLE")
    list(APPEND options "$<${wants_pic}:-fPIC>")
  endif()
  foreach(folder IN LISTS ARG_IMPORT_DIRS)
    cmake_path(ABSOLUTE_PATH folder)
    list(APPEND options "-I${folder}")
  endforeach()

  set(generated "${CMAKE_CURRENT_BINARY_DIR}/${target}.floey")
  file(MAKE_DIRECTORY "${generated}")
  set(stems "")
  foreach(source IN LISTS ARG_UNPARSED_ARGUMENTS)
    if(NOT source MATCHES "\\.fly$")
      target_sources(${target} PRIVATE "${source}")
      continue()
    endif()
    cmake_path(ABSOLUTE_PATH source)
    cmake_path(GET source STEM LAST_ONLY stem)
    if(stem IN_LIST stems)
      message(FATAL_ERROR "${target} has two sources named ${stem}.fly, which "
        "would both make ${stem}.h; rename one, or give it a library of its own")
    endif()
    list(APPEND stems "${stem}")
    set(base "${generated}/${stem}")
    add_custom_command(OUTPUT "${base}.o" "${base}.h"
      COMMAND Floey::floey-cc ${options} ${ARG_OPTIONS} -c "${source}"
              -o "${base}.o" "--emit-header=${base}.h" -MD
      DEPENDS "${source}" Floey::floey-cc
      DEPFILE "${base}.d"
      COMMENT "Building Floey object ${stem}.o"
      COMMAND_EXPAND_LISTS VERBATIM)
    target_sources(${target} PRIVATE "${base}.o" "${base}.h")
  endforeach()

  target_include_directories(${target} PUBLIC "$<BUILD_INTERFACE:${generated}>")
  # Setting the properties leaves the user both forms of target_link_libraries.
  set_property(TARGET ${target} APPEND PROPERTY LINK_LIBRARIES m)
  set_property(TARGET ${target} APPEND PROPERTY INTERFACE_LINK_LIBRARIES m)
  # An empty C file gives the target a language to be linked in.
  file(CONFIGURE OUTPUT "${generated}/link.c" CONTENT "typedef int Unused;\n")
  target_sources(${target} PRIVATE "${generated}/link.c")
endfunction()

function(floey_add_executable name)
  add_executable(${name})
  _floey_add_sources(${name} ${ARGN})
endfunction()

function(floey_add_library name)
  set(kind "")
  if(ARGV1 MATCHES "^(STATIC|SHARED)$")
    list(POP_FRONT ARGN kind)
  endif()
  add_library(${name} ${kind})
  _floey_add_sources(${name} ${ARGN})
endfunction()
