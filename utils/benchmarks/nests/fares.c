// The twin of fares.fly.

#include "../digest.h"
#include "../random.h"

#include <stdio.h>
#include <stdlib.h>

static long fare[750][750];

static void connect(long n) {
  for (long via = 0; via < n; via++) {
    for (long from = 0; from < n; from++) {
      for (long to = 0; to < n; to++) {
        long changing = fare[from][via] + fare[via][to];
        fare[from][to] = changing < fare[from][to] ? changing : fare[from][to];
      }
    }
  }
}

int main(int argc, char **argv) {
  if (argc != 2)
    return 2;
  long n = atol(argv[1]);
  for (long from = 0; from < n; from++) {
    for (long to = 0; to < n; to++)
      fare[from][to] = randomAt(from * n + to) % 9000 + 10;
    fare[from][from] = 0;
  }
  connect(n);
  long digest = 0;
  for (long from = 0; from < n; from++)
    for (long to = 0; to < n; to++)
      digest = mix(digest, (double)fare[from][to]);
  printf("%ld\n", digest);
  return 0;
}
