// A C program that lends its buffers to the Floey functions of samples.fly:
//   floey-cc -c samples.fly --emit-header=samples.h
//   cc host.c samples.o -o host && ./host 1 2 9 4 5

#include "samples.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { MostSamples = 4096 };

int main(int argc, char **argv) {
  static double Samples[MostSamples], Smoothed[MostSamples];
  const int Count = argc - 1;
  if (Count < 1 || Count > MostSamples) {
    fprintf(stderr, "usage: host NUMBER... (at most %d)\n", MostSamples);
    return 1;
  }
  for (int I = 0; I < Count; ++I) {
    char *End;
    Samples[I] = strtod(argv[I + 1], &End);
    if (End == argv[I + 1] || *End != '\0' || !isfinite(Samples[I])) {
      fprintf(stderr, "host: '%s' is not a finite number\n", argv[I + 1]);
      return 1;
    }
  }

  // Each array is a pointer and a length.
  smooth(Smoothed, Count, Samples, Count, 1);
  printf("smoothed:");
  for (int I = 0; I < Count; ++I)
    printf(" %g", Smoothed[I]);
  printf("\nmedian: %g\n", median(Samples, Count));
  return 0;
}
