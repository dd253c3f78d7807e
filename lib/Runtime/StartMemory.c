// The checked memory of a compiled program.

#include "Internal.h"

#include "floey/Runtime/Memory.h"

#include <string.h>

static void fail(const struct FloeyHost *Host, const char *Where,
                 const char *Message) {
  (void)Host;
  floeyFailWith(Where, "%s", Message);
}

static void release(void *Memory, size_t Size) {
  (void)Size;
  floeyDeleteMemory(Memory);
}

struct FloeyMemory *floeyStartMemory(int Argc, const char *const *Argv) {
  const struct FloeyHost Host = {
      .Fail = fail,
      .Streams = {stdin, stdout, stderr},
      .Argc = Argc,
      .Argv = Argv,
  };
  struct FloeyMemory *Memory = floeyNewMemory(&Host);
  if (!Memory)
    floeyFailMemory(NULL);
  floeyAtUnload(release, Memory, 0);
  return Memory;
}

void floeyFailAccesses(struct FloeyMemory *Memory, const char *Accesses,
                       int64_t Pointer, int64_t Offset) {
  for (;;) {
    struct FloeyAccess Access;
    memcpy(&Access, Accesses, sizeof Access);
    const char *Where = Accesses + sizeof Access;
    const uint64_t Total = (uint64_t)Offset + Access.Offset;
    const uint64_t At = floeyOffsetOf(Pointer) + Total;
    const uint32_t Size = *floeySizeAt(Memory, floeyStartOf(Pointer));
    if (Access.IsLast || At >= Size || Size - At < Access.Count)
      floeyFailAccess(Memory, *Where ? Where : NULL, Pointer, (int64_t)Total,
                      Access.Count);
    Accesses = Where + strlen(Where) + 1;
  }
}
