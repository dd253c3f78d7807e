# cmake -DFOLDER=... -DOUTPUT=... -P EmbedLibrary.cmake
# Joins the C library in FOLDER into one string of C++.

file(GLOB sources RELATIVE ${FOLDER} ${FOLDER}/*.c)
set(code "namespace floey::cimport {\nextern const char *const LibraryText =\n")
foreach(source Library.h ${sources})
  file(READ ${FOLDER}/${source} text)
  string(REPLACE "#include \"Library.h\"" "" text "${text}")
  string(APPEND code "R\"c(#line 1 \"${source}\"\n${text})c\"\n")
endforeach()
file(WRITE ${OUTPUT} "${code};\n}\n")
