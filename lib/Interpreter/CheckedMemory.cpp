#include "CheckedMemory.h"

#include "Foreign.h"

#include "floey/Runtime/Text.h"

#include "llvm/ADT/STLExtras.h"

#include <cstring>

using namespace llvm;

// Each has a type of its own, which its signature gives.
#define FLOEY_LIBC(Name, Signature, Effects) extern "C" void floeyLibc_##Name();
#include "floey/Runtime/Libc.def"

static void (*const LibcEntries[])() = {
#define FLOEY_LIBC(Name, Signature, Effects) floeyLibc_##Name,
#include "floey/Runtime/Libc.def"
};

namespace floey::interpreter {

static ssize_t writeOutput(void *Streams, const char *Text, size_t Size) {
  static_cast<Console *>(Streams)->write({Text, Size});
  return static_cast<ssize_t>(Size);
}

static ssize_t writeError(void *Streams, const char *Text, size_t Size) {
  auto &To = *static_cast<Console *>(Streams);
  To.writeError({Text, Size});
  return To.takeWriteError() ? 0 : static_cast<ssize_t>(Size);
}

static ssize_t readFrom(void *Streams, char *Text, size_t) {
  const int Byte = static_cast<Console *>(Streams)->readByte();
  *Text = static_cast<char>(Byte);
  return Byte < 0 ? 0 : 1;
}

/// Without a buffer, it keeps its order with the built-ins that print and read.
static FILE *openStream(Console &Streams, cookie_io_functions_t Functions) {
  FILE *Stream = fopencookie(&Streams, Functions.read ? "r" : "w", Functions);
  if (Stream)
    setvbuf(Stream, nullptr, _IONBF, 0);
  return Stream;
}

bool CheckedMemory::start() {
  Words.push_back(Options.Program.c_str());
  for (const std::string &Word : Options.Arguments)
    Words.push_back(Word.c_str());
  Host.Argc = static_cast<int>(Words.size());
  Words.push_back(nullptr);
  Host.Argv = Words.data();
  Host.Context = this;
  Host.Fail = [](const FloeyHost *Failing, const char *, const char *Message) {
    auto *Self = static_cast<CheckedMemory *>(Failing->Context);
    Self->Error = Message;
    std::longjmp(Self->OnError, 1);
  };
  Host.Streams[0] = openStream(Streams, {readFrom, nullptr, nullptr, nullptr});
  Host.Streams[1] =
      openStream(Streams, {nullptr, writeOutput, nullptr, nullptr});
  Host.Streams[2] =
      openStream(Streams, {nullptr, writeError, nullptr, nullptr});
  if (!is_contained(Host.Streams, nullptr))
    Memory = floeyNewMemory(&Host);
  return Memory != nullptr;
}

CheckedMemory::~CheckedMemory() {
  if (Memory)
    floeyDeleteMemory(Memory);
  for (FILE *Stream : Host.Streams)
    if (Stream)
      fclose(Stream);
}

std::optional<int64_t> CheckedMemory::run(Primitive P, ArrayRef<int64_t> Args,
                                          StringRef Text) {
  if (!Memory && !start()) {
    Error = FLOEY_ERROR_MEMORY;
    return std::nullopt;
  }
  if (setjmp(OnError) != 0)
    return std::nullopt;
  return compute(P, Args, Text);
}

int64_t CheckedMemory::compute(Primitive P, ArrayRef<int64_t> Args,
                               StringRef Text) {
  if (const auto Access = memoryAccessOf(Operation::of(P)))
    return access(*Access, Args);
  switch (P) {
  case Primitive::Libc:
    return callLibc(*findLibcFunction(Text), Args.drop_front());
  case Primitive::Allocate:
    return floeyAllocateObject(Memory, nullptr, Args[0], Args[1]);
  case Primitive::AllocateZeroed:
    return floeyAllocateZeroed(Memory, nullptr, Args[0], Args[1]);
  case Primitive::AllocateLocal:
    return floeyAllocateLocal(Memory, nullptr, Args[0], Args[1]);
  case Primitive::Reallocate:
    return floeyReallocate(Memory, nullptr, Args[0], Args[1], Args[2]);
  case Primitive::Deallocate:
    floeyDeallocate(Memory, nullptr, Args[0]);
    return 0;
  case Primitive::DeallocateLocal:
    floeyDeallocateLocal(Memory, nullptr, Args[0]);
    return 0;
  case Primitive::CopyBytes:
    floeyCopyBytes(Memory, nullptr, Args[0], Args[1], Args[2]);
    return 0;
  case Primitive::FillBytes:
    floeyFillBytes(Memory, nullptr, Args[0], Args[1], Args[2]);
    return 0;
  case Primitive::PlaceObject:
    floeyPlaceObject(Memory, nullptr, Args[0], Args[1], Text.data(),
                     static_cast<int64_t>(Text.size()));
    return 0;
  default:
    llvm_unreachable("the primitive does not use checked memory");
  }
}

int64_t CheckedMemory::access(MemoryAccess Access, ArrayRef<int64_t> Args) {
  const uint32_t Start = floeyStartOf(Args[0]);
  const uint64_t Size = *floeySizeAt(Memory, Start);
  const uint64_t At = floeyOffsetOf(Args[0]) + static_cast<uint64_t>(Args[1]);
  if (At >= Size || Size - At < Access.bytes())
    floeyFailAccess(Memory, nullptr, Args[0], Args[1], Access.bytes());
  char *Bytes = floeyAddressOf(Memory, Start) + At;
  const bool IsSingle = Access.Size == Width::Single;
  int64_t Bits = 0;
  if (Access.IsStore) {
    Bits = IsSingle ? std::bit_cast<int32_t>(
                          static_cast<float>(std::bit_cast<double>(Args[2])))
                    : Args[2];
    std::memcpy(Bytes, &Bits, Access.bytes());
    return 0;
  }
  std::memcpy(&Bits, Bytes, Access.bytes());
  return IsSingle ? std::bit_cast<int64_t, double>(
                        std::bit_cast<float>(static_cast<int32_t>(Bits)))
                  : wrapTo(Access.Size, Bits);
}

int64_t CheckedMemory::callLibc(const LibcFunction &Callee,
                                ArrayRef<int64_t> Args) {
  ForeignArguments Passed;
  Passed.addWord(std::bit_cast<int64_t>(Memory));
  Passed.addWord(0);
  for (auto [Letter, Bits] : zip_first(Callee.parameters(), Args))
    Letter == 'r' ? Passed.addReal(std::bit_cast<double>(Bits))
                  : Passed.addWord(Bits);
  if (Callee.isVariadic()) {
    const ArrayRef<int64_t> Slots = Args.drop_front(Callee.parameters().size());
    Passed.addWord(std::bit_cast<int64_t>(Slots.data()));
    Passed.addWord(static_cast<int64_t>(Slots.size()));
  }
  void *Entry = reinterpret_cast<void *>(
      LibcEntries[&Callee - allLibcFunctions().data()]);
  if (Callee.result() == 'r')
    return std::bit_cast<int64_t>(Passed.call<double>(Entry));
  const auto Word = Passed.call<int64_t>(Entry);
  return Callee.result() == 'u' ? 0 : Word;
}

} // namespace floey::interpreter
