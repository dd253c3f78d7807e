// Makes what a run starts with: constants, top-level arrays and arguments.

#include "Machine.h"

#include "llvm/ADT/STLExtras.h"

using namespace llvm;

namespace floey::interpreter {

const Instruction *Machine::start(ArrayRef<int64_t> Arguments) {
  size_t Needed =
      LeastHeapWords + Cells.wordsFor(Heap::ViewFields) * Arguments.size();
  for (ConstantId Id{0}; Id < M.numConstants(); ++Id) {
    const Constant &C = M.constant(Atom::ofConstant(Id));
    Needed += Cells.wordsFor(M.isSequence(C.Type) ? Heap::ViewFields
                                                  : C.Fields.size());
  }
  if (!Cells.collect(Needed, [](Heap::RootVisitor) {}) || !Stack.allocate(1)) {
    fail({}, FLOEY_ERROR_MEMORY);
    return nullptr;
  }

  for (ConstantId Id{0}; Id < M.numConstants(); ++Id)
    if (!makeConstant(M.constant(Atom::ofConstant(Id))))
      return nullptr;
  for (auto [Id, A] : M.Arrays.entries())
    if (A.Owner == NoId && !makeArray(Id, values(A.Dimensions)))
      return nullptr;

  // Backwards, each constructor and array finds its parts made, the first on
  // top.
  std::vector<Value> Made;
  const std::vector<ArgumentPart> Parts = splitArguments(M, Arguments);
  for (const ArgumentPart &Part : reverse(Parts))
    if (!makeArgument(Part, Made))
      return nullptr;
  std::ranges::reverse(Made);

  // The zero below the first frame is the address of Finish.
  Frame = Stack.data() + 1;
  return enter(M.Main, Made);
}

SmallVector<Value> Machine::values(ArrayRef<Atom> Atoms) const {
  return to_vector(map_range(Atoms, [&](Atom A) { return value(A); }));
}

bool Machine::makeConstant(const Constant &C) {
  if (!M.isSequence(C.Type)) {
    Constants.push_back(C.Fields.empty()
                            ? C.Bits
                            : Cells.make(C.Type, C.Bits, values(C.Fields)));
    return true;
  }
  const Shape Of = M.Types[C.Type].Sequence;
  Allocation *Made = C.Type == StringType
                         ? copyBytes({}, C.Text)
                         : allocate({}, Of, SmallVector<int64_t>(Of.Rank));
  if (Made)
    Constants.push_back(Cells.makeView(View::ofAll(*Made)));
  return Made != nullptr;
}

bool Machine::makeArgument(const ArgumentPart &Part, std::vector<Value> &Made) {
  const SmallVector<Value> Inner(
      Made.rbegin(), Made.rbegin() + static_cast<ptrdiff_t>(Part.NumInner));
  Made.resize(Made.size() - Inner.size());
  const Value Bits = Part.Values.front();
  if (M.isData(Part.Type)) {
    Made.push_back(Cells.make(Part.Type, Bits, Inner));
    if (Counted)
      Counted->adopt(Part.Type, Made.back());
    return true;
  }
  if (!M.isSequence(Part.Type)) {
    Made.push_back(Bits);
    return true;
  }
  const auto *Bytes = reinterpret_cast<const char *>(Part.Values.data() + 1);
  Allocation *Storage =
      Part.Type == StringType
          ? copyBytes({}, StringRef(Bytes, Bits))
          : allocate({}, M.Types[Part.Type].Sequence, Part.Values);
  if (!Storage)
    return false;
  for (auto [K, Element] : enumerate(Inner))
    View::ofAll(*Storage).store(K, Element);
  Made.push_back(own(*Storage));
  return true;
}

} // namespace floey::interpreter
