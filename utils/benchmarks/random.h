// Input for the benchmarks; random.fly is its twin.

#ifndef FLOEY_BENCHMARKS_RANDOM_H
#define FLOEY_BENCHMARKS_RANDOM_H

// Number `index` of a fixed pseudo-random sequence, from 0 to 2^31 - 1.
static inline long randomAt(long index) {
  unsigned long a = (unsigned long)(index + 1) * 0x9e3779b97f4a7c15UL;
  unsigned long b = (a ^ (a >> 32)) * 0xd6e8feb86659fd93UL;
  return (long)(b >> 33);
}

#endif
