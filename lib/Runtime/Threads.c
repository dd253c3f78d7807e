// Takes back the stack and heap of a thread that called exported functions.

#include "Internal.h"

#include <pthread.h>

static __thread void (*Undos[FloeyNumThreadResources])(void);
static pthread_once_t Once = PTHREAD_ONCE_INIT;
static pthread_key_t Key;
static bool HasKey;

static void undoAll(void *Unused) {
  (void)Unused;
  for (size_t I = 0; I < sizeof Undos / sizeof *Undos; ++I) {
    if (Undos[I])
      Undos[I]();
    Undos[I] = NULL;
  }
}

static void makeKey(void) { HasKey = pthread_key_create(&Key, undoAll) == 0; }

/// A thread may outlive a library that is unloaded.
__attribute__((destructor(FLOEY_OUTERMOST))) static void deleteKey(void) {
  if (HasKey)
    pthread_key_delete(Key);
  HasKey = false;
}

void floeyAtThreadExit(enum FloeyThreadResource Resource, void (*Undo)(void)) {
  pthread_once(&Once, makeKey);
  Undos[Resource] = Undo;
  if (HasKey)
    pthread_setspecific(Key, &Key);
}
