// Maps checked memory, and checks accesses to it.

#include "MemoryLayout.h"

#include "floey/Runtime/Text.h"

#include <stdarg.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>

/// glibc's second name for `vsnprintf`, which a program may export.
int formatList(char *, size_t, const char *, va_list) __asm__("__vsnprintf");

enum { LeastRoom = 16 << 20 };

/// The bytes for objects. Under a limit, half of what the table leaves.
static uint64_t wantedRoom(uint64_t Overhead) {
  uint64_t Room = FLOEY_LAST_ADDRESS - FloeyFirstAddress;
  static const int Resources[] = {RLIMIT_AS, RLIMIT_DATA};
  for (size_t I = 0; I < sizeof Resources / sizeof *Resources; ++I) {
    struct rlimit Limit;
    if (getrlimit(Resources[I], &Limit) == 0 &&
        Limit.rlim_cur < Overhead + 2 * Room)
      Room = Limit.rlim_cur > Overhead ? (Limit.rlim_cur - Overhead) / 2 : 0;
  }
  return Room;
}

struct FloeyMemory *floeyNewMemory(const struct FloeyHost *Host) {
  const uint64_t Overhead =
      (uint64_t)FloeySizeTableBytes + FloeyFirstAddress + HugePageSize;
  for (uint64_t Room = wantedRoom(Overhead); Room >= LeastRoom; Room /= 2) {
    char *Mapping = mmap(NULL, Overhead + Room, PROT_READ | PROT_WRITE,
                         MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (Mapping == MAP_FAILED)
      continue;
    // Where huge pages are the default, a small program would touch several.
    madvise(Mapping, Overhead + Room, MADV_NOHUGEPAGE);
    const size_t Slack = -(uintptr_t)Mapping % HugePageSize;
    struct Arena *A = (struct Arena *)(Mapping + Slack + FloeySizeTableBytes);
    A->Public.Host = *Host;
    A->Mapping = Mapping;
    A->MappingSize = Overhead + Room;
    A->Top = FloeyFirstAddress;
    A->Limit = FloeyFirstAddress + Room;
    *floeySizeAt(&A->Public, FloeyErrnoAddress) = sizeof(int32_t);
    return &A->Public;
  }
  return NULL;
}

void floeyDeleteMemory(struct FloeyMemory *Memory) {
  if (Memory->ReleaseLibc)
    Memory->ReleaseLibc(Memory);
  munmap(arenaOf(Memory)->Mapping, arenaOf(Memory)->MappingSize);
}

uint32_t floeyTakeAddresses(struct Arena *A, uint64_t Size,
                            uint32_t Alignment) {
  const uint64_t Start = roundUp(A->Top, Alignment);
  if (Start > A->Limit || Size > A->Limit - Start)
    return 0;
  A->Top = Start + Size;
  return Start;
}

void floeyFailInMemory(struct FloeyMemory *Memory, const char *Where,
                       const char *Format, ...) {
  char Message[256];
  va_list Arguments;
  va_start(Arguments, Format);
  formatList(Message, sizeof Message, Format, Arguments);
  va_end(Arguments);
  Memory->Host.Fail(&Memory->Host, Where, Message);
  __builtin_trap();
}

const char *floeyDescribeDead(struct Arena *A, int64_t Pointer) {
  const uint32_t Pool = A->PoolOfPage[floeyStartOf(Pointer) / PageSize];
  if (Pointer > -BlockUnit && Pointer < BlockUnit)
    return "a null pointer";
  if (floeyStartOf(Pointer) == floeyStartOf(FLOEY_STRAY_POINTER))
    return "a pointer that was moved far from its object";
  if (Pool & HeapPool)
    return "an object that was freed";
  if (Pool & LocalPool)
    return "a local variable whose function has returned";
  return "a value that is not a pointer";
}

void floeyFailAccess(struct FloeyMemory *Memory, const char *Where,
                     int64_t Pointer, int64_t Offset, uint64_t Count) {
  const uint32_t Start = floeyStartOf(Pointer);
  const uint32_t Size = *floeySizeAt(Memory, Start);
  if (Size == 0 && !isEmptyObject(arenaOf(Memory), Start))
    floeyFailInMemory(Memory, Where, "use of %s",
                      floeyDescribeDead(arenaOf(Memory), Pointer));
  floeyFailInMemory(
      Memory, Where,
      "access of %" PRIu64 " byte%s at offset %" PRId64
      " of an object of %" PRIu32 " byte%s",
      Count, Count == 1 ? "" : "s",
      (int64_t)((uint64_t)floeyOffsetOf(Pointer) + (uint64_t)Offset), Size,
      Size == 1 ? "" : "s");
}

size_t floeyStringLength(struct FloeyMemory *Memory, const char *Where,
                         int64_t Pointer) {
  const size_t Room = floeyRoomAt(Memory, Pointer);
  const char *Text = floeyAddressOf(Memory, Pointer);
  const char *End = memchr(Text, 0, Room);
  if (End)
    return End - Text;
  if (Room == 0)
    floeyFailAccess(Memory, Where, Pointer, 0, 1);
  floeyFailInMemory(Memory, Where,
                    "the string at offset %" PRId64 " does not end within its "
                    "object of %" PRIu32 " bytes",
                    floeyOffsetOf(Pointer),
                    *floeySizeAt(Memory, floeyStartOf(Pointer)));
}

void floeyCopyBytes(struct FloeyMemory *Memory, const char *Where, int64_t To,
                    int64_t From, int64_t Count) {
  const char *Source = floeySpanAt(Memory, Where, From, Count);
  memmove(floeySpanAt(Memory, Where, To, Count), Source, Count);
}

void floeyFillBytes(struct FloeyMemory *Memory, const char *Where, int64_t To,
                    int64_t Byte, int64_t Count) {
  memset(floeySpanAt(Memory, Where, To, Count), (uint8_t)Byte, Count);
}

void floeyPlaceObject(struct FloeyMemory *Memory, const char *Where,
                      int64_t Pointer, int64_t Size, const char *Bytes,
                      int64_t NumBytes) {
  struct Arena *A = arenaOf(Memory);
  const uint32_t Start = floeyStartOf(Pointer);
  if (Pointer != floeyPointerTo(Start))
    floeyFailInMemory(Memory, Where,
                      "cannot place an object: the pointer is not to a start");
  if (Start < A->Top)
    floeyFailInMemory(Memory, Where,
                      "cannot place an object below an address that is in use");
  if (Size < NumBytes)
    floeyFailInMemory(Memory, Where,
                      "cannot place %" PRId64 " bytes in an object of %" PRId64,
                      NumBytes, Size);
  if (Start >= A->Limit || Size > A->Limit - Start)
    floeyFailInMemory(Memory, Where, FLOEY_ERROR_MEMORY);
  A->Top = Start + (Size > 0 ? Size : 1);
  *floeySizeAt(Memory, Start) = Size;
  memcpy(bytesAt(A, Start), Bytes, NumBytes);
}
