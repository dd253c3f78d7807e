// The large stack that Floey code runs on. From low addresses to high, one
// mapping holds a guard, the stack, and room to report a fault in the guard.

#ifndef FLOEY_LIB_RUNTIME_STACK_H
#define FLOEY_LIB_RUNTIME_STACK_H

#include "Internal.h"

FLOEY_BEGIN_DECLS

enum { FloeyHandlerStackSize = 64 << 10 };

/// Calls Body(Context) with the stack pointer at Top. The frame pointer holds
/// the old one, so debuggers can walk back.
void floeyCallOnStack(void *Context, void (*Body)(void *), char *Top);

/// For a thread that has left its large stack by a jump. If \p WasDeep, the
/// system gets the pages back.
void floeyAbandonLargeStack(bool WasDeep);

/// Ends the program if \p Address lies in the guard of one of the stacks of
/// this copy of the runtime.
void floeyReportIfOverflow(const void *Address);

/// Has a fault of the calling thread passed to floeyReportIfOverflow.
void floeyCatchOverflow(void);
/// Due when that thread ends.
void floeyUnmapHandlerStack(void);

FLOEY_END_DECLS

#endif
