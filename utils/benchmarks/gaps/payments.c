// The twin of payments.fly.

#include "../random.h"

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

enum Verdict { Accept, Review, Reject };

static bool hasCheckDigit(long card) {
  long sum = 0;
  bool twice = false;
  for (long rest = card; rest > 0; rest /= 10) {
    long digit = rest % 10;
    sum += twice ? 2 * digit % 10 + digit / 5 : digit;
    twice = !twice;
  }
  return sum % 10 == 0;
}

static enum Verdict screen(long card, long amount, long limit) {
  if (hasCheckDigit(card))
    return amount < limit ? Accept : Review;
  return amount < limit ? Accept : Reject;
}

int main(int argc, char **argv) {
  if (argc != 3)
    return 2;
  long payments = atol(argv[1]), limit = atol(argv[2]);
  long reviewed = 0, rejected = 0;
  for (long i = 0; i < payments; i++) {
    switch (screen(4000000000000000 + 7919 * i, randomAt(i) % 1000, limit)) {
    case Accept:
      break;
    case Review:
      reviewed++;
      break;
    case Reject:
      rejected++;
      break;
    }
  }
  printf("%ld %ld\n", reviewed, rejected);
  return 0;
}
