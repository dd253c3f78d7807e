// How a function of Libc.def is defined. The interpreter links these files too
// (Libc*.c), and may run many programs in one process. So they keep their state
// in Memory->Libc, reach the standard streams and the command line through
// Memory->Host, and use nothing of Internal.h.
//
// A run-time error does not return, and the program may survive it. So an entry
// checks its pointers before it takes a lock or memory from `malloc`.

#ifndef FLOEY_LIB_RUNTIME_LIBC_H
#define FLOEY_LIB_RUNTIME_LIBC_H

#include "floey/Runtime/Memory.h"

/// The head of an entry: `int64_t LIBC(strlen, int64_t Text) { ... }`. The body
/// also has `Memory`, and `Where` for errors. The letters `i`, `p` and `v` are
/// int64_t, `r` is double, `u` is void, and `*` is two parameters:
/// `const int64_t *Slots, int64_t NumSlots`. There may be 8 integers and 4
/// doubles.
#define LIBC(Name, ...)                                                        \
  floeyLibc_##Name(__attribute__((unused)) struct FloeyMemory *Memory,         \
                   __attribute__((unused)) const char *Where, ##__VA_ARGS__)

#endif
