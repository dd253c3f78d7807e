// Decides where the elements of each array lie. What gets no other place is on
// the heap.

#include "floey/Analysis/Escapes.h"
#include "floey/Analysis/Layout.h"
#include "floey/Analysis/StackUse.h"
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

namespace {

/// Shares out one function's frame.
class FramePlanner {
public:
  FramePlanner(PassContext &Context, FunctionId Id)
      : IsCalledOften(!Context.calls().isRecursive(Id) &&
                      Id != Context.M.Main && Context.Options.Level > 0),
        Room(Context.calls().isRecursive(Id) ? MaxRecursiveBytes
                                             : MaxFrameBytes) {}

  /// \p Bytes is absent if it is not constant.
  Placement place(std::optional<uint64_t> Bytes, bool IsInLoop = false) {
    const uint64_t Needed = Bytes.value_or(SpareFrameBytes);
    if (Needed > Room || (!Bytes && !IsCalledOften && !IsInLoop))
      return Placement::Heap;
    Room -= Needed;
    return Bytes ? Placement::Frame : Placement::FrameIfSmall;
  }

private:
  bool IsCalledOften;
  uint64_t Room;
};

} // namespace

/// Of the array that \p D makes, if that is constant.
static std::optional<uint64_t> bytesMade(PassContext &Context,
                                         const Function &F, const Decision &D) {
  const Module &M = Context.M;
  const Shape Of = M.Types[F.Variables[D.Result].Type].Sequence;
  uint64_t Bytes = Context.layouts().elementSize(Of.Element, Of.Size);
  if (D.Op.is(Primitive::ArrayOf))
    return Bytes * D.Args.size();
  for (Atom Size : llvm::drop_end(D.Args)) {
    if (Size.isVariable())
      return std::nullopt;
    if (M.constant(Size).Bits <= 0)
      return UINT64_MAX;
    Bytes = llvm::SaturatingMultiply<uint64_t>(Bytes, M.constant(Size).Bits);
  }
  return Bytes;
}

/// An array in a frame has a static count, so nothing would release its
/// elements.
static void placeNewArrays(PassContext &Context, const EscapeAnalysis &Escapes,
                           FunctionId Id, FramePlanner &Frame) {
  Function &F = Context.M.Functions[Id];
  const FlowGraph Flow(F);
  for (BlockId B : Flow.order())
    for (Decision &D : F.Blocks[B].Run) {
      const bool IsInLoop = Flow.loopOf(B) != NoId;
      if ((!D.Op.is(Primitive::NewArray) && !D.Op.is(Primitive::ArrayOf)) ||
          Context.layouts()[Context.M.typeOf(F, D.Args.back())].IsCounted ||
          Escapes.escapes(Id, D.Result) ||
          (IsInLoop && Escapes.isCarried(Id, D.Result)))
        continue;
      D.Claimed.InFrame =
          Frame.place(bytesMade(Context, F, D), IsInLoop) != Placement::Heap;
      if (D.Claimed.InFrame)
        Context.remark(
            Remark::Kind::Passed, "place-arrays", D.Loc,
            "the array does not escape, and lies in the frame if it is small");
    }
}

/// Marks the declared arrays that are used as values, and gives those of them
/// that may outlive their owner's call.
static llvm::DenseSet<ArrayId> findReferences(Module &M,
                                              const EscapeAnalysis &Escapes) {
  llvm::DenseSet<ArrayId> Escaping;
  for (auto [Id, F] : M.Functions.entries()) {
    const FlowGraph Flow(F);
    for (BlockId B : Flow.order())
      for (const Decision &D : F.Blocks[B].Run)
        if (D.Op.Code == Opcode::Reference) {
          Array &A = M.Arrays[M.namedBy(D)];
          A.IsReferenced = true;
          // Its type now tells the size of its elements. They can have been
          // narrowed if no run gets here.
          A.Stored.Size = Width::Full;
          if (Escapes.escapes(Id, D.Result))
            Escaping.insert(M.namedBy(D));
        }
  }
  return Escaping;
}

bool floey::placeArrays(PassContext &Context) {
  Module &M = Context.M;
  const bool HasValues =
      llvm::any_of(M.Types.ids(), [&](TypeId Type) { return M.isArray(Type); });
  if (M.Arrays.empty() && !HasValues)
    return false;
  std::optional<EscapeAnalysis> Escapes;
  llvm::DenseSet<ArrayId> Escaping;
  if (HasValues)
    Escaping = findReferences(M, Escapes.emplace(M, Context.calls()));

  const StackUse Stack(M, Context.calls());
  const Reached Used = findReached(M, entryPoints(M));
  for (FunctionId Id : Used.Functions) {
    FramePlanner Frame(Context, Id);
    for (ArrayId Local : M.Functions[Id].LocalArrays)
      if (Array &A = M.Arrays[Local]; !Escaping.contains(Local))
        A.Place =
            Frame.place(M.constantCount(A) ? std::optional(bytesOf(Context, A))
                                           : std::nullopt);
    // A tail call that must be a jump leaves no frame behind.
    if (Escapes && Context.Options.Level > 0 && !Stack.cycleOf(Id))
      placeNewArrays(Context, *Escapes, Id, Frame);
  }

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
