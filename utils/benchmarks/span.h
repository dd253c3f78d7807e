// Marks the part of a C program that `utils/bench --c-folder DIR --spans`
// times. Without --spans, the marks do nothing.

#ifndef FLOEY_BENCHMARKS_SPAN_H
#define FLOEY_BENCHMARKS_SPAN_H

#ifdef FLOEY_BENCH_SPANS
#include <stdio.h>

// The program waits for a byte while stopwatch.c reads its processor time. So
// every build is timed by the same clock, which none of them needs to call.
#define FLOEY_SPAN_MARK(Byte)                                                  \
  ((void)putchar(Byte), (void)fflush(stdout), (void)getchar())
#else
#define FLOEY_SPAN_MARK(Byte) ((void)0)
#endif

// ASCII's "start of text" and "end of text".
enum { FloeySpanBegins = 2, FloeySpanEnds = 3 };

#define BEGIN_TIMED_SPAN() FLOEY_SPAN_MARK(FloeySpanBegins)
#define END_TIMED_SPAN() FLOEY_SPAN_MARK(FloeySpanEnds)

#endif
