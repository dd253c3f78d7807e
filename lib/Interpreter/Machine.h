// The state of one run. Machine.cpp has its control and memory, Builtins.cpp
// its input, output and errors, and Lowered.cpp what only lowered code does.

#ifndef FLOEY_LIB_INTERPRETER_MACHINE_H
#define FLOEY_LIB_INTERPRETER_MACHINE_H

#include "Counts.h"

#include "floey/Interpreter/Interpreter.h"
#include "floey/Runtime/Text.h"

#include "llvm/ADT/Twine.h"

namespace floey::interpreter {

/// Each member that gives a bool, or an instruction, gives false or null once
/// the run has ended.
class Machine {
public:
  Machine(const Bytecode &Code, const SourceManager &Sources, Console &Streams,
          uint64_t Fuel);

  RunResult run(const RunOptions &Options);

private:
  struct ArrayInstance {
    llvm::SmallVector<int64_t, 2> Dimensions;
    Words Elements;
  };

  const Instruction *start(llvm::ArrayRef<int64_t> Arguments);
  std::vector<Value> makeArguments(llvm::ArrayRef<int64_t> Preorder);
  const Instruction *step(const Instruction &I);

  Value value(Atom A) const {
    return A.isVariable() ? Frame[A.variable()] : Constants[A.constant()];
  }
  /// The values of the operands, which stay until the next call of this.
  llvm::ArrayRef<Value> operands(const Instruction &I);
  const Instruction *takeArm(const Instruction &I, int64_t Selector) const;
  const Instruction *enter(FunctionId Callee, llvm::ArrayRef<Value> Args);
  const Instruction *leave(unsigned Branch, llvm::ArrayRef<Value> Args);
  bool growStack(size_t Needed);

  bool compute(const Instruction &I, llvm::ArrayRef<Value> Args);
  /// After it, the operands must be read again.
  bool makeRoom(const Instruction &I, size_t NumFields);
  bool construct(const Instruction &I, llvm::ArrayRef<Value> Args);
  void visitRoots(const Instruction &Running, Heap::RootVisitor Visit);
  bool callExtern(const Instruction &I, llvm::ArrayRef<Value> Args);
  bool makeArray(ArrayId Id, llvm::ArrayRef<Value> Dimensions);
  bool access(const Instruction &I, llvm::ArrayRef<Value> Args);

  bool runLowered(const Instruction &I, llvm::ArrayRef<Value> Args);
  std::string checkIndices(const Decision &Access,
                           llvm::ArrayRef<Value> Args) const;
  void releaseElements(ArrayId Id);
  /// Gives up all that the program holds when it returns \p V.
  void releaseAll(Value V);
  /// Ends the run if there is a \p Fault, which is the compiler's.
  bool passes(SourceLoc Loc, const std::string &Fault);

  bool runBuiltin(const Instruction &I, llvm::ArrayRef<Value> Args);
  void printResult(Value V);
  bool compare(const Instruction &I, Value Left, Value Right);
  bool print(const Instruction &I, llvm::ArrayRef<Value> Args);
  bool printValue(TypeId Type, Value V);
  void printScalar(TypeId Type, Value V);
  int64_t printFormatted(const Instruction &I, llvm::ArrayRef<Value> Args);
  const Instruction *read(const Instruction &I);
  llvm::StringRef textOf(const Instruction &I, unsigned Operand) const;
  FloeySink errorSink() const;

  bool burnFuel() { return Fuel-- != 0 || end(Ending::OutOfFuel, 0); }
  bool end(Ending How, int Status);
  bool fail(SourceLoc Loc, const llvm::Twine &Message,
            Ending How = Ending::Error);

  const Bytecode &Code;
  const Module &M;
  const SourceManager &Sources;
  Console &Streams;
  FloeyScanner Scanner{};
  uint64_t Fuel;
  RunResult Result;

  /// Just below each frame lies the address of the call that made it.
  Words Stack;
  Value *Frame = nullptr;
  Heap Cells;
  /// If the module has counts.
  std::optional<Counts> Counted;
  std::vector<Value> Constants, Scratch;
  /// For each array, one instance for each unfinished call of its owner.
  std::vector<std::vector<ArrayInstance>> Arrays;
};

} // namespace floey::interpreter

#endif
