// The twin of compress.fly.

#include "../random.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

enum { window = 65536, shortest = 4, longest = 255 };

static long matchLength(const uint8_t *text, long n, long earlier, long at) {
  long limit = n - at < longest ? n - at : longest, length = 0;
  while (length < limit && text[earlier + length] == text[at + length])
    length++;
  return length;
}

static long pack(const uint8_t *text, long n, uint8_t *out) {
  int32_t *latest = malloc(window * sizeof(int32_t));
  for (long key = 0; key < window; key++)
    latest[key] = -window;
  long at = 0, used = 0;
  while (at < n) {
    long length = 0, distance = 0;
    if (at + 2 < n) {
      long key =
          (text[at] * 1089 + text[at + 1] * 33 + text[at + 2]) & (window - 1);
      distance = at - latest[key];
      latest[key] = at;
      if (distance < window)
        length = matchLength(text, n, at - distance, at);
    }
    if (length >= shortest) {
      out[used] = length;
      out[used + 1] = distance;
      out[used + 2] = distance / 256;
      used += 3;
      at += length;
    } else {
      out[used] = 0;
      out[used + 1] = text[at];
      used += 2;
      at++;
    }
  }
  free(latest);
  return used;
}

static void unpack(const uint8_t *packed, long n, uint8_t *out) {
  long at = 0, used = 0;
  while (at < n) {
    long length = packed[at];
    if (length == 0) {
      out[used++] = packed[at + 1];
      at += 2;
    } else {
      long distance = packed[at + 1] + 256 * packed[at + 2];
      for (long i = used; i < used + length; i++)
        out[i] = out[i - distance];
      used += length;
      at += 3;
    }
  }
}

int main(int argc, char **argv) {
  if (argc != 3)
    return 2;
  long n = atol(argv[1]), rounds = atol(argv[2]);
  uint8_t *text = calloc(n, 1), *buffer = calloc(2 * n, 1);
  for (long i = 0; i < n; i++)
    text[i] = 97 + randomAt(randomAt(i / 12) % 500 * 12 + i % 12) % 26;
  unsigned long sum = 0;
  for (long round = 0; round < rounds; round++) {
    long used = pack(text, n, buffer);
    unpack(buffer, used, text);
    sum += used;
  }
  for (long i = 0; i < n; i++)
    sum = sum * 31 + text[i];
  printf("%ld\n", (long)sum);
  free(text);
  free(buffer);
  return 0;
}
