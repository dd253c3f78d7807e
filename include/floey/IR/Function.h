// Control expressions: the body of a function or control operation.
//
// A control expression is a tree of decisions whose leaves are exits. It is
// stored cut into blocks, each a straight run of one-armed decisions and the
// node that ends the run, so no walk recurses once a statement. A block is an
// arm of a decision, or a label: an entry or, when an exit from below leads
// back to it, a loop. Which body holds which entry is not stored. It follows
// from dominance (FlowGraph.h), so no pass has to keep it up.
//
// Every variable is bound once, and is in scope wherever its binding dominates.
// Verifier.h lists the invariants.

#ifndef FLOEY_IR_FUNCTION_H
#define FLOEY_IR_FUNCTION_H

#include "floey/Basic/SourceLoc.h"
#include "floey/IR/CDimension.h"
#include "floey/IR/Lowered.h"
#include "floey/IR/Primitives.h"
#include "floey/IR/Types.h"

#include <vector>

namespace floey {

/// A variable or a constant. Equal constants are equal atoms.
class Atom {
public:
  Atom() = default;
  static Atom ofVariable(VarId Var) { return Atom(Var << 1); }
  static Atom ofConstant(ConstantId Id) { return Atom(Id << 1 | 1); }
  static Atom fromKey(uint32_t Key) { return Atom(Key); }

  bool isValid() const { return Bits != NoId; }
  bool isVariable() const { return (Bits & 1) == 0; }
  bool isConstant() const { return isValid() && !isVariable(); }
  VarId variable() const {
    assert(isVariable());
    return VarId(Bits >> 1);
  }
  ConstantId constant() const {
    assert(isConstant());
    return ConstantId(Bits >> 1);
  }
  /// For hashing and ordering.
  uint32_t key() const { return Bits; }
  bool operator==(const Atom &) const = default;

private:
  explicit Atom(uint32_t Bits) : Bits(Bits) {}
  uint32_t Bits = NoId;
};

enum class Opcode : uint8_t {
  Copy,      ///< Its one argument; costs nothing.
  Primitive, ///< Id is the Primitive.
  Construct, ///< Id is the constructor's number in the result's type.
  Call,      ///< Id is the function or control operation.
  Load,      ///< Takes a sequence or a name, then all its indices.
  Store,     ///< Takes an array or a name, all its indices, then the value.
  Case,      ///< Branches on its one argument.
  /// Takes an array value and fewer indices than it has dimensions.
  Row,
  /// Takes a sequence or a name, and gives its dimension number Id. Only
  /// lowered code asks for another than 0, which is `len`.
  Dimension,
  /// Takes the name of a declared array, and gives it as a value; costs
  /// nothing.
  Reference,
  // Only lowered code has the rest.
  And, ///< Of two Bools that are both at hand.
  Or,
  Intrinsic, ///< Id is the IntrinsicId (Intrinsics.h).
  Data,      ///< Id names one of the module's data operations.
};

struct Operation {
  Opcode Code = Opcode::Copy;
  uint32_t Id = 0;

  static Operation of(Primitive P) {
    return {Opcode::Primitive, static_cast<uint32_t>(P)};
  }
  static Operation call(FunctionId Callee) { return {Opcode::Call, Callee}; }
  bool is(Primitive P) const { return *this == of(P); }
  Primitive primitive() const { return static_cast<Primitive>(Id); }
  /// `fail`, `quit` and `abort`.
  bool endsProgram() const {
    return Code == Opcode::Primitive &&
           primitiveInfo(primitive()).Behaviour == PrimitiveBehaviour::Stops;
  }
  bool operator==(const Operation &) const = default;
};

/// An operation on atoms. In a run it has one arm, which binds Result; at the
/// end of a block it has the block's arms.
struct Decision {
  Operation Op;
  llvm::SmallVector<Atom, 2> Args;
  /// NoId for a store, and at the end of a block.
  VarId Result = NoId;
  SourceLoc Loc;
  Claims Claimed;

  bool isCall() const { return Op.Code == Opcode::Call; }
  FunctionId callee() const {
    assert(isCall());
    return FunctionId(Op.Id);
  }

  bool isLoad() const { return Op.Code == Opcode::Load; }
  bool isStore() const { return Op.Code == Opcode::Store; }
  bool isAccess() const {
    return isLoad() || isStore() || Op.Code == Opcode::Row;
  }
  /// Copies and references are not counted as work.
  bool isFree() const {
    return Op.Code == Opcode::Copy || Op.Code == Opcode::Reference;
  }
  /// The array and the indices of an access.
  llvm::ArrayRef<Atom> element() const {
    assert(isAccess());
    return llvm::ArrayRef(Args).drop_back(isStore() ? 1 : 0);
  }
  Atom array() const { return element().front(); }
  llvm::ArrayRef<Atom> indices() const { return element().drop_front(); }
};

struct Arm {
  /// A constructor's or branch's number, an Int, or a code point.
  int64_t Value = 0;
  /// Its parameters bind all of the constructor's fields or the branch's
  /// values. Nothing else leads to it.
  BlockId Target = NoId;
  /// `_`: stands last, ignores Value and binds nothing.
  bool IsDefault = false;
  /// In lowered code: nearly every run takes it.
  bool IsLikely = false;
};

enum class EndKind : uint8_t {
  Branch, ///< Decides Test, a `case` or control statement, and takes an arm.
  Exit,   ///< Jumps to the label Target with the values Test.Args.
  Leave,  ///< Leaves the function by its Branch with Test.Args.
  Stop,   ///< Never reached: the run's last decision ends the program.
};

/// The node that ends a run.
struct BlockEnd {
  EndKind Kind = EndKind::Stop;
  /// Every kind keeps its operands and position here; only Branch uses Op.
  Decision Test;
  llvm::SmallVector<Arm, 2> Arms;
  BlockId Target = NoId;
  unsigned Branch = 0;

  static BlockEnd exit(BlockId Label, llvm::ArrayRef<Atom> Args,
                       SourceLoc Loc = {});
  static BlockEnd leave(unsigned Branch, llvm::ArrayRef<Atom> Args,
                        SourceLoc Loc = {});
  static BlockEnd branch(Decision Test, llvm::ArrayRef<Arm> Arms);

  bool isBranch() const { return Kind == EndKind::Branch; }
  bool isCase() const { return isBranch() && Test.Op.Code == Opcode::Case; }
  bool isExit() const { return Kind == EndKind::Exit; }
  bool isLeave() const { return Kind == EndKind::Leave; }

  unsigned numSuccessors() const { return isExit() ? 1 : Arms.size(); }
  BlockId successor(unsigned I) const {
    return isExit() ? Target : Arms[I].Target;
  }
  /// The arm that \p Value selects.
  const Arm &armFor(int64_t Value) const;
};

struct Block {
  llvm::SmallVector<VarId, 2> Params;
  std::vector<Decision> Run;
  BlockEnd End;
  /// A label's name in the source, or empty. Not unique.
  llvm::StringRef Name;
  /// Where the label or arm stands. Copies of a loop keep it.
  SourceLoc Loc;
  /// Of an entry: where its body starts. It sees no variable bound since.
  SourceLoc BodyLoc;
  /// The innermost loop that the block stood in when numberLoops() first saw it
  /// in one. Copies keep it, so the headers of all copies of a loop agree.
  SourceLoopId SourceLoop = NoId;
  /// In lowered code, of the loop that the block stands in.
  LoopEffort Effort = LoopEffort::Full;
  /// In lowered code, of the header of an innermost loop that calls nothing: no
  /// trip touches an element that another stores to.
  bool HasIndependentTrips = false;
};

struct Variable {
  /// Empty for a temporary. Not unique.
  llvm::StringRef Name;
  TypeId Type = UnitType;
  SourceLoc Loc;
  /// In lowered code, of a function's or label's parameter.
  Storage Stored;
  /// Of an array: the storage that it may refer to, or NoId for any. A pass
  /// that makes one variable of two must see that they agree.
  AliasSetId Aliases = NoId;
};

struct BranchSpec {
  llvm::StringRef Name;
  llvm::SmallVector<TypeId, 1> Types;
  /// In lowered code, one for each type; or none.
  llvm::SmallVector<Storage, 0> Stored;

  Storage storage(unsigned I) const {
    return Stored.empty() ? Storage() : Stored[I];
  }
};

enum class Linkage : uint8_t { Internal, Export, Extern, ExternPure };

/// Where a function starts. Its parameters are the function's, and no exit
/// leads to it.
inline constexpr BlockId StartBlock{0};

/// A `fun` or a `def`. The parameters of enclosing functions that a local one
/// uses have become further parameters of its own.
struct Function {
  /// As in the source, and not unique; or, if the linkage is not Internal, the
  /// name in C.
  llvm::StringRef Name;
  SourceLoc Loc;
  Linkage Link = Linkage::Internal;
  /// A `def` is called at the end of a block, a `fun` in a run.
  bool IsControl = false;
  /// A `fun` has one branch of one value: its result.
  llvm::SmallVector<BranchSpec, 1> Branches;
  /// Of an extern or export function with a sized type in its signature: the
  /// width in C of each parameter, and last of the result. Else empty. The body
  /// of an export does its own wrapping.
  llvm::SmallVector<Width, 0> CWidths;
  /// Of an export: a list for each parameter, or none.
  llvm::SmallVector<CDimensionList, 0> CDimensions;
  /// The function in whose text this one stands.
  FunctionId Parent = NoId;

  /// Made afresh, in this order, on each call.
  llvm::SmallVector<ArrayId, 0> LocalArrays;
  /// The primitives that compute the dimensions of LocalArrays from the
  /// parameters. Each result is used once, and by no block until lowering.
  std::vector<Decision> Prologue;

  IdTable<Variable> Variables;
  /// An extern function has just a start block that stops. A block that cannot
  /// be reached means nothing, and may hold anything.
  IdTable<Block> Blocks;

  llvm::ArrayRef<VarId> params() const { return Blocks[StartBlock].Params; }
  TypeId resultType() const { return Branches[0].Types[0]; }
  /// If there are any, C passes parameter \p Index as a bare pointer.
  llvm::ArrayRef<CDimension> cDimensions(size_t Index) const {
    if (CDimensions.empty())
      return {};
    return CDimensions[Index];
  }
  bool isExtern() const {
    return Link == Linkage::Extern || Link == Linkage::ExternPure;
  }

  VarId addVariable(Variable Var) { return Variables.add(Var); }
  /// Invalidates references to blocks.
  BlockId addBlock(Block B = {}) { return Blocks.add(std::move(B)); }

  /// The call whose result \p B returns at once, perhaps through copies.
  const Decision *tailCall(const Block &B) const;
};

/// Calls \p Visit on each decision of \p B in order, and last on End.Test,
/// which for an exit is a Copy of the values that it passes.
template <typename BlockT, typename Fn> void forEachNode(BlockT &B, Fn Visit) {
  for (auto &D : B.Run)
    Visit(D);
  Visit(B.End.Test);
}

} // namespace floey

#endif
