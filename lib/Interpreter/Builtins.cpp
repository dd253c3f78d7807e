// The built-ins that evaluatePrimitive does not compute, and how a run ends.

#include "Buffer.h"
#include "Machine.h"

#include "floey/Basic/SourceManager.h"
#include "floey/Runtime/Files.h"

#include "llvm/ADT/STLExtras.h"

#include <cerrno>
#include <csignal>
#include <cstring>

using namespace llvm;

namespace floey::interpreter {

bool Machine::runBuiltin(const Instruction &I, ArrayRef<Value> Args) {
  constexpr int KilledBySignal = 128;
  Value &Top = Frame[I.Top];
  Top = 0;
  switch (const auto P = static_cast<Primitive>(I.Id)) {
  case Primitive::Equal:
  case Primitive::NotEqual:
    return compare(I, Args[0], Args[1]);
  case Primitive::Less:
  case Primitive::Greater:
  case Primitive::LessEqual:
  case Primitive::GreaterEqual:
    Top = evaluatePrimitive(P, IntType,
                            {text(Args[0]).compare(text(Args[1])), 0}) == 1;
    return true;
  case Primitive::Print:
  case Primitive::PrintLn:
  case Primitive::EPrint:
  case Primitive::EPrintLn:
    return printTo(I, Args);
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
        findLibmFunction(text(Args[0]))
            ->Compute(realOf(Args[1]), realOf(Args.back())));
    return true;
  case Primitive::Fail: {
    Buffer Text;
    return show(I, Args, Text) && fail(I.Loc, Text.text(), Ending::Failed);
  }
  case Primitive::Quit:
    return end(Ending::Quit, static_cast<uint8_t>(Args[0]));
  case Primitive::Abort:
    return end(Ending::Aborted, KilledBySignal + SIGABRT);
  default:
    llvm_unreachable("evaluatePrimitive computes this primitive");
  }
}

bool Machine::runOnMemory(const Instruction &I, ArrayRef<Value> Args) {
  const auto P = static_cast<Primitive>(I.Id);
  const StringRef Text = P == Primitive::Libc          ? text(Args.front())
                         : P == Primitive::PlaceObject ? text(Args.back())
                                                       : StringRef();
  const std::optional<Value> Got = Checked->run(P, Args, Text);
  Frame[I.Top] = Got.value_or(0);
  return Got || fail(I.Loc, Checked->error());
}

bool Machine::printTo(const Instruction &I, ArrayRef<Value> Args) {
  const auto P = static_cast<Primitive>(I.Id);
  const bool IsError = P == Primitive::EPrint || P == Primitive::EPrintLn;
  auto Write = [&](StringRef Text) {
    IsError ? Streams.writeError(Text) : Streams.write(Text);
  };
  if (!print(I, Args, Write))
    return false;
  if (P == Primitive::PrintLn || P == Primitive::EPrintLn)
    Write("\n");
  // It is not the next `eprintf` that has failed.
  if (IsError)
    Streams.takeWriteError();
  return true;
}

void Machine::printResult(Value V) {
  const TypeId Type = M.Functions[M.Main].resultType();
  auto Write = [&](StringRef Text) { Streams.write(Text); };
  if (Type != UnitType && printValue({}, Type, V, Write))
    Write("\n");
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
      Arguments[K].Text = Strings[K].assign(text(V)).c_str();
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
  if (P == Primitive::ReadFile || P == Primitive::WriteFile)
    return accessFile(I);
  Buffer Line;
  auto *Scan = floeyScanChar;
  if (P != Primitive::ReadChar)
    Scan = P == Primitive::ReadInt ? floeyScanInt : floeyScanReal;
  const FloeyScanResult Found = P == Primitive::ReadLine
                                    ? floeyScanLine(&Scanner, &Line)
                                    : Scan(&Scanner, &Frame[I.Top]);
  if (Found == FloeyScanOk && P == Primitive::ReadLine)
    return takeArmWith(I, 0, Line.text());
  if (Found != FloeyScanError)
    return takeArm(I, Found == FloeyScanOk ? 0 : 1);
  fail(I.Loc, Scanner.Error);
  return nullptr;
}

const Instruction *Machine::accessFile(const Instruction &I) {
  const ArrayRef<Value> Args = operands(I);
  const StringRef Path = text(Args[0]);
  if (static_cast<Primitive>(I.Id) == Primitive::WriteFile) {
    Streams.flush();
    const StringRef Text = text(Args[1]);
    const int Error =
        floeyWriteWholeFile(Path.data(), Path.size(), Text.data(), Text.size());
    return Error == 0 ? takeArm(I, 0) : takeArmWith(I, 1, std::strerror(Error));
  }
  Buffer Text;
  const int Error = floeyReadWholeFile(Path.data(), Path.size(), &Text);
  if (Error == ENOMEM) {
    fail(I.Loc, FLOEY_ERROR_MEMORY);
    return nullptr;
  }
  return Error == 0 ? takeArmWith(I, 0, Text.text())
                    : takeArmWith(I, 1, std::strerror(Error));
}

const Instruction *Machine::takeArmWith(const Instruction &I, unsigned Branch,
                                        StringRef Text) {
  return makeRoom(I, Heap::ViewFields) && give(I, copyBytes(I.Loc, Text))
             ? takeArm(I, Branch)
             : nullptr;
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
