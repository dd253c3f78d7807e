// The built-ins that evaluatePrimitive does not compute, and how a run ends.

#include "Machine.h"

#include "floey/Basic/SourceManager.h"

#include "llvm/ADT/STLExtras.h"

#include <array>
#include <csignal>

using namespace llvm;

namespace floey::interpreter {

static double realOf(Value Bits) { return std::bit_cast<double>(Bits); }

bool Machine::runBuiltin(const Instruction &I, ArrayRef<Value> Args) {
  constexpr int KilledBySignal = 128;
  Value &Top = Frame[I.Top];
  Top = 0;
  switch (static_cast<Primitive>(I.Id)) {
  case Primitive::Equal:
  case Primitive::NotEqual:
    return compare(I, Args[0], Args[1]);
  case Primitive::Print:
    return print(I, Args);
  case Primitive::PrintLn:
    if (!print(I, Args))
      return false;
    Streams.write("\n");
    return true;
  case Primitive::Printf:
  case Primitive::EPrintf:
    Top = printFormatted(I, Args);
    return true;
  case Primitive::Flush:
    Streams.flush();
    return true;
  case Primitive::ReadByte:
    Top = floeyScanByte(&Scanner);
    return true;
  case Primitive::Libm:
    Top = std::bit_cast<Value>(
        findLibmFunction(textOf(I, 0))
            ->Compute(realOf(Args[1]), realOf(Args.back())));
    return true;
  case Primitive::Fail:
    return fail(I.Loc, textOf(I, 0), Ending::Failed);
  case Primitive::Quit:
    return end(Ending::Quit, static_cast<uint8_t>(Args[0]));
  case Primitive::Abort:
    return end(Ending::Aborted, KilledBySignal + SIGABRT);
  default:
    llvm_unreachable("evaluatePrimitive computes this primitive");
  }
}

StringRef Machine::textOf(const Instruction &I, unsigned Operand) const {
  return M.constant(Code.Operands[I.FirstOperand + Operand]).Text;
}

bool Machine::compare(const Instruction &I, Value Left, Value Right) {
  SmallVector<std::tuple<TypeId, Value, Value>> Work{{I.Type, Left, Right}};
  bool AreEqual = true;
  while (AreEqual && !Work.empty()) {
    if (!burnFuel())
      return false;
    const auto [Type, A, B] = Work.pop_back_val();
    if (!Code.HasCells[Type]) {
      AreEqual = evaluatePrimitive(Primitive::Equal, Type, {A, B}) == 1;
      continue;
    }
    AreEqual = Cells.tag(A) == Cells.tag(B);
    if (!AreEqual)
      break;
    const auto &Fields = M.Types[Type].Constructors[Cells.tag(A)].Fields;
    for (size_t K = Fields.size(); K-- > 0;)
      Work.emplace_back(Fields[K], Cells.fields(A)[K], Cells.fields(B)[K]);
  }
  Frame[I.Top] = AreEqual == (static_cast<Primitive>(I.Id) == Primitive::Equal);
  return true;
}

bool Machine::print(const Instruction &I, ArrayRef<Value> Args) {
  for (auto [K, V] : enumerate(Args)) {
    const TypeId Type = Code.OperandTypes[I.FirstOperand + K];
    std::array<char, FloeyScalarTextSize> Text;
    if (Type == StringType)
      Streams.write(textOf(I, K));
    else if (Type == CharType)
      Streams.write({Text.data(), floeyFormatChar(Text.data(), V)});
    else if (!printValue(Type, V))
      return false;
  }
  return true;
}

void Machine::printScalar(TypeId Type, Value V) {
  std::array<char, FloeyScalarTextSize> Text;
  if (Type == IntType)
    Streams.write({Text.data(), floeyFormatInt(Text.data(), V)});
  else if (Type == RealType)
    Streams.write({Text.data(), floeyFormatReal(Text.data(), realOf(V))});
  else if (Type == CharType)
    Streams.write({Text.data(), floeyFormatQuotedChar(Text.data(), V)});
  else
    Streams.write(M.Types[Type].Constructors[Cells.tag(V)].Name.rtrim('\''));
}

bool Machine::printValue(TypeId Type, Value V) {
  struct OpenCell {
    ArrayRef<TypeId> TypesLeft;
    const Value *Next;
  };
  std::vector<OpenCell> Open;
  while (burnFuel()) {
    printScalar(Type, V);
    if (Code.HasCells[Type] && Cells.fields(V)) {
      Open.push_back(
          {M.Types[Type].Constructors[Cells.tag(V)].Fields, Cells.fields(V)});
      Streams.write("(");
    } else {
      for (; !Open.empty() && Open.back().TypesLeft.empty(); Open.pop_back())
        Streams.write(")");
      if (Open.empty())
        return true;
      Streams.write(", ");
    }
    OpenCell &Cell = Open.back();
    Type = Cell.TypesLeft.front();
    Cell.TypesLeft = Cell.TypesLeft.drop_front();
    V = *Cell.Next++;
  }
  return false;
}

void Machine::printResult(Value V) {
  const TypeId Type = M.Functions[M.Main].resultType();
  if (Type != UnitType && printValue(Type, V))
    Streams.write("\n");
}

template <void (Console::*Write)(StringRef)>
static FloeySink sinkOf(Console &Streams) {
  return {[](void *Out, const char *Text, size_t Size) {
            (static_cast<Console *>(Out)->*Write)({Text, Size});
          },
          &Streams};
}

FloeySink Machine::errorSink() const {
  return sinkOf<&Console::writeError>(Streams);
}

int64_t Machine::printFormatted(const Instruction &I, ArrayRef<Value> Args) {
  std::vector<std::string> Strings(Args.size());
  SmallVector<FloeyArgument> Arguments(Args.size());
  for (auto [K, V] : enumerate(Args)) {
    const TypeId Type = Code.OperandTypes[I.FirstOperand + K];
    if (Type == StringType)
      Arguments[K].Text = Strings[K].assign(textOf(I, K)).c_str();
    else if (Type == RealType)
      Arguments[K].Real = realOf(V);
    else
      Arguments[K].Int = V;
  }
  const bool IsError = static_cast<Primitive>(I.Id) == Primitive::EPrintf;
  const int64_t Count =
      floeyFormat(IsError ? errorSink() : sinkOf<&Console::write>(Streams),
                  Arguments[0].Text, Arguments.data() + 1);
  return IsError && Streams.takeWriteError() ? -1 : Count;
}

const Instruction *Machine::read(const Instruction &I) {
  const auto P = static_cast<Primitive>(I.Id);
  auto *Scan = floeyScanChar;
  if (P != Primitive::ReadChar)
    Scan = P == Primitive::ReadInt ? floeyScanInt : floeyScanReal;
  const FloeyScanResult Found = Scan(&Scanner, &Frame[I.Top]);
  if (Found != FloeyScanError)
    return takeArm(I, Found == FloeyScanOk ? 0 : 1);
  fail(I.Loc, Scanner.Error);
  return nullptr;
}

bool Machine::end(Ending How, int Status) {
  Result.How = How;
  Result.Status = Status;
  return false;
}

bool Machine::fail(SourceLoc Loc, const Twine &Message, Ending How) {
  const std::string Where = Loc.isValid() ? Sources.describe(Loc) + ": " : "";
  Streams.writeError((Where + FLOEY_ERROR_PREFIX + Message + "\n").str());
  return end(How, FloeyErrorStatus);
}

} // namespace floey::interpreter
