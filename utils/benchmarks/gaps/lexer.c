// The twin of lexer.fly.

#include "../random.h"

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

enum State { Blank, Word, Number, String, Comment };

static char text[16384];
static const char openers[] = "akxe17\"#";
static const char fillers[] = "blyf28sc";
static const char closers[] = "      \"\n";

static void writeText(long n) {
  for (long i = 0; i < n; i++) {
    long kind = randomAt(i / 16) % 8;
    if (i % 16 == 0)
      text[i] = openers[kind];
    else if (i % 16 == 15)
      text[i] = closers[kind];
    else
      text[i] = fillers[kind];
  }
}

static bool isLetter(char c) { return c >= 'a' && c <= 'z'; }
static bool isDigit(char c) { return c >= '0' && c <= '9'; }

static long countTokens(long from, long n) {
  enum State state = Blank;
  long tokens = 0;
  for (long i = from; i < n; i++) {
    char c = text[i];
    switch (state) {
    case Blank:
      if (isLetter(c))
        state = Word;
      else if (isDigit(c))
        state = Number;
      else if (c == '"')
        state = String;
      else if (c == '#')
        state = Comment;
      continue;
    case Word:
      if (isLetter(c))
        continue;
      break;
    case Number:
      if (isDigit(c))
        continue;
      break;
    case String:
      if (c != '"')
        continue;
      break;
    case Comment:
      if (c != '\n')
        continue;
      break;
    }
    state = Blank;
    tokens++;
  }
  return tokens;
}

int main(int argc, char **argv) {
  if (argc != 3)
    return 2;
  long rounds = atol(argv[1]), n = atol(argv[2]);
  writeText(n);
  long total = 0;
  for (long round = 0; round < rounds; round++)
    total += countTokens(round % 8 * 16, n);
  printf("%ld\n", total);
  return 0;
}
