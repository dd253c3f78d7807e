// What stdlib.h has for arrays and quotients.

#include "Library.h"

// A product that overflows asks for more than there is, which sets errno.
void *reallocarray(void *block, size_t count, size_t size) {
  return realloc(block, size && count > __SIZE_MAX__ / size ? __SIZE_MAX__
                                                            : count * size);
}

#define DIVISION(name, type)                                                   \
  typedef struct {                                                             \
    type quot, rem;                                                            \
  } name##_t;                                                                  \
  name##_t name(type a, type b) { return (name##_t){a / b, a % b}; }
DIVISION(div, int)
DIVISION(ldiv, long)
DIVISION(lldiv, long long)
DIVISION(imaxdiv, __INTMAX_TYPE__)

__INTMAX_TYPE__ imaxabs(__INTMAX_TYPE__ x) { return x < 0 ? -x : x; }
