#include "Machine.h"

#include "Arguments.h"
#include "Foreign.h"

#include "llvm/ADT/STLExtras.h"

#include <algorithm>

using namespace llvm;

namespace floey::interpreter {

constexpr size_t MostStackWords = (size_t{4} << 30) / sizeof(Value);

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
    return NextIf(runBuiltin(I, Args) && isCountedRightly(I.Loc));
  case Action::Sequence:
    return NextIf(runOnSequences(I));
  case Action::Memory:
    return NextIf(runOnMemory(I, Args));
  case Action::Construct:
    return NextIf(construct(I, Args));
  case Action::Load:
  case Action::Store:
    return NextIf(access(I, Args));
  case Action::Row:
  case Action::Reference:
    return NextIf(takeRow(I));
  case Action::Dimension:
    *Top = sequence(I, Args[0]).dimension(I.Id);
    return &I + 1;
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
    return NextIf(makeRoom(I, 0) && makeArray(ArrayId(I.Id), Args));
  case Action::DropArray:
    return NextIf(dropArray(ArrayId(I.Id)));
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
  Checked.emplace(Options, Streams);
  for (const Instruction *I = start(*Arguments); I;)
    I = step(*I);
  return Result;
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
    if (Code.HasCells[M.constant(Atom::ofConstant(ConstantId(Id))).Type])
      Visit(V);
  for (const std::vector<Allocation *> &Instances : Arrays)
    for (Allocation *A : Instances)
      Cells.keep(*A);
  for (const ArrayInFrame &A : InFrames)
    Cells.keep(*A.Storage);
}

bool Machine::callExtern(const Instruction &I, ArrayRef<Value> Args) {
  const Function &F = M.Functions[FunctionId(I.Id)];
  const Value Got = callForeign(M, F, Code.Routines[I.Id].Symbol, Cells, Args);
  if (F.resultType() == CharType &&
      !evaluatePrimitive(Primitive::Chr, IntType, Got))
    return fail(I.Loc, message(FLOEY_ERROR_FOREIGN_CHAR, Got));
  Frame[I.Top] = Got;
  return true;
}

} // namespace floey::interpreter
