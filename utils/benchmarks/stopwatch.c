// stopwatch REPORT COMMAND...: runs the command, and writes its processor time
// in microseconds and its peak memory in KiB to the file REPORT.
//
// A process inherits its parent's peak, so one that Python started directly
// would never seem smaller than Python.

#include <stdio.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum { CannotRun = 127, Signalled = 128 };

static long microseconds(struct timeval Time) {
  return Time.tv_sec * 1000000 + Time.tv_usec;
}

int main(int argc, char **argv) {
  if (argc < 3)
    return CannotRun;
  pid_t Child = fork();
  if (Child == 0) {
    execvp(argv[2], argv + 2);
    perror(argv[2]);
    _exit(CannotRun);
  }
  int Status = 0;
  struct rusage Usage;
  if (Child < 0 || wait4(Child, &Status, 0, &Usage) < 0)
    return CannotRun;
  FILE *Report = fopen(argv[1], "w");
  if (!Report)
    return CannotRun;
  fprintf(Report, "%ld %ld\n",
          microseconds(Usage.ru_utime) + microseconds(Usage.ru_stime),
          Usage.ru_maxrss);
  if (fclose(Report) != 0)
    return CannotRun;
  return WIFEXITED(Status) ? WEXITSTATUS(Status) : Signalled + WTERMSIG(Status);
}
