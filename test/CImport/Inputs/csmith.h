// Stands in for Csmith's header, in the C that floey-from-c translates.

#ifndef FLOEY_TEST_CSMITH_H
#define FLOEY_TEST_CSMITH_H

#include <float.h>
#include <limits.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>

// NOLINTBEGIN: Csmith's programs choose these names.
#define STATIC static
#define UNDEFINED(value) (value)
#define LOG_INDEX
#define LOG_EXEC
#define FUNC_NAME(name) (safe_##name)

// Csmith's own arithmetic, which avoids undefined behaviour.
#include <csmith/safe_math.h>

static uint64_t crc32_context = 1;

#define platform_main_begin()
#define crc32_gentab()
#define transparent_crc(value, name, verbose)                                  \
  (crc32_context = (crc32_context ^ (uint64_t)(value)) * 0x100000001b3U + 1)
#define platform_main_end(sum, verbose)                                        \
  printf("checksum = %llx\n", (unsigned long long)(sum))
// NOLINTEND

#endif
