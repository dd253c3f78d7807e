find_package(GTest CONFIG QUIET)
if(NOT TARGET GTest::gmock_main)
  message(STATUS
    "Leaving out the unit tests, which need libgtest-dev and libgmock-dev")
  return()
endif()

file(GLOB parts CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}
     */CMakeLists.txt)
list(TRANSFORM parts REPLACE "/CMakeLists.txt$" "")
if(NOT FLOEY_HAVE_CLANG)
  list(REMOVE_ITEM parts CImport)
endif()
foreach(part IN LISTS parts)
  add_subdirectory(${part})
endforeach()
