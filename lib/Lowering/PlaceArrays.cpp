// Decides where the elements of each array lie. What gets no other place is on
// the heap.

#include "floey/Analysis/Layout.h"
#include "floey/IR/Renumber.h"
#include "floey/Transforms/Passes.h"

using namespace floey;

/// Static arrays must lie within 2 GB of the code, those of all objects
/// together. A program has one object with a `main`, but any number of others.
static constexpr uint64_t MaxProgramBytes = uint64_t{256} << 20,
                          MaxLibraryBytes = uint64_t{1} << 20;
/// How many elements past the leading ones an object file may spell out.
static constexpr uint64_t MaxImageFill = 4096;
/// How much of its arrays a function may keep in its frame. A recursive one
/// must leave room for ten million frames.
static constexpr uint64_t MaxFrameBytes = 16 << 10, MaxRecursiveBytes = 256;

/// UINT64_MAX if that is not constant, or no less.
static uint64_t bytesOf(PassContext &Context, const Array &A) {
  std::optional<uint64_t> Count = Context.M.constantCount(A);
  return Count ? llvm::SaturatingMultiply<uint64_t>(
                     *Count, Context.layouts().elementSize(A))
               : UINT64_MAX;
}

static void placeLocalArrays(PassContext &Context, FunctionId Id) {
  Module &M = Context.M;
  bool IsRecursive = Context.calls().isRecursive(Id);
  bool IsCalledOften =
      !IsRecursive && Id != M.Main && Context.Options.Level > 0;
  uint64_t Room = IsRecursive ? MaxRecursiveBytes : MaxFrameBytes;
  for (ArrayId Local : M.Functions[Id].LocalArrays) {
    Array &A = M.Arrays[Local];
    if (uint64_t Bytes = bytesOf(Context, A); Bytes <= Room) {
      A.Place = Placement::Frame;
      Room -= Bytes;
    } else if (!M.constantCount(A) && IsCalledOften &&
               Room >= SpareFrameBytes) {
      A.Place = Placement::FrameIfSmall;
      Room -= SpareFrameBytes;
    }
  }
}

bool floey::placeArrays(PassContext &Context) {
  Module &M = Context.M;
  if (M.Arrays.empty())
    return false;
  const Reached Used = findReached(M, entryPoints(M));
  for (FunctionId Id : Used.Functions)
    placeLocalArrays(Context, Id);

  uint64_t Room = M.Main != NoId && Context.Options.DefinesMain
                      ? MaxProgramBytes
                      : MaxLibraryBytes;
  for (ArrayId Id : Used.Arrays) {
    Array &A = M.Arrays[Id];
    uint64_t Bytes = bytesOf(Context, A);
    if (A.Owner != NoId || Bytes > Room)
      continue;
    Room -= Bytes;
    A.Place = M.constantCount(A) > A.Leading.size() + MaxImageFill
                  ? Placement::Zeroed
                  : Placement::Image;
  }
  return true;
}
