// The operations on arrays and strings.

#include "Buffer.h"
#include "Machine.h"

#include "llvm/ADT/STLExtras.h"

#include <cstring>

using namespace llvm;

namespace floey::interpreter {

View Machine::sequence(const Instruction &I, Value V) {
  return I.Type == ArrayNameType ? View::ofAll(*Arrays[V].back()) : view(V);
}

View Machine::view(Value V) {
  if (Counted)
    Counted->checkAlive(StringType, V);
  return Cells.view(V);
}

Allocation *Machine::allocate(SourceLoc Loc, Shape Of,
                              ArrayRef<int64_t> Dimensions) {
  for (int64_t Dimension : Dimensions)
    if (Dimension < 0) {
      fail(Loc, message(FLOEY_ERROR_DIMENSION, Dimension));
      return nullptr;
    }
  Allocation *Made = Cells.allocate(Of, Dimensions);
  if (!Made)
    fail(Loc, FLOEY_ERROR_MEMORY);
  return Made;
}

Value Machine::own(Allocation &Made) {
  if (Counted)
    Counted->adopt(Made);
  return Cells.makeView(View::ofAll(Made));
}

Allocation *Machine::copyBytes(SourceLoc Loc, StringRef Bytes) {
  Allocation *Made = allocate(Loc, M.Types[StringType].Sequence,
                              static_cast<int64_t>(Bytes.size()));
  if (Made)
    llvm::copy(Bytes, Made->Data);
  return Made;
}

bool Machine::give(const Instruction &I, Allocation *Made) {
  if (!Made)
    return false;
  Frame[I.Top] = own(*Made);
  if (I.InFrame)
    placeInFrame(I, *Made);
  return true;
}

//===--- Declared arrays --------------------------------------------------===//

bool Machine::makeArray(ArrayId Id, ArrayRef<Value> Dimensions) {
  const Array &A = M.Arrays[Id];
  const Shape Of = {A.Element, static_cast<unsigned>(Dimensions.size()),
                    A.Size};
  Allocation *Made = allocate(A.Loc, Of, Dimensions);
  if (!Made)
    return false;
  const View All = View::ofAll(*Made);
  if (A.Leading.size() > All.size())
    return fail(A.Loc, message(FLOEY_ERROR_INDEX,
                               static_cast<int64_t>(A.Leading.size() - 1),
                               static_cast<int64_t>(All.size())));
  if (A.Fill.isValid() && value(A.Fill) != 0)
    for (uint64_t K = 0, Count = All.size(); K < Count; ++K)
      All.store(K, value(A.Fill));
  for (auto [K, Element] : enumerate(A.Leading))
    All.store(K, value(Element));
  Made->Sites = {Id};
  if (Counted && A.Owner != NoId)
    Counted->adopt(*Made);
  Arrays[Id].push_back(Made);
  return true;
}

bool Machine::dropArray(ArrayId Id) {
  Allocation &Dropped = *Arrays[Id].back();
  Arrays[Id].pop_back();
  if (Counted) {
    Counted->release(Dropped);
    Dropped.HasExpired = M.Arrays[Id].Place != Placement::Heap;
  }
  if (!Dropped.IsViewed)
    Cells.discard(Dropped);
  return isCountedRightly(M.Arrays[Id].Loc);
}

//===--- Accesses ---------------------------------------------------------===//

bool Machine::narrow(const Instruction &I, View &Part,
                     ArrayRef<Value> Indices) {
  for (Value Index : Indices) {
    if (Index < 0 || Index >= Part.Length)
      return fail(I.Loc, message(FLOEY_ERROR_INDEX, Index, Part.Length));
    Part = Part.row(Index);
  }
  return true;
}

bool Machine::access(const Instruction &I, ArrayRef<Value> Args) {
  View Part = sequence(I, Args[0]);
  if (!narrow(I, Part, Args.slice(1, Part.Rank)))
    return false;
  if (I.Does == Action::Load)
    Frame[I.Top] = Part.load(0);
  else
    Part.store(0, Args.back());
  return true;
}

bool Machine::takeRow(const Instruction &I) {
  if (!makeRoom(I, Heap::ViewFields))
    return false;
  const ArrayRef<Value> Args = operands(I);
  View Part = sequence(I, Args[0]);
  if (!narrow(I, Part, Args.drop_front()))
    return false;
  Frame[I.Top] = Cells.makeView(Part);
  return true;
}

//===--- Primitives -------------------------------------------------------===//

bool Machine::burnFuelOn(StringRef Bytes) {
  constexpr size_t BytesPerUnit = 256;
  return burnFuel(Bytes.size() / BytesPerUnit);
}

bool Machine::makeFilled(const Instruction &I, ArrayRef<Value> Args) {
  Allocation *Made =
      allocate(I.Loc, M.Types[I.Type].Sequence, Args.drop_back());
  // Zeros are there already, and cost no memory until they are touched.
  return Made && (Args.back() == 0 || fill(View::ofAll(*Made), Args.back())) &&
         give(I, Made);
}

bool Machine::makeListed(const Instruction &I, ArrayRef<Value> Elements) {
  Allocation *Made = allocate(I.Loc, M.Types[I.Type].Sequence,
                              static_cast<int64_t>(Elements.size()));
  if (!Made)
    return false;
  for (auto [K, Element] : enumerate(Elements))
    View::ofAll(*Made).store(K, Element);
  if (Counted)
    Counted->retainElements(View::ofAll(*Made));
  return give(I, Made);
}

bool Machine::fill(View To, Value Element) {
  if (!burnFuelOn(To.bytes()))
    return false;
  const TypeId Type = To.Storage->Of.Element;
  for (uint64_t K = 0, Count = To.size(); K < Count; ++K) {
    if (Counted && Code.HasCells[Type]) {
      Counted->retain(Type, Element);
      Counted->release(Type, To.load(K));
    }
    To.store(K, Element);
  }
  return true;
}

bool Machine::copyElements(const Instruction &I, View To, View From) {
  for (unsigned K = 0; K < To.Rank; ++K)
    if (To.dimension(K) != From.dimension(K))
      return fail(
          I.Loc, message(FLOEY_ERROR_COPY, From.dimension(K), To.dimension(K)));
  if (Counted) {
    Counted->retainElements(From);
    Counted->releaseElements(To);
  }
  std::memmove(To.data(), From.data(), From.bytes().size());
  return burnFuelOn(From.bytes());
}

bool Machine::concatenate(const Instruction &I, View Left, View Right) {
  if (!burnFuelOn(Right.bytes()))
    return false;
  Allocation *Made = Cells.append(Left, Right.bytes());
  return Made ? give(I, Made) : fail(I.Loc, FLOEY_ERROR_MEMORY);
}

bool Machine::computeOnSequences(const Instruction &I, ArrayRef<Value> Args) {
  switch (const auto P = static_cast<Primitive>(I.Id)) {
  case Primitive::NewArray:
    return makeFilled(I, Args);
  case Primitive::ArrayOf:
    return makeListed(I, Args);
  case Primitive::Slice: {
    const View Whole = view(Args[0]);
    if (!Whole.hasSlice(Args[1], Args[2]))
      return fail(I.Loc,
                  message(FLOEY_ERROR_SLICE, Args[1], Args[2], Whole.Length));
    Frame[I.Top] = Cells.makeView(Whole.slice(Args[1], Args[2]));
    return true;
  }
  case Primitive::Fill:
    return fill(view(Args[0]), Args[1]);
  case Primitive::CopyElements:
    return copyElements(I, view(Args[0]), view(Args[1]));
  case Primitive::Concat:
    return concatenate(I, view(Args[0]), view(Args[1]));
  case Primitive::ToString: {
    Buffer Text;
    return show(I, Args, Text) && give(I, copyBytes(I.Loc, Text.text()));
  }
  case Primitive::ToBytes:
  case Primitive::FromBytes:
    return burnFuelOn(text(Args[0])) &&
           give(I, copyBytes(I.Loc, text(Args[0])));
  case Primitive::Hash:
    return hash(I, Args[0]);
  case Primitive::CharAt:
  case Primitive::CharSizeAt: {
    if (View Byte = view(Args[0]); !narrow(I, Byte, Args[1]))
      return false;
    const StringRef Rest = text(Args[0]).drop_front(Args[1]);
    const FloeyDecoded First = floeyDecodeChar(Rest.data(), Rest.size());
    Frame[I.Top] = P == Primitive::CharAt ? First.CodePoint : First.Size;
    return true;
  }
  default:
    llvm_unreachable("the primitive is not one on sequences");
  }
}

bool Machine::runOnSequences(const Instruction &I) {
  if (!makeRoom(I, Heap::ViewFields))
    return false;
  const ArrayRef<Value> Args = operands(I);
  Frame[I.Top] = 0;
  // What is lent must outlast what `fill` and `copy` release.
  return computeOnSequences(I, Args) && (!Counted || areAlive(I, Args));
}

} // namespace floey::interpreter
