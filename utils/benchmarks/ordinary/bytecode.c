// The twin of bytecode.fly.

#include <stdio.h>
#include <stdlib.h>

enum {
  Push,
  Load,
  Store,
  Jump,
  JumpIfZero,
  Add,
  Multiply,
  Divide,
  Remainder,
  Halt
};

// clang-format off
static const long code[] = {
    Load, 0, JumpIfZero, 59, Load, 0, Store, 1,
    Load, 1, Push, -1, Add, JumpIfZero, 50,
    Load, 2, Push, 1, Add, Store, 2,
    Load, 1, Push, 2, Remainder, JumpIfZero, 41,
    Load, 1, Push, 3, Multiply, Push, 1, Add, Store, 1, Jump, 8,
    Load, 1, Push, 2, Divide, Store, 1, Jump, 8,
    Load, 0, Push, -1, Add, Store, 0, Jump, 0,
    Load, 2, Halt};
// clang-format on
static long stack[64];
static long variables[16];

static long run(void) {
  for (long pc = 0, top = 0;;) {
    switch (code[pc]) {
    case Push:
      stack[top++] = code[pc + 1];
      pc += 2;
      break;
    case Load:
      stack[top++] = variables[code[pc + 1]];
      pc += 2;
      break;
    case Store:
      variables[code[pc + 1]] = stack[--top];
      pc += 2;
      break;
    case Jump:
      pc = code[pc + 1];
      break;
    case JumpIfZero:
      pc = stack[--top] == 0 ? code[pc + 1] : pc + 2;
      break;
    case Add:
      top--;
      stack[top - 1] += stack[top];
      pc++;
      break;
    case Multiply:
      top--;
      stack[top - 1] *= stack[top];
      pc++;
      break;
    case Divide:
      top--;
      stack[top - 1] /= stack[top];
      pc++;
      break;
    case Remainder:
      top--;
      stack[top - 1] %= stack[top];
      pc++;
      break;
    default:
      return stack[top - 1];
    }
  }
}

int main(int argc, char **argv) {
  if (argc != 2)
    return 2;
  variables[0] = atol(argv[1]);
  printf("%ld\n", run());
  return 0;
}
