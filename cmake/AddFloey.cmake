# What every C++ target of the project shares.
add_library(FloeyOptions INTERFACE)
target_include_directories(FloeyOptions INTERFACE ${PROJECT_SOURCE_DIR}/include)
target_include_directories(FloeyOptions SYSTEM INTERFACE ${LLVM_INCLUDE_DIRS})
target_compile_options(FloeyOptions INTERFACE
  -Wall -Wextra -Wno-missing-field-initializers -fno-exceptions -ffp-contract=off)
target_link_libraries(FloeyOptions INTERFACE LLVM)

# add_floey_library(Name sources... [LINK libraries...]) makes FloeyName.
function(add_floey_library name)
  cmake_parse_arguments(ARG "" "" "LINK" ${ARGN})
  add_library(Floey${name} STATIC ${ARG_UNPARSED_ARGUMENTS})
  target_link_libraries(Floey${name} PUBLIC ${ARG_LINK} FloeyOptions)
endfunction()

# add_floey_tool(name sources... [LINK libraries...]) makes bin/name.
function(add_floey_tool name)
  cmake_parse_arguments(ARG "" "" "LINK" ${ARGN})
  add_executable(${name} ${ARG_UNPARSED_ARGUMENTS})
  target_link_libraries(${name} PRIVATE ${ARG_LINK} FloeyOptions)
endfunction()
