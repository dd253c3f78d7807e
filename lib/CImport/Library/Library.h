// The part of the C library that floey-from-c translates like the program's own
// code: what calls back, has a variable or returns a struct, and what is better
// inlined. Its results are glibc's, also where the standard allows others.
//
// The files of this folder are joined into one text, after this header. They
// include no system header, and call an entry of Libc.def by declaring it. A
// static function is either a helper or one of Clang's built-ins, without the
// `__builtin_` of its name.

#ifndef FLOEY_LIB_CIMPORT_LIBRARY_LIBRARY_H
#define FLOEY_LIB_CIMPORT_LIBRARY_LIBRARY_H

typedef __SIZE_TYPE__ size_t;
typedef __UINT16_TYPE__ uint16_t;
typedef __UINT32_TYPE__ uint32_t;
typedef __UINT64_TYPE__ uint64_t;
typedef unsigned char byte;

void *malloc(size_t size);
void *realloc(void *block, size_t size);
void free(void *block);
void *memcpy(void *to, const void *from, size_t size);
void abort(void);

#endif
