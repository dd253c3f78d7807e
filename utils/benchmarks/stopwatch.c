// stopwatch whole|spans REPORT COMMAND...: runs the command, and writes its
// processor time in microseconds and its peak memory in KiB to the file REPORT.
// With `spans`, only the time between the marks of span.h counts.
//
// A process inherits its parent's peak, so one that Python started directly
// would never seem smaller than Python.

#include "span.h"

#include <poll.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { CannotRun = 127, Signalled = 128 };
enum { PauseMicroseconds = 200, PatienceMilliseconds = 2000 };

static pid_t Child;

static _Noreturn void giveUp(const char *Why) {
  fprintf(stderr, "%s\n", Why);
  if (Child > 0)
    kill(Child, SIGKILL);
  _exit(CannotRun);
}

static long microseconds(struct timeval Time) {
  return Time.tv_sec * 1000000 + Time.tv_usec;
}

static bool isChildRunning(void) {
  char Text[256];
  snprintf(Text, sizeof Text, "/proc/%d/stat", Child);
  FILE *File = fopen(Text, "r");
  if (!File || !fgets(Text, sizeof Text, File) || !strrchr(Text, ')'))
    giveUp("cannot read the program's state");
  fclose(File);
  char State = strrchr(Text, ')')[2];
  return State == 'R' || State == 'D';
}

static long childMicroseconds(void) {
  clockid_t Clock;
  struct timespec Time;
  if (clock_getcpuclockid(Child, &Clock) != 0 || clock_gettime(Clock, &Time))
    giveUp("cannot read the program's clock");
  return Time.tv_sec * 1000000 + Time.tv_nsec / 1000;
}

// The clock of a running process lags by up to a tick of the scheduler.
static long childMicrosecondsAtRest(void) {
  do
    usleep(PauseMicroseconds);
  while (isChildRunning());
  return childMicroseconds();
}

static void awaitOutput(int Output) {
  struct pollfd Wanted = {Output, POLLIN, 0};
  for (long Last = -1; poll(&Wanted, 1, PatienceMilliseconds) == 0;) {
    long Now = childMicroseconds();
    if (Now == Last && !isChildRunning())
      giveUp("the program waits; with --spans it must not read its input");
    Last = Now;
  }
}

// Passes the child's output on, answers its marks, and sums the spans.
static long timeSpans(int Output, int Input) {
  long Total = 0, Marks = 0;
  for (char Bytes[BUFSIZ];;) {
    awaitOutput(Output);
    ssize_t Count = read(Output, Bytes, sizeof Bytes);
    if (Count <= 0)
      return Marks > 0 && Marks % 2 == 0 ? Total : -1;
    for (ssize_t I = 0; I < Count; ++I) {
      bool IsOpen = Marks % 2 != 0;
      if (Bytes[I] != FloeySpanBegins && Bytes[I] != FloeySpanEnds) {
        putchar(Bytes[I]);
        continue;
      }
      if (IsOpen != (Bytes[I] == FloeySpanEnds))
        giveUp("the program's marks of spans do not alternate");
      Total += (IsOpen ? 1 : -1) * childMicrosecondsAtRest();
      ++Marks;
      if (write(Input, "\n", 1) != 1)
        giveUp("cannot answer the program's mark");
    }
  }
}

int main(int argc, char **argv) {
  if (argc < 4)
    return CannotRun;
  bool HasSpans = strcmp(argv[1], "spans") == 0;
  int Input[2], Output[2];
  if (HasSpans && (pipe(Input) != 0 || pipe(Output) != 0))
    return CannotRun;
  Child = fork();
  if (Child < 0)
    return CannotRun;
  if (Child == 0) {
    if (HasSpans) {
      dup2(Input[0], STDIN_FILENO);
      dup2(Output[1], STDOUT_FILENO);
      close(Input[1]);
    }
    execvp(argv[3], argv + 3);
    perror(argv[3]);
    _exit(CannotRun);
  }
  long Time = 0;
  if (HasSpans) {
    close(Output[1]);
    Time = timeSpans(Output[0], Input[1]);
  }
  int Status = 0;
  struct rusage Usage;
  if (wait4(Child, &Status, 0, &Usage) < 0)
    return CannotRun;
  Child = 0;
  if (!HasSpans)
    Time = microseconds(Usage.ru_utime) + microseconds(Usage.ru_stime);
  if (Time < 0 && Status == 0)
    giveUp("the program marks no span, or leaves one open");
  FILE *Report = fopen(argv[2], "w");
  if (!Report)
    return CannotRun;
  fprintf(Report, "%ld %ld\n", Time, Usage.ru_maxrss);
  if (fclose(Report) != 0)
    return CannotRun;
  return WIFEXITED(Status) ? WEXITSTATUS(Status) : Signalled + WTERMSIG(Status);
}
