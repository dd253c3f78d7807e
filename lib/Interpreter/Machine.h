// The state of one run. Its members are grouped by the file that defines them.

#ifndef FLOEY_LIB_INTERPRETER_MACHINE_H
#define FLOEY_LIB_INTERPRETER_MACHINE_H

#include "Arguments.h"
#include "CheckedMemory.h"
#include "Claims.h"
#include "Counts.h"

#include "floey/Interpreter/Interpreter.h"
#include "floey/Runtime/Text.h"

#include "llvm/ADT/Twine.h"
#include "llvm/Support/Format.h"

namespace floey::interpreter {

struct Buffer;

inline double realOf(Value Bits) { return std::bit_cast<double>(Bits); }

template <typename... Ts>
std::string message(const char *Format, Ts... Values) {
  std::string Text;
  llvm::raw_string_ostream(Text) << llvm::format(Format, Values...);
  return Text;
}

/// Each member that gives a bool, or an instruction, gives false or null once
/// the run has ended.
class Machine {
public:
  Machine(const Bytecode &Code, const SourceManager &Sources, Console &Streams,
          uint64_t Fuel);

  RunResult run(const RunOptions &Options);

private:
  static constexpr size_t LeastHeapWords = 4096;

  using Writer = llvm::function_ref<void(llvm::StringRef)>;
  /// The latest array that one decision has made InFrame in one call.
  struct ArrayInFrame {
    ptrdiff_t Frame;
    const Instruction *MadeBy;
    Allocation *Storage;
  };

  // Start.cpp
  const Instruction *start(llvm::ArrayRef<int64_t> Arguments);
  llvm::SmallVector<Value> values(llvm::ArrayRef<Atom> Atoms) const;
  bool makeConstant(const Constant &C);
  bool makeArgument(const ArgumentPart &Part, std::vector<Value> &Made);

  // Machine.cpp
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

  // Sequences.cpp
  View view(Value V);
  llvm::StringRef text(Value V) { return view(V).bytes(); }
  /// Of the first operand, which may be a name.
  View sequence(const Instruction &I, Value V);
  Allocation *allocate(SourceLoc Loc, Shape Of,
                       llvm::ArrayRef<int64_t> Dimensions);
  Allocation *copyBytes(SourceLoc Loc, llvm::StringRef Bytes);
  /// These two make the first reference to new storage. There must be room.
  Value own(Allocation &Made);
  bool give(const Instruction &I, Allocation *Made);
  bool makeArray(ArrayId Id, llvm::ArrayRef<Value> Dimensions);
  bool dropArray(ArrayId Id);
  bool narrow(const Instruction &I, View &Part, llvm::ArrayRef<Value> Indices);
  bool access(const Instruction &I, llvm::ArrayRef<Value> Args);
  bool takeRow(const Instruction &I);
  bool burnFuelOn(llvm::StringRef Bytes);
  bool makeFilled(const Instruction &I, llvm::ArrayRef<Value> Args);
  bool makeListed(const Instruction &I, llvm::ArrayRef<Value> Elements);
  bool fill(View To, Value Element);
  bool copyElements(const Instruction &I, View To, View From);
  bool concatenate(const Instruction &I, View Left, View Right);
  bool computeOnSequences(const Instruction &I, llvm::ArrayRef<Value> Args);
  bool runOnSequences(const Instruction &I);

  // Values.cpp. The head of a value is all but its fields or elements.
  llvm::ArrayRef<TypeId> fieldTypes(TypeId Type, Value V) const;
  bool headsAreEqual(TypeId Type, Value Left, Value Right);
  bool compare(const Instruction &I, Value Left, Value Right);
  uint64_t hashHead(uint64_t State, TypeId Type, Value V);
  bool hash(const Instruction &I, Value Whole);
  void printHead(TypeId Type, Value V, Writer Write);
  bool printValue(SourceLoc Loc, TypeId Type, Value V, Writer Write);
  bool print(const Instruction &I, llvm::ArrayRef<Value> Args, Writer Write);
  bool show(const Instruction &I, llvm::ArrayRef<Value> Args, Buffer &Out);

  // Lowered.cpp
  bool runLowered(const Instruction &I, llvm::ArrayRef<Value> Args);
  bool areAlive(const Instruction &I, llvm::ArrayRef<Value> Args);
  void placeInFrame(const Instruction &I, Allocation &Made);
  /// Gives up all that the program holds when it returns \p V.
  void releaseAll(Value V);
  /// Ends the run if there is a \p Fault, which is the compiler's.
  bool passes(SourceLoc Loc, const std::string &Fault);
  bool isCountedRightly(SourceLoc Loc) {
    return !Counted || passes(Loc, Counted->Fault);
  }

  // Builtins.cpp
  bool runBuiltin(const Instruction &I, llvm::ArrayRef<Value> Args);
  bool runOnMemory(const Instruction &I, llvm::ArrayRef<Value> Args);
  bool printTo(const Instruction &I, llvm::ArrayRef<Value> Args);
  void printResult(Value V);
  int64_t printFormatted(const Instruction &I, llvm::ArrayRef<Value> Args);
  const Instruction *read(const Instruction &I);
  const Instruction *accessFile(const Instruction &I);
  const Instruction *takeArmWith(const Instruction &I, unsigned Branch,
                                 llvm::StringRef Text);
  FloeySink errorSink() const;

  bool burnFuel(uint64_t Amount = 1) {
    return std::exchange(Fuel, Fuel - Amount) >= Amount ||
           end(Ending::OutOfFuel, 0);
  }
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
  std::optional<CheckedMemory> Checked;
  std::vector<Value> Constants, Scratch;
  /// For each array, one instance for each unfinished call of its owner.
  std::vector<std::vector<Allocation *>> Arrays;
  std::vector<ArrayInFrame> InFrames;
  IndependentTrips Trips;
};

} // namespace floey::interpreter

#endif
