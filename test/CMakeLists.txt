find_program(FLOEY_LIT NAMES lit lit.py llvm-lit NAMES_PER_DIR
  HINTS ${LLVM_TOOLS_BINARY_DIR} ${LLVM_INSTALL_PREFIX}/build/utils/lit)
if(NOT FLOEY_LIT)
  message(STATUS
    "Leaving out the tests, which need llvm-${LLVM_VERSION_MAJOR}-tools")
  return()
endif()

set(FLOEY_HAVE_AARCH64 OFF)
if(TARGET floey-runtime-aarch64)
  set(FLOEY_HAVE_AARCH64 ON)
endif()

configure_file(site.json.in site.json @ONLY)
configure_file(floey-lit.in ${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/floey-lit @ONLY)

add_custom_target(check USES_TERMINAL VERBATIM
  COMMAND ${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/floey-lit ${CMAKE_CURRENT_SOURCE_DIR})
add_dependencies(check floey-test-depends)
