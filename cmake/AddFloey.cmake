# The functions that declare the project's libraries, tools and unit tests.

include(PrecompiledHeaders)

# What every C++ target of the project shares.
add_library(FloeyOptions INTERFACE)
target_include_directories(FloeyOptions INTERFACE ${PROJECT_SOURCE_DIR}/include)
target_include_directories(FloeyOptions SYSTEM INTERFACE ${LLVM_INCLUDE_DIRS})
target_compile_options(FloeyOptions INTERFACE
  -Wall -Wextra -Wno-missing-field-initializers -fno-exceptions -ffp-contract=off)
target_link_libraries(FloeyOptions INTERFACE LLVM)

# Clang faults libstdc++ 12 for its own std::stable_sort.
target_compile_options(FloeyOptions INTERFACE
  $<$<CXX_COMPILER_ID:Clang>:-Wno-deprecated-declarations>)

if(FLOEY_WERROR)
  target_compile_options(FloeyOptions INTERFACE -Werror)
endif()

set(FLOEY_SANITIZER_FLAGS
    -fsanitize=address,undefined -fno-sanitize-recover=all
    -fno-omit-frame-pointer)
if(FLOEY_SANITIZE)
  target_compile_options(FloeyOptions INTERFACE ${FLOEY_SANITIZER_FLAGS} -g1)
  target_link_options(FloeyOptions INTERFACE ${FLOEY_SANITIZER_FLAGS})
endif()

# Everything that the tests run.
add_custom_target(floey-test-depends)

# add_floey_library(Name sources... [LINK libraries...]) makes FloeyName.
function(add_floey_library name)
  cmake_parse_arguments(ARG "" "" "LINK" ${ARGN})
  add_library(Floey${name} STATIC ${ARG_UNPARSED_ARGUMENTS})
  target_link_libraries(Floey${name} PUBLIC ${ARG_LINK} FloeyOptions)
  floey_join_usual_group(Floey${name})
endfunction()

function(add_floey_program name)
  cmake_parse_arguments(ARG "" "" "LINK" ${ARGN})
  add_executable(${name} ${ARG_UNPARSED_ARGUMENTS})
  target_link_libraries(${name} PRIVATE ${ARG_LINK} FloeyOptions)
  add_dependencies(${name} floey-stdlib)
  add_dependencies(floey-test-depends ${name})
endfunction()

# add_floey_tool(name sources... [LINK libraries...]) makes bin/name, and
# its man page from its --help.
function(add_floey_tool name)
  add_floey_program(${name} ${ARGN})
  floey_join_usual_group(${name})
  set(page ${PROJECT_BINARY_DIR}/share/man/man1/${name}.1)
  set(script ${PROJECT_SOURCE_DIR}/cmake/ManPage.cmake)
  add_custom_command(OUTPUT ${page} DEPENDS ${name} ${script} VERBATIM
    COMMAND ${CMAKE_COMMAND} -DTOOL=$<TARGET_FILE:${name}>
            -DVERSION=${PROJECT_VERSION} -DOUTPUT=${page} -P ${script})
  add_custom_target(${name}-man ALL DEPENDS ${page})
  add_dependencies(floey-test-depends ${name}-man)
  install(TARGETS ${name} RUNTIME DESTINATION bin)
  install(FILES ${page} DESTINATION share/man/man1)
endfunction()

# add_floey_unittest(Name sources... [LINK libraries...]) makes
# unittests/NameTests, with GoogleTest, GoogleMock and a main.
function(add_floey_unittest name)
  add_floey_program(${name}Tests EXCLUDE_FROM_ALL ${ARGN})
  target_link_libraries(${name}Tests PRIVATE GTest::gmock_main)
  floey_join_group(${name}Tests Test)
  set_target_properties(${name}Tests PROPERTIES
    RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/unittests)
endfunction()
