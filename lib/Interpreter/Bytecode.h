// A Module in a form that is quick to run.
//
// The variables in scope at any point fill the first slots of the frame, in the
// order of their binding. So an instruction's results go to the slots from its
// Top on, and that is also where a callee's frame starts.

#ifndef FLOEY_LIB_INTERPRETER_BYTECODE_H
#define FLOEY_LIB_INTERPRETER_BYTECODE_H

#include "floey/IR/Module.h"

#include "llvm/Support/Error.h"

namespace floey::interpreter {

/// An index into Bytecode::Instructions.
using Address = uint32_t;

enum class Action : uint8_t {
  // Each of these is one decision.
  Compute,   ///< The Primitive Id, on scalars of Type.
  Builtin,   ///< Any other Primitive Id.
  Sequence,  ///< The Primitive Id, which is OnSequences. An array that it makes
             ///< has Type.
  Memory,    ///< The Primitive Id, which is OnMemory.
  Construct, ///< Constructor Id of Type.
  Load,      ///< From the array that is its first operand.
  Store,     ///< To that array.
  Row,       ///< Of that array.
  Dimension, ///< Number Id of that array.
  Call,      ///< The function Id; its branch chooses the arm.
  TailCall,  ///< The function Id, in place of the running one.
  Foreign,   ///< The extern function Id.
  Select,    ///< Takes an arm by a value without fields.
  SelectTag, ///< Takes an arm by a value that may have fields.
  Read,      ///< The control Primitive Id.
  // These are free.
  Copy,
  Reference, ///< To the array that its operand names.
  Unpack,    ///< Binds the Id fields of its operand.
  Jump,      ///< To the address Id.
  Leave,     ///< By the branch Id.
  MakeArray, ///< The array Id, with its operands as dimensions.
  DropArray, ///< The latest array Id.
  Finish,    ///< Where the main function returns to.
  Unreachable,
  // These are free too, and only in lowered code.
  Logic,        ///< The Opcode Id, And or Or.
  Intrinsic,    ///< The IntrinsicId Id.
  Data,         ///< The module's data operation Id.
  Lend,         ///< Its operand, as C would pass it to an export.
  CheckClaims,  ///< Those of Bytecode::Claiming[Id], which comes next.
  CheckStorage, ///< Its operand against Bytecode::Storages[Id].
  CheckAlive,   ///< That none of its operands is a freed cell.
  CheckAliases, ///< That its operand's storage may be of the AliasSet Id.
  LeaveFrame,   ///< Ends the arrays that this call has made InFrame.
  CheckTag,     ///< That its operand has the constructor Id.
  StartTrip,    ///< Of a loop with independent trips; Id is 0 for the first.
  CheckTrip,    ///< That the access, a store if Id is 1, meets no other trip's.
};

struct Instruction {
  Action Does = Action::Unreachable;
  /// The claim of that name.
  bool InFrame = false;
  uint32_t Id = 0;
  TypeId Type = UnitType;
  uint32_t Top = 0;
  /// A stretch of Bytecode::Operands.
  uint32_t FirstOperand = 0, NumOperands = 0;
  /// A stretch of Bytecode::Arms.
  uint32_t FirstArm = 0, NumArms = 0;
  /// The last Root in scope, or NoId.
  uint32_t Roots = NoId;
  SourceLoc Loc;
};

/// Sorted by value, but for the last, which takes all that the others do not.
struct Target {
  int64_t Value;
  Address To;
};

/// A slot that may refer to a cell.
struct Root {
  uint32_t Slot, Previous;
};

struct Routine {
  Address Start = 0;
  /// The slots that it may write.
  uint32_t FrameSize = 0;
  /// For an extern function.
  void *Symbol = nullptr;
};

struct Bytecode {
  explicit Bytecode(const Module &M) : M(M) {}

  const Module &M;
  /// The first is Finish.
  std::vector<Instruction> Instructions;
  /// Constants, and variables that are numbered by their slots.
  std::vector<Atom> Operands;
  std::vector<TypeId> OperandTypes;
  std::vector<Target> Arms;
  std::vector<Root> Roots;
  std::vector<Routine> Routines;
  /// For each function, the one that a call of it runs: usually itself.
  std::vector<FunctionId> Callees;
  std::vector<const Decision *> Claiming;
  std::vector<Storage> Storages;
  /// For each type, whether it is a sequence or has a constructor with fields.
  std::vector<bool> HasCells;
  /// The most values that one instruction passes on.
  uint32_t MostOperands = 1;
};

llvm::Error translate(Bytecode &Code);

} // namespace floey::interpreter

#endif
