// `toString`, `eprint` and `fail`: what `print` would write goes elsewhere.

#include "Storage.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// The text starts after room for a header, so that a long one can become a
// string where it lies.
enum { Start = sizeof(struct FloeyHeader) };

void floeyStartShown(struct FloeyShown *To, const char *Where) {
  To->Text = (struct FloeyBuffer){To->Inline, Start, sizeof To->Inline, 0};
  To->Where = Where;
}

__attribute__((noinline)) static void grow(struct FloeyShown *To, size_t More) {
  const bool WasInline = To->Text.Bytes == To->Inline;
  if (WasInline)
    To->Text.Bytes = NULL;
  if (!floeyReserve(&To->Text, More))
    floeyFailMemory(To->Where);
  if (WasInline)
    memcpy(To->Text.Bytes, To->Inline, To->Text.Size);
}

static inline char *roomAtEnd(struct FloeyShown *To, size_t More) {
  if (More > To->Text.Capacity - To->Text.Size)
    grow(To, More);
  return To->Text.Bytes + To->Text.Size;
}

void floeyShowText(struct FloeyShown *To, const char *Text, size_t Size) {
  memcpy(roomAtEnd(To, Size), Text, Size);
  To->Text.Size += Size;
}

void floeyShowInt(struct FloeyShown *To, int64_t Value) {
  To->Text.Size += floeyFormatInt(roomAtEnd(To, FloeyScalarTextSize), Value);
}

void floeyShowReal(struct FloeyShown *To, double Value) {
  To->Text.Size += floeyFormatReal(roomAtEnd(To, FloeyScalarTextSize), Value);
}

void floeyShowChar(struct FloeyShown *To, uint32_t CodePoint) {
  To->Text.Size +=
      floeyFormatChar(roomAtEnd(To, FloeyScalarTextSize), CodePoint);
}

static void writeShown(void *To, const char *Text, size_t Size) {
  floeyShowText(To, Text, Size);
}

void floeyShowValue(struct FloeyShown *To, const struct FloeyType *Type,
                    const void *Slot) {
  floeyWriteValue(To->Where, (struct FloeySink){writeShown, To}, Type, Slot);
}

struct FloeyHeader *floeyShownToString(struct FloeyShown *Shown,
                                       enum FloeyAllocator From) {
  if (Shown->Text.Bytes != Shown->Inline)
    return floeyBufferToString(Shown->Where, &Shown->Text, From);
  return floeyNewString(Shown->Where, Shown->Inline + Start,
                        Shown->Text.Size - Start, From);
}

void floeyEPrintShown(struct FloeyShown *Shown) {
  // The two streams may be one. A failure stays in stdout, for floeyFlush.
  fflush(stdout);
  fwrite(Shown->Text.Bytes + Start, 1, Shown->Text.Size - Start, stderr);
  if (Shown->Text.Bytes != Shown->Inline)
    free(Shown->Text.Bytes);
}

void floeyFailShown(struct FloeyShown *Shown) {
  if (Shown->Text.Bytes != Shown->Inline)
    trackBlock(Shown->Text.Bytes, /*IsCounted=*/false);
  floeyFail(Shown->Where, Shown->Text.Bytes + Start, Shown->Text.Size - Start);
}
