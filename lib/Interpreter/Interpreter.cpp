#include "floey/Interpreter/Interpreter.h"

#include "Machine.h"

using namespace llvm;

namespace floey {

using namespace interpreter;

int CapturedConsole::readByte() {
  if (Input.empty())
    return -1;
  const auto Byte = static_cast<unsigned char>(Input.front());
  Input = Input.drop_front();
  return Byte;
}

Interpreter::Interpreter(const SourceManager &Sources,
                         std::unique_ptr<Bytecode> Code)
    : Sources(Sources), Code(std::move(Code)) {}

Interpreter::Interpreter(Interpreter &&) noexcept = default;
Interpreter::~Interpreter() = default;

Expected<Interpreter> Interpreter::create(const Module &M,
                                          const SourceManager &Sources,
                                          ExternResolver Resolve) {
  if (M.Main == NoId)
    return createStringError(
        "nothing to run: no line such as 'main: f' names the main function");
  assert(M.IsLowered == M.HasCounts && "the module is lowered only in part");
  auto Code = std::make_unique<Bytecode>(M);
  for (auto [Id, F] : M.Functions.entries()) {
    const FunctionId Other = Resolve && F.isExtern() ? Resolve(M, F) : NoId;
    Code->Callees.push_back(Other == NoId ? Id : Other);
  }
  if (Error Failure = translate(*Code))
    return Failure;
  return Interpreter(Sources, std::move(Code));
}

RunResult Interpreter::run(const RunOptions &Options, Console &Streams) const {
  return Machine(*Code, Sources, Streams, Options.Fuel).run(Options);
}

} // namespace floey
