// Looks into stored values by their descriptors.

#ifndef FLOEY_LIB_RUNTIME_WALKING_H
#define FLOEY_LIB_RUNTIME_WALKING_H

#include "Storage.h"
#include "Worklist.h"

static inline bool isScalar(const struct FloeyType *Type) {
  return Type->Kind == FloeyKindInt || Type->Kind == FloeyKindReal ||
         Type->Kind == FloeyKindChar;
}

static inline bool isData(const struct FloeyType *Type) {
  return Type->Kind == FloeyKindUnboxed || Type->Kind == FloeyKindBoxed;
}

static inline char *pointerAt(const char *Slot) { return *(char *const *)Slot; }

static inline bool isCell(const char *Value) {
  return (uintptr_t)Value >= FloeyNumImmediates;
}

/// The constructor of an unboxed value or a cell.
static inline const struct FloeyConstructor *
constructorAt(const struct FloeyType *Type, const char *Base) {
  const char *Tag = Base + Type->TagOffset;
  const struct FloeyConstructor *First = Type->Constructors;
  if (Type->Kind == FloeyKindBoxed)
    checkNotFreed(Base);
  switch (Type->TagSize) {
  case 1:
    return First + *(const uint8_t *)Tag;
  case 2:
    return First + *(const uint16_t *)Tag;
  case 4:
    return First + *(const uint32_t *)Tag;
  default:
    while (Type->Kind == FloeyKindBoxed && First->CellSize == 0)
      ++First;
    return First;
  }
}

/// Finds the constructor of the data at \p Base, and moves that to where its
/// fields are counted from.
static inline const struct FloeyConstructor *
openData(const struct FloeyType *Type, const char **Base) {
  if (Type->Kind == FloeyKindUnboxed)
    return constructorAt(Type, *Base);
  *Base = pointerAt(*Base);
  if (isCell(*Base))
    return constructorAt(Type, *Base);
  const struct FloeyConstructor *Found = Type->Constructors;
  while (Found->CellSize != 0 || Found->Immediate != (uintptr_t)*Base)
    ++Found;
  return Found;
}

static inline const struct FloeySequence *sequenceAt(const char *Slot) {
  const struct FloeySequence *Found = (const struct FloeySequence *)Slot;
  checkNotFreed(Found->Header);
  return Found;
}

#endif
