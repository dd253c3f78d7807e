// time.h and its kin in sys/.

#define _GNU_SOURCE
#include "LibcState.h"

#include <sys/resource.h>
#include <sys/time.h>
#include <sys/timeb.h>
#include <sys/times.h>
#include <time.h>
#include <unistd.h>

FORWARD(time, time(OBJECT_OR_NULL(time_t, Result)), int64_t Result)
FORWARD(clock, clock())
FORWARD(clock_gettime, clock_gettime(Clock, OBJECT(struct timespec, Result)),
        int64_t Clock, int64_t Result)
FORWARD(clock_getres,
        clock_getres(Clock, OBJECT_OR_NULL(struct timespec, Result)),
        int64_t Clock, int64_t Result)
FORWARD(timespec_get, timespec_get(OBJECT(struct timespec, Result), Base),
        int64_t Result, int64_t Base)
FORWARD(gettimeofday,
        gettimeofday(Result ? OBJECT(struct timeval, Result)
                            : &(struct timeval){0},
                     OBJECT_OR_NULL(struct timezone, Zone)),
        int64_t Result, int64_t Zone)
FORWARD(times, times(OBJECT_OR_NULL(struct tms, Result)), int64_t Result)
FORWARD(getrusage, getrusage(Who, OBJECT(struct rusage, Result)), int64_t Who,
        int64_t Result)

FORWARD(sleep, sleep(Seconds), int64_t Seconds)
FORWARD(usleep, usleep(Microseconds), int64_t Microseconds)
FORWARD(nanosleep,
        nanosleep(OBJECT(struct timespec, Span),
                  OBJECT_OR_NULL(struct timespec, Left)),
        int64_t Span, int64_t Left)

FORWARD(clock_nanosleep,
        clock_nanosleep(Clock, Flags, OBJECT(struct timespec, Span),
                        OBJECT_OR_NULL(struct timespec, Left)),
        int64_t Clock, int64_t Flags, int64_t Span, int64_t Left)

int64_t LIBC(ftime, int64_t Result) {
  struct timespec Now;
  clock_gettime(CLOCK_REALTIME, &Now);
  *OBJECT(struct timeb, Result) =
      (struct timeb){.time = Now.tv_sec, .millitm = Now.tv_nsec / 1000000};
  return 0;
}

double LIBC(difftime, int64_t End, int64_t Start) {
  return difftime(End, Start);
}
void LIBC(tzset) { tzset(); }

/// The name of the zone is often left unset, so a bad one counts as none.
static struct tm loadTime(struct FloeyMemory *Memory, const char *Where,
                          int64_t Time) {
  struct tm Parts;
  memcpy(&Parts, SPAN(Time, sizeof Parts), sizeof Parts);
  const int64_t Zone = (int64_t)Parts.tm_zone;
  const char *Name = floeyAddressOf(Memory, Zone);
  Parts.tm_zone = memchr(Name, 0, floeyRoomAt(Memory, Zone)) ? Name : NULL;
  return Parts;
}

/// Gives \p Time, or 0 if there are no \p Parts.
static int64_t storeTime(struct FloeyMemory *Memory, const char *Where,
                         int64_t Time, struct tm *Parts) {
  if (!Parts)
    return 0;
  Parts->tm_zone = (const char *)KEEP(Parts->tm_zone);
  return deliver(Memory, Where, Time, Parts, sizeof *Parts);
}

#define SHARED_TIME staticObject(Memory, Where, &STATE->Time, sizeof(struct tm))

FORWARD(gmtime_r,
        storeTime(Memory, Where, Result,
                  gmtime_r(OBJECT(time_t, Seconds), &(struct tm){0})),
        int64_t Seconds, int64_t Result)
FORWARD(localtime_r,
        storeTime(Memory, Where, Result,
                  localtime_r(OBJECT(time_t, Seconds), &(struct tm){0})),
        int64_t Seconds, int64_t Result)

int64_t LIBC(gmtime, int64_t Seconds) {
  return floeyLibc_gmtime_r(Memory, Where, Seconds, SHARED_TIME);
}

int64_t LIBC(localtime, int64_t Seconds) {
  tzset();
  return floeyLibc_localtime_r(Memory, Where, Seconds, SHARED_TIME);
}

static int64_t toSeconds(struct FloeyMemory *Memory, const char *Where,
                         int64_t Time, time_t (*Convert)(struct tm *)) {
  WITH_ERRNO;
  struct tm Parts = loadTime(Memory, Where, Time);
  // Only success sets the day of the week.
  Parts.tm_wday = -1;
  const time_t Seconds = Convert(&Parts);
  if (Parts.tm_wday >= 0)
    storeTime(Memory, Where, Time, &Parts);
  return Seconds;
}

int64_t LIBC(mktime, int64_t Time) {
  return toSeconds(Memory, Where, Time, mktime);
}
int64_t LIBC(timegm, int64_t Time) {
  return toSeconds(Memory, Where, Time, timegm);
}

int64_t LIBC(strftime, int64_t Buffer, int64_t Size, int64_t Format,
             int64_t Time) {
  const struct tm Parts = loadTime(Memory, Where, Time);
  const size_t Limit =
      smaller(Size, floeyRoomAt(Memory, Buffer) + FILENAME_MAX);
  char *Text = floeyScratch(Memory, Where, Limit);
  const size_t Length = strftime(Text, Limit, STRING(Format), &Parts);
  Text[Length] = 0;
  deliver(Memory, Where, Buffer, Text, smaller(Length + 1, Size));
  return (int64_t)Length;
}

/// It leaves the name of the zone alone, but for `%s`.
int64_t LIBC(strptime, int64_t Text, int64_t Format, int64_t Time) {
  struct tm Parts;
  memcpy(&Parts, SPAN(Time, sizeof Parts), sizeof Parts);
  const char *Zone = Parts.tm_zone;
  Parts.tm_zone = NULL;
  const char *End = strptime(STRING(Text), STRING(Format), &Parts);
  Parts.tm_zone = Parts.tm_zone ? (const char *)KEEP(Parts.tm_zone) : Zone;
  deliver(Memory, Where, Time, &Parts, sizeof Parts);
  return floeyPointerAt(Memory, Text, End);
}

/// glibc's own buffer has this size, for fields that are out of range.
enum { TimeTextSize = 114 };

static int64_t spellTime(struct FloeyMemory *Memory, const char *Where,
                         const struct tm *Parts, int64_t Buffer) {
  const char *Text =
      Parts ? asctime(Parts) : NULL; // NOLINT(bugprone-unsafe-functions)
  return Text ? deliver(Memory, Where, Buffer, Text, strlen(Text) + 1) : 0;
}

#define SHARED_TEXT staticObject(Memory, Where, &STATE->TimeText, TimeTextSize)

FORWARD(asctime_r,
        spellTime(Memory, Where, OBJECT_OR_NULL(struct tm, Time), Buffer),
        int64_t Time, int64_t Buffer)
FORWARD(ctime_r,
        spellTime(Memory, Where,
                  localtime_r(OBJECT(time_t, Seconds), &(struct tm){0}),
                  Buffer),
        int64_t Seconds, int64_t Buffer)

int64_t LIBC(asctime, int64_t Time) {
  return floeyLibc_asctime_r(Memory, Where, Time, SHARED_TEXT);
}
int64_t LIBC(ctime, int64_t Seconds) {
  return floeyLibc_asctime(Memory, Where,
                           floeyLibc_localtime(Memory, Where, Seconds));
}
