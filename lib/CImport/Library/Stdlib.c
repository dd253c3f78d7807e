// What stdlib.h has for exit handlers, arrays and quotients.

#include "Library.h"

struct exit_handler {
  void (*function)(void);
  struct exit_handler *earlier;
};
static struct exit_handler *exit_handlers;

int atexit(void (*function)(void)) {
  struct exit_handler *handler = malloc(sizeof *handler);
  if (!handler)
    return -1;
  handler->function = function;
  handler->earlier = exit_handlers;
  exit_handlers = handler;
  return 0;
}

// The translation calls this before it quits. A handler may add others, or
// exit.
void __run_exit_handlers(void) {
  while (exit_handlers) {
    struct exit_handler handler = *exit_handlers;
    exit_handlers = handler.earlier;
    handler.function();
  }
}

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
