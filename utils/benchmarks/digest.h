// Sums up a benchmark's results; digest.fly is its twin.

#ifndef FLOEY_BENCHMARKS_DIGEST_H
#define FLOEY_BENCHMARKS_DIGEST_H

// Every bit of `x` counts, if its size is between 2^-30 and 2^42.
static inline long mix(long digest, double x) {
  double scaled = x * 0x1p20;
  long whole = (long)scaled;
  long rest = (long)((scaled - (double)whole) * 0x1p62);
  unsigned long sum =
      ((unsigned long)digest * 31 + whole) * 0x9e3779b97f4a7c15UL + rest;
  return (long)(sum ^ (sum >> 29));
}

#endif
