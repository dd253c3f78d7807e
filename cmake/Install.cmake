# What is installed besides the tools and their resources, and the packages.

include(CMakePackageConfigHelpers)

set(package ${PROJECT_BINARY_DIR}/lib/cmake/Floey)
configure_file(cmake/Package/FloeyConfig.cmake ${package}/FloeyConfig.cmake
               COPYONLY)
write_basic_package_version_file(${package}/FloeyConfigVersion.cmake
  COMPATIBILITY AnyNewerVersion ARCH_INDEPENDENT)
install(DIRECTORY ${package} DESTINATION lib/cmake)
configure_file(utils/gdb/floey.py
               ${PROJECT_BINARY_DIR}/share/gdb/auto-load/floey.py COPYONLY)
install(FILES utils/gdb/floey.py DESTINATION share/gdb/auto-load)
install(FILES README.md DESTINATION share/doc/floey)
install(DIRECTORY docs examples DESTINATION share/doc/floey)
install(FILES utils/editors/README.md DESTINATION share/doc/floey/utils/editors)
install(DIRECTORY utils/editors DESTINATION share/floey OPTIONAL)

set(CPACK_GENERATOR TGZ DEB)
set(CPACK_PACKAGE_NAME floey)
set(CPACK_PACKAGE_VENDOR Floey)
set(CPACK_PACKAGE_CONTACT "The Floey project")
set(CPACK_PACKAGE_FILE_NAME
    floey-${PROJECT_VERSION}-${CMAKE_SYSTEM_PROCESSOR}-linux)
set(CPACK_PACKAGE_DESCRIPTION
"The compiler, optimizer, interpreter, formatter and C importer of a small
language with control operations and algebraic data, built on LLVM.")
set(CPACK_STRIP_FILES ON)

set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION devel)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# A program is linked with the C library and GCC's start-up files.
# dpkg-shlibdeps overlooks libLLVM.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libc6-dev, gcc, libllvm${LLVM_VERSION_MAJOR}")
if(FLOEY_HAVE_CLANG)
  string(APPEND CPACK_DEBIAN_PACKAGE_DEPENDS
         ", libclang-common-${LLVM_VERSION_MAJOR}-dev")
endif()
set(CPACK_DEBIAN_PACKAGE_SUGGESTS
    "clang-${LLVM_VERSION_MAJOR}, gcc-aarch64-linux-gnu, graphviz, valgrind")
include(CPack)
