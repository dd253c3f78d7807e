// As `setjmp` and `longjmp`, which are names that a program may export.

#ifndef FLOEY_LIB_RUNTIME_JUMP_H
#define FLOEY_LIB_RUNTIME_JUMP_H

#include "floey/Runtime/Descriptors.h"

FLOEY_BEGIN_DECLS

/// Room for the registers that a call preserves, on either target.
struct FloeyJump {
  uint64_t Registers[21];
};

/// Gives 0, and 1 when it returns again.
__attribute__((returns_twice)) int floeySetJump(struct FloeyJump *Jump);
FLOEY_NORETURN void floeyLongJump(const struct FloeyJump *Jump);

FLOEY_END_DECLS

#endif
