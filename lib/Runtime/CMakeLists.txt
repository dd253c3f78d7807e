# Builds lib/floey/<arch>/libfloeyrt.a for each target whose C library is here.

option(FLOEY_CROSS "Build the runtime for other architectures too" ON)

file(GLOB sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.c)

# The runtime goes into users' programs, so the flags of this build, its
# sanitizers above all, must not reach it.
set(flags -std=gnu11 -O2 -fPIC -fvisibility=hidden -ffp-contract=off
          -fasynchronous-unwind-tables -ffunction-sections -fdata-sections
          -Wall -Wextra -I${PROJECT_SOURCE_DIR}/include
          -ffile-prefix-map=${PROJECT_SOURCE_DIR}/=)
if(FLOEY_WERROR)
  list(APPEND flags -Werror)
endif()

# Sets `compiler` to a command that compiles C for `arch`, or to nothing.
function(find_runtime_compiler arch)
  set(candidate ${arch}-linux-gnu-gcc)
  if(FLOEY_CLANG)
    set(candidate ${FLOEY_CLANG} --target=${arch}-linux-gnu)
  elseif(arch STREQUAL CMAKE_SYSTEM_PROCESSOR)
    set(candidate ${CMAKE_C_COMPILER})
  endif()
  execute_process(COMMAND ${candidate} -fsyntax-only -include stdio.h -xc /dev/null
                  RESULT_VARIABLE failed OUTPUT_QUIET ERROR_QUIET)
  if(failed)
    set(candidate "")
  endif()
  set(compiler ${candidate} PARENT_SCOPE)
endfunction()

function(add_runtime arch)
  if(arch STREQUAL aarch64)
    # They would make programs need libgcc.
    list(APPEND flags -mno-outline-atomics)
  endif()
  set(objects)
  foreach(source IN LISTS sources)
    set(object ${CMAKE_CURRENT_BINARY_DIR}/${arch}/${source}.o)
    add_custom_command(OUTPUT ${object} DEPENDS ${source} DEPFILE ${object}.d
      COMMAND ${compiler} ${flags} -MD -MF ${object}.d
              -c ${CMAKE_CURRENT_SOURCE_DIR}/${source} -o ${object}
      COMMENT "Building the runtime's ${source} for ${arch}" VERBATIM)
    list(APPEND objects ${object})
  endforeach()
  file(MAKE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/${arch}
                      ${FLOEY_RESOURCE_DIR}/${arch})
  set(archive ${FLOEY_RESOURCE_DIR}/${arch}/libfloeyrt.a)
  # Each object of `floey-cc -c` carries a copy; weak symbols let one win.
  add_custom_command(OUTPUT ${archive} DEPENDS ${objects} VERBATIM
    COMMAND ${CMAKE_COMMAND} -E rm -f ${archive}
    COMMAND ${LLVM_TOOLS_BINARY_DIR}/llvm-ar rcsD ${archive} ${objects}
    COMMAND ${LLVM_TOOLS_BINARY_DIR}/llvm-objcopy --weaken ${archive})
  add_custom_target(floey-runtime-${arch} DEPENDS ${archive})
  add_dependencies(floey-runtime floey-runtime-${arch})
  install(FILES ${archive} DESTINATION lib/floey/${arch})
endfunction()

add_custom_target(floey-runtime ALL)
add_dependencies(floey-test-depends floey-runtime)

set(architectures ${CMAKE_SYSTEM_PROCESSOR})
if(FLOEY_CROSS)
  set(architectures x86_64 aarch64)
endif()
foreach(arch IN LISTS architectures)
  find_runtime_compiler(${arch})
  if(compiler)
    add_runtime(${arch})
  else()
    message(STATUS "Leaving out the runtime for ${arch}: no C library for it")
  endif()
endforeach()

# The interpreter reads and prints values and files, and keeps checked memory,
# with the runtime's own code.
file(GLOB text_sources CONFIGURE_DEPENDS Text*.c Memory*.c Libc*.c)
if(text_sources)
  add_floey_library(RuntimeText ${text_sources} Files.c Stdlib.c)
endif()
