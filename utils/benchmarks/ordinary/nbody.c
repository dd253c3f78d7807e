// The twin of nbody.fly.

#include "../random.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static double position[64][3];
static double velocity[64][3];
static double mass[64];

static void attract(long i, long j, double dt) {
  double dx = position[i][0] - position[j][0];
  double dy = position[i][1] - position[j][1];
  double dz = position[i][2] - position[j][2];
  double squared = dx * dx + dy * dy + dz * dz + 0.01;
  double pull = dt / (squared * sqrt(squared));
  velocity[i][0] -= dx * mass[j] * pull;
  velocity[i][1] -= dy * mass[j] * pull;
  velocity[i][2] -= dz * mass[j] * pull;
  velocity[j][0] += dx * mass[i] * pull;
  velocity[j][1] += dy * mass[i] * pull;
  velocity[j][2] += dz * mass[i] * pull;
}

static void accelerate(long n, double dt) {
  for (long i = 0; i < n; i++)
    for (long j = i + 1; j < n; j++)
      attract(i, j, dt);
}

static void move(long n, double dt) {
  for (long i = 0; i < n; i++)
    for (long k = 0; k < 3; k++)
      position[i][k] += dt * velocity[i][k];
}

int main(int argc, char **argv) {
  if (argc != 3)
    return 2;
  long steps = atol(argv[1]), n = atol(argv[2]);
  for (long k = 0; k < 3 * n; k++) {
    position[k / 3][k % 3] = (double)(randomAt(k) % 1000) / 100;
    mass[k / 3] = (double)(k % 7 + 1);
  }
  for (long step = 0; step < steps; step++) {
    accelerate(n, 0.001);
    move(n, 0.001);
  }
  printf("%ld\n", (long)(position[0][0] * 1e9));
  return 0;
}
