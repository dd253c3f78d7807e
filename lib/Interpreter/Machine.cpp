#include "Machine.h"

#include "Arguments.h"
#include "Foreign.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/Format.h"
#include "llvm/Support/MathExtras.h"

#include <algorithm>

using namespace llvm;

namespace floey::interpreter {

constexpr size_t MostStackWords = (size_t{4} << 30) / sizeof(Value);
constexpr size_t LeastHeapWords = 4096;

template <typename... Ts>
static std::string message(const char *Format, Ts... Values) {
  std::string Text;
  raw_string_ostream(Text) << format(Format, Values...);
  return Text;
}

/// For the few values that an instruction moves, a loop beats memmove.
static void moveValues(ArrayRef<Value> From, Value *To) {
  for (Value V : From)
    *To++ = V;
}

Machine::Machine(const Bytecode &Code, const SourceManager &Sources,
                 Console &Streams, uint64_t Fuel)
    : Code(Code), M(Code.M), Sources(Sources), Streams(Streams), Fuel(Fuel),
      Cells(Code), Scratch(Code.MostOperands), Arrays(M.Arrays.size()) {
  if (M.HasCounts)
    Counted.emplace(M, Cells);
  Scanner.Context = &Streams;
  Scanner.Next = [](void *In) {
    return static_cast<Console *>(In)->readByte();
  };
}

ArrayRef<Value> Machine::operands(const Instruction &I) {
  const Atom *Operands = Code.Operands.data() + I.FirstOperand;
  for (uint32_t K = 0; K < I.NumOperands; ++K)
    Scratch[K] = value(Operands[K]);
  return {Scratch.data(), I.NumOperands};
}

LLVM_ATTRIBUTE_ALWAYS_INLINE const Instruction *
Machine::step(const Instruction &I) {
  auto NextIf = [&](bool GoesOn) { return GoesOn ? &I + 1 : nullptr; };
  Result.Decisions += I.Does < Action::Copy ? 1 : 0;
  Value *const Top = Frame + I.Top;
  const ArrayRef<Value> Args = operands(I);
  switch (I.Does) {
  case Action::Compute:
    return NextIf(compute(I, Args));
  case Action::Builtin:
    return NextIf(runBuiltin(I, Args));
  case Action::Construct:
    return NextIf(construct(I, Args));
  case Action::Load:
  case Action::Store:
    return NextIf(access(I, Args));
  case Action::Call:
    *Top = &I - Code.Instructions.data();
    Frame = Top + 1;
    return enter(FunctionId(I.Id), Args);
  case Action::TailCall:
    return enter(FunctionId(I.Id), Args);
  case Action::Foreign:
    return NextIf(callExtern(I, Args));
  case Action::Select:
    return takeArm(I, Args[0]);
  case Action::SelectTag:
    return takeArm(I, Cells.tag(Args[0]));
  case Action::Read:
    return read(I);
  case Action::Copy:
    *Top = Args[0];
    return &I + 1;
  case Action::Unpack:
    moveValues({Cells.fields(Args[0]), I.Id}, Top);
    return &I + 1;
  case Action::Jump:
    moveValues(Args, Top);
    return burnFuel() ? &Code.Instructions[I.Id] : nullptr;
  case Action::Leave:
    return leave(I.Id, Args);
  case Action::MakeArray:
    return NextIf(makeArray(ArrayId(I.Id), Args));
  case Action::DropArray:
    if (Counted)
      releaseElements(ArrayId(I.Id));
    Arrays[I.Id].pop_back();
    return NextIf(!Counted ||
                  passes(M.Arrays[ArrayId(I.Id)].Loc, Counted->Fault));
  case Action::Finish:
    printResult(*Top);
    if (Counted && Result.How == Ending::Returned)
      releaseAll(*Top);
    return nullptr;
  case Action::Unreachable:
    break;
  default:
    return NextIf(runLowered(I, Args));
  }
  return NextIf(fail({}, "control went past the end of the program"));
}

RunResult Machine::run(const RunOptions &Options) {
  const auto Arguments = parseArguments(M, Options, errorSink());
  if (!Arguments)
    return {Ending::Usage, FloeyUsageStatus};
  for (const Instruction *I = start(*Arguments); I;)
    I = step(*I);
  return Result;
}

const Instruction *Machine::start(ArrayRef<int64_t> Arguments) {
  size_t Needed = LeastHeapWords + Cells.wordsFor(1) * Arguments.size();
  for (ConstantId Id{0}; Id < M.numConstants(); ++Id)
    Needed += Cells.wordsFor(M.constant(Atom::ofConstant(Id)).Fields.size());
  if (!Cells.collect(Needed, [](Heap::RootVisitor) {}) || !Stack.allocate(1)) {
    fail({}, FLOEY_ERROR_MEMORY);
    return nullptr;
  }

  auto ValuesOf = [&](ArrayRef<Atom> Atoms) {
    return to_vector(
        map_range(Atoms, [&](Atom A) { return Constants[A.constant()]; }));
  };
  for (ConstantId Id{0}; Id < M.numConstants(); ++Id) {
    const Constant &C = M.constant(Atom::ofConstant(Id));
    Constants.push_back(C.Fields.empty()
                            ? C.Bits
                            : Cells.make(C.Type, C.Bits, ValuesOf(C.Fields)));
  }
  for (auto [Id, A] : M.Arrays.entries())
    if (A.Owner == NoId && !makeArray(Id, ValuesOf(A.Dimensions)))
      return nullptr;

  // The zero below the first frame is the address of Finish.
  Frame = Stack.data() + 1;
  return enter(M.Main, makeArguments(Arguments));
}

std::vector<Value> Machine::makeArguments(ArrayRef<int64_t> Preorder) {
  const Function &Main = M.Functions[M.Main];
  std::vector<TypeId> Expected, Types;
  for (VarId V : reverse(Main.params()))
    Expected.push_back(Main.Variables[V].Type);
  for (int64_t Bits : Preorder) {
    Types.push_back(Expected.back());
    Expected.pop_back();
    if (M.isData(Types.back()))
      append_range(Expected,
                   reverse(M.Types[Types.back()].Constructors[Bits].Fields));
  }
  // Backwards, each constructor finds its fields made, the first on top.
  std::vector<Value> Made;
  for (auto [Type, Bits] : zip(reverse(Types), reverse(Preorder))) {
    if (!M.isData(Type)) {
      Made.push_back(Bits);
      continue;
    }
    const size_t Count = M.Types[Type].Constructors[Bits].Fields.size();
    const SmallVector<Value> Fields(Made.rbegin(), Made.rbegin() + Count);
    Made.resize(Made.size() - Count);
    Made.push_back(Cells.make(Type, Bits, Fields));
    if (Counted)
      Counted->adopt(Type, Made.back());
  }
  return {Made.rbegin(), Made.rend()};
}

const Instruction *Machine::takeArm(const Instruction &I,
                                    int64_t Selector) const {
  const Target *First = &Code.Arms[I.FirstArm], *Last = First + I.NumArms - 1;
  if (I.NumArms > 2)
    First = std::partition_point(
        First, Last, [&](const Target &Arm) { return Arm.Value < Selector; });
  return &Code.Instructions[(First->Value == Selector ? First : Last)->To];
}

const Instruction *Machine::enter(FunctionId Callee, ArrayRef<Value> Args) {
  const Routine &R = Code.Routines[Callee];
  const size_t Needed = Frame - Stack.data() + R.FrameSize + Code.MostOperands;
  if (!burnFuel() || (Needed > Stack.size() && !growStack(Needed)))
    return nullptr;
  moveValues(Args, Frame);
  return &Code.Instructions[R.Start];
}

bool Machine::growStack(size_t Needed) {
  const size_t Offset = Frame - Stack.data();
  if (Needed > MostStackWords ||
      !Stack.resize(std::min(2 * Needed, MostStackWords)))
    return fail({}, FLOEY_ERROR_STACK);
  Frame = Stack.data() + Offset;
  return true;
}

const Instruction *Machine::leave(unsigned Branch, ArrayRef<Value> Args) {
  const Instruction &Call = Code.Instructions[*--Frame];
  moveValues(Args, Frame);
  Frame -= Call.Top;
  if (Call.Does == Action::Finish)
    return &Call;
  return Call.NumArms == 0 ? &Call + 1 : takeArm(Call, Branch);
}

bool Machine::compute(const Instruction &I, ArrayRef<Value> Args) {
  const auto P = static_cast<Primitive>(I.Id);
  if (const std::optional<int64_t> Bits = evaluatePrimitive(P, I.Type, Args)) {
    Frame[I.Top] = *Bits;
    return true;
  }
  return fail(I.Loc, P == Primitive::Chr ? message(FLOEY_ERROR_CHR, Args[0])
                                         : FLOEY_ERROR_DIVISION);
}

bool Machine::makeRoom(const Instruction &I, size_t NumFields) {
  return Cells.hasRoomFor(NumFields) ||
         Cells.collect(
             LeastHeapWords + NumFields,
             [&](Heap::RootVisitor Visit) { visitRoots(I, Visit); }) ||
         fail({}, FLOEY_ERROR_MEMORY);
}

bool Machine::construct(const Instruction &I, ArrayRef<Value> Args) {
  if (!Cells.hasRoomFor(Args.size())) {
    if (!makeRoom(I, Args.size()))
      return false;
    Args = operands(I);
  }
  Frame[I.Top] = Cells.make(I.Type, I.Id, Args);
  if (Counted)
    Counted->adopt(I.Type, Frame[I.Top]);
  return true;
}

void Machine::visitRoots(const Instruction &Running, Heap::RootVisitor Visit) {
  Value *Slots = Frame;
  for (const Instruction *I = &Running; I->Does != Action::Finish;) {
    for (uint32_t R = I->Roots; R != NoId; R = Code.Roots[R].Previous)
      Visit(Slots[Code.Roots[R].Slot]);
    I = &Code.Instructions[*--Slots];
    Slots -= I->Top;
  }
  for (auto [Id, V] : enumerate(Constants))
    if (!M.constant(Atom::ofConstant(ConstantId(Id))).Fields.empty())
      Visit(V);
  for (auto [Id, Instances] : enumerate(Arrays))
    if (Code.HasCells[M.Arrays[ArrayId(Id)].Element])
      for (const ArrayInstance &A : Instances)
        std::for_each_n(A.Elements.data(), A.Elements.size(), Visit);
}

bool Machine::callExtern(const Instruction &I, ArrayRef<Value> Args) {
  const Function &F = M.Functions[FunctionId(I.Id)];
  const Value Got = callForeign(F, Code.Routines[I.Id].Symbol, Args);
  if (F.resultType() == CharType &&
      !evaluatePrimitive(Primitive::Chr, IntType, Got))
    return fail(I.Loc, message(FLOEY_ERROR_FOREIGN_CHAR, Got));
  Frame[I.Top] = Got;
  return true;
}

bool Machine::makeArray(ArrayId Id, ArrayRef<Value> Dimensions) {
  const Array &A = M.Arrays[Id];
  uint64_t Count = 1;
  for (int64_t Dimension : Dimensions) {
    if (Dimension < 0)
      return fail(A.Loc, message(FLOEY_ERROR_DIMENSION, Dimension));
    Count = SaturatingMultiply<uint64_t>(Count, Dimension);
  }
  if (A.Leading.size() > Count)
    return fail(A.Loc, message(FLOEY_ERROR_INDEX,
                               static_cast<int64_t>(A.Leading.size() - 1),
                               static_cast<int64_t>(Count)));
  ArrayInstance &Made = Arrays[Id].emplace_back();
  Made.Dimensions.assign(Dimensions.begin(), Dimensions.end());
  if (!Made.Elements.allocate(Count))
    return fail(A.Loc, FLOEY_ERROR_MEMORY);
  if (A.Fill.isValid() && value(A.Fill) != 0)
    std::fill_n(Made.Elements.data(), Count, value(A.Fill));
  for (auto [I, Element] : enumerate(A.Leading))
    Made.Elements.data()[I] = value(Element);
  return true;
}

bool Machine::access(const Instruction &I, ArrayRef<Value> Args) {
  const ArrayInstance &A = Arrays[Args[0]].back();
  uint64_t Offset = 0;
  for (auto [Dimension, Index] : zip_first(A.Dimensions, Args.drop_front())) {
    if (Index < 0 || Index >= Dimension)
      return fail(I.Loc, message(FLOEY_ERROR_INDEX, Index, Dimension));
    Offset = Offset * Dimension + Index;
  }
  if (I.Does == Action::Load)
    Frame[I.Top] = A.Elements.data()[Offset];
  else
    A.Elements.data()[Offset] = Args.back();
  return true;
}

} // namespace floey::interpreter
