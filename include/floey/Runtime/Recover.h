// What the code of -frecover calls.

#ifndef FLOEY_RUNTIME_RECOVER_H
#define FLOEY_RUNTIME_RECOVER_H

#include "floey/Runtime/Descriptors.h"

FLOEY_BEGIN_DECLS

/// Runs \p Body, and gives 0 if it returns. After a run-time error or `quit` it
/// gives the status, and writes at most \p Size bytes to \p Message.
/// \p OwnsCells is 1 if no cell that \p Body makes can outlast it, else 0.
int floeyTry(void (*Body)(void *), void *Context, int OwnsCells, char *Message,
             int64_t Size);
bool floeyIsTrying(void);

/// These stand around each call of C, whose frames an error must not skip.
struct FloeyTry *floeySuspendTry(void);
void floeyResumeTry(struct FloeyTry *Try);

/// The lowest address of the thread's large stack, or null.
extern __thread char *FloeyStackEnd;
/// A function that may recurse fails when it starts this close to that end.
/// It leaves the runtime and the C library room above the guard.
enum { FloeyStackReserve = 384 << 10 };
FLOEY_NORETURN void floeyFailStack(void);

FLOEY_END_DECLS

#endif
