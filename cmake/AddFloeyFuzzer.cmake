# libFuzzer targets. Each gets its own copy of the libraries that it tests,
# compiled for coverage and with the sanitizers, so an ordinary build has them.

option(FLOEY_FUZZERS "Offer the libFuzzer targets where Clang has libFuzzer" ON)

set(FLOEY_HAVE_FUZZERS OFF)
if(FLOEY_FUZZERS AND CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
  execute_process(COMMAND ${CMAKE_CXX_COMPILER} -print-resource-dir
    OUTPUT_VARIABLE resources OUTPUT_STRIP_TRAILING_WHITESPACE)
  file(GLOB libfuzzer ${resources}/lib/*/libclang_rt.fuzzer*.a)
  if(libfuzzer)
    set(FLOEY_HAVE_FUZZERS ON)
  endif()
endif()

# Adds to a fuzzer the sources of the Floey libraries that it reaches.
function(floey_instrument_libraries fuzzer)
  set(pending ${ARGN})
  set(seen FloeyOptions)
  while(pending)
    list(POP_FRONT pending library)
    if(library IN_LIST seen OR NOT library MATCHES "^Floey" OR NOT TARGET ${library})
      continue()
    endif()
    list(APPEND seen ${library})
    get_target_property(folder ${library} SOURCE_DIR)
    get_target_property(sources ${library} SOURCES)
    foreach(source IN LISTS sources)
      cmake_path(ABSOLUTE_PATH source BASE_DIRECTORY ${folder})
      target_sources(${fuzzer} PRIVATE ${source})
      # A file's properties hold only in the folder that set them.
      get_source_file_property(definitions ${source} DIRECTORY ${folder} COMPILE_DEFINITIONS)
      if(definitions)
        set_source_files_properties(${source} TARGET_DIRECTORY ${fuzzer}
          PROPERTIES COMPILE_DEFINITIONS "${definitions}")
      endif()
    endforeach()
    get_target_property(reached ${library} LINK_LIBRARIES)
    list(APPEND pending ${reached})
  endwhile()
endfunction()

# add_floey_fuzzer(name sources... [LINK libraries...]) makes fuzzers/name.
function(add_floey_fuzzer name)
  if(NOT FLOEY_HAVE_FUZZERS)
    return()
  endif()
  cmake_parse_arguments(ARG "" "" "LINK" ${ARGN})
  add_floey_program(${name} EXCLUDE_FROM_ALL ${ARG_UNPARSED_ARGUMENTS})
  set(flags -fsanitize=fuzzer ${FLOEY_SANITIZER_FLAGS})
  target_compile_options(${name} PRIVATE ${flags} -O1 -gline-tables-only)
  target_link_options(${name} PRIVATE ${flags})
  set_target_properties(${name} PROPERTIES
    RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/fuzzers
    # Or clang-tidy would check each library's file twice.
    EXPORT_COMPILE_COMMANDS OFF)
  if(CMAKE_BUILD_TYPE STREQUAL Release)
    target_precompile_headers(${name} PRIVATE
      $<$<COMPILE_LANGUAGE:CXX>:${PROJECT_SOURCE_DIR}/cmake/Headers/Core.h>)
  endif()
  # The libraries may be declared later than the fuzzer.
  cmake_language(EVAL CODE "cmake_language(DEFER DIRECTORY [[${PROJECT_SOURCE_DIR}]]
    CALL floey_instrument_libraries ${name} ${ARG_LINK})")
endfunction()
