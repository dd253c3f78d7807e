// What may end the program, and so may have to call its handlers.

#include "Library.h"

typedef __builtin_va_list va_list;

void exit(int status);
void vwarn(const char *format, va_list arguments);
void vwarnx(const char *format, va_list arguments);
void __verror(int number, const char *format, va_list arguments);
void (*__take_signal_handler(int number))(int);
int __send_signal(int number);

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

void verr(int status, const char *format, va_list arguments) {
  vwarn(format, arguments);
  exit(status);
}

void verrx(int status, const char *format, va_list arguments) {
  vwarnx(format, arguments);
  exit(status);
}

void err(int status, const char *format, ...) {
  va_list arguments;
  __builtin_va_start(arguments, format);
  verr(status, format, arguments);
  __builtin_va_end(arguments);
}

void errx(int status, const char *format, ...) {
  va_list arguments;
  __builtin_va_start(arguments, format);
  verrx(status, format, arguments);
  __builtin_va_end(arguments);
}

void error(int status, int number, const char *format, ...) {
  va_list arguments;
  __builtin_va_start(arguments, format);
  __verror(number, format, arguments);
  __builtin_va_end(arguments);
  if (status)
    exit(status);
}

int raise(int number) {
  void (*handler)(int) = __take_signal_handler(number);
  if (!handler)
    return __send_signal(number);
  handler(number);
  return 0;
}
