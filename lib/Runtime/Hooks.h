// How the rest of the runtime calls Recover.c and Debugger.c. The references
// are weak: a program that has no use for those files does not link them.

#ifndef FLOEY_LIB_RUNTIME_HOOKS_H
#define FLOEY_LIB_RUNTIME_HOOKS_H

#include "floey/Runtime/Recover.h"

#include <stdarg.h>

FLOEY_BEGIN_DECLS

/// Leaves for the current floeyTry. Returns if there is none, with \p Arguments
/// unread.
__attribute__((weak)) void floeyRecover(int Status, const char *Prefix,
                                        const char *Where, const char *Format,
                                        va_list Arguments);
// NOLINTNEXTLINE(readability-redundant-declaration): it makes this use weak.
__attribute__((weak)) struct FloeyTry *floeySuspendTry(void);

/// Has a block from `malloc` freed if the current floeyTry fails. One that
/// \p IsCounted stays if top-level arrays may hold it.
__attribute__((weak)) void floeyTrackBlock(void *Block, bool IsCounted);
__attribute__((weak)) void floeyUntrackBlock(void *Block);

static inline void trackBlock(void *Block, bool IsCounted) {
  if (floeyTrackBlock)
    floeyTrackBlock(Block, IsCounted);
}

static inline void untrackBlock(void *Block) {
  if (floeyUntrackBlock)
    floeyUntrackBlock(Block);
}

/// Stops a debugger, if there is one, at the error that has been reported.
__attribute__((weak)) void floeyStopDebugger(const char *Where);
/// Due after an error that the program survives.
__attribute__((weak)) void floeyForgetStop(void);

FLOEY_END_DECLS

#endif
