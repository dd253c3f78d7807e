// The twin of springs.fly.

#include "../random.h"

#include <stdio.h>
#include <stdlib.h>

typedef struct {
  double *position, *speed, *mass, stiffness;
  long length;
} Chain;

static const double tick = 0.01;

static void accelerate(Chain chain) {
  for (long i = 1; i < chain.length - 1; i++) {
    double stretch =
        chain.position[i - 1] - 2.0 * chain.position[i] + chain.position[i + 1];
    chain.speed[i] += tick * chain.stiffness * stretch / chain.mass[i];
  }
}

static void move(Chain chain) {
  for (long i = 0; i < chain.length; i++)
    chain.position[i] += tick * chain.speed[i];
}

int main(int argc, char **argv) {
  if (argc != 3)
    return 2;
  long n = atol(argv[1]), steps = atol(argv[2]);
  Chain chain = {calloc(n, sizeof(double)), calloc(n, sizeof(double)),
                 calloc(n, sizeof(double)), 3.0, n};
  for (long i = 0; i < n; i++) {
    chain.position[i] = (double)(randomAt(i) % 1000);
    chain.mass[i] = (double)(1 + randomAt(n + i) % 9);
  }
  for (long step = 0; step < steps; step++) {
    accelerate(chain);
    move(chain);
  }
  double energy = 0;
  for (long i = 0; i < n; i++)
    energy += chain.mass[i] * chain.speed[i] * chain.speed[i];
  printf("%ld\n", (long)energy);
  free(chain.position);
  free(chain.speed);
  free(chain.mass);
  return 0;
}
