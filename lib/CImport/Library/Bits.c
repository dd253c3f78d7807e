// Counting and moving bits. The shapes are those that LLVM knows.

#include "Library.h"

static int popcountll(uint64_t x) {
  x -= (x >> 1) & 0x5555555555555555;
  x = (x & 0x3333333333333333) + ((x >> 2) & 0x3333333333333333);
  x = (x + (x >> 4)) & 0x0f0f0f0f0f0f0f0f;
  return (x * 0x0101010101010101) >> 56;
}
static int popcountl(unsigned long x) { return popcountll(x); }
static int popcount(unsigned x) { return popcountll(x); }

static int parityll(uint64_t x) { return popcountll(x) & 1; }
static int parityl(unsigned long x) { return parityll(x); }
static int parity(unsigned x) { return parityll(x); }

// C leaves the counts of zeros undefined for 0. Here they are the width.
static int ctzll(uint64_t x) {
  long long zeros = 64;
  for (; x; x <<= 1)
    zeros--;
  return zeros;
}
static int ctz(unsigned x) { return x ? ctzll(x) : 32; }
static int ctzl(unsigned long x) { return sizeof x == 8 ? ctzll(x) : ctz(x); }

static int clzll(uint64_t x) {
  long long zeros = 64;
  for (; x; x >>= 1)
    zeros--;
  return zeros;
}
static int clzl(unsigned long x) { return clzll(x) - (64 - 8 * sizeof x); }
static int clz(unsigned x) { return clzll(x) - 32; }

int ffsll(long long x) { return x ? ctzll(x) + 1 : 0; }
int ffsl(long x) { return ffsll(x); }
int ffs(int x) { return ffsll(x); }

static uint16_t bswap16(uint16_t x) { return x << 8 | x >> 8; }
static uint32_t bswap32(uint32_t x) {
  return x << 24 | (x & 0xff00) << 8 | (x >> 8 & 0xff00) | x >> 24;
}
static uint64_t bswap64(uint64_t x) {
  x = (x & 0x00ff00ff00ff00ff) << 8 | (x >> 8 & 0x00ff00ff00ff00ff);
  x = (x & 0x0000ffff0000ffff) << 16 | (x >> 16 & 0x0000ffff0000ffff);
  return x << 32 | x >> 32;
}

// Translated programs are little-endian.
uint16_t htons(uint16_t x) { return bswap16(x); }
uint16_t ntohs(uint16_t x) { return bswap16(x); }
uint32_t htonl(uint32_t x) { return bswap32(x); }
uint32_t ntohl(uint32_t x) { return bswap32(x); }

#define ROTATIONS(type, width)                                                 \
  static type rotateleft##width(type x, type by) {                             \
    return x << (by & (width - 1)) | x >> (-by & (width - 1));                 \
  }                                                                            \
  static type rotateright##width(type x, type by) {                            \
    return x >> (by & (width - 1)) | x << (-by & (width - 1));                 \
  }
ROTATIONS(byte, 8)
ROTATIONS(uint16_t, 16)
ROTATIONS(uint32_t, 32)
ROTATIONS(uint64_t, 64)
