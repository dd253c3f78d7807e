// getopt's variables. The work is glibc's.

#include "Library.h"

char *optarg;
int optind = 1, opterr = 1, optopt = '?';

// These two are as in lib/Runtime/LibcGetopt.c.
enum { usual, long_only, posix };
struct getopt_variables {
  char *argument;
  int index, reports_errors, option, form;
};
int __getopt(int argc, char *const *argv, const char *letters,
             const void *options, int *option_index,
             struct getopt_variables *shared);

static int next_option(int argc, char *const *argv, const char *letters,
                       const void *options, int *option_index, int form) {
  struct getopt_variables shared = {optarg, optind, opterr, optopt, form};
  int result = __getopt(argc, argv, letters, options, option_index, &shared);
  optarg = shared.argument;
  optind = shared.index;
  optopt = shared.option;
  return result;
}

int getopt(int argc, char *const *argv, const char *letters) {
  return next_option(argc, argv, letters, 0, 0, usual);
}
int __posix_getopt(int argc, char *const *argv, const char *letters) {
  return next_option(argc, argv, letters, 0, 0, posix);
}
int getopt_long(int argc, char *const *argv, const char *letters,
                const void *options, int *option_index) {
  return next_option(argc, argv, letters, options, option_index, usual);
}
int getopt_long_only(int argc, char *const *argv, const char *letters,
                     const void *options, int *option_index) {
  return next_option(argc, argv, letters, options, option_index, long_only);
}
