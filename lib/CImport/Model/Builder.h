// Writes a function block by block, with variables that may be assigned again
// and jumps that may go anywhere. Canonicalize.h makes valid IR of the result.

#ifndef FLOEY_LIB_CIMPORT_MODEL_BUILDER_H
#define FLOEY_LIB_CIMPORT_MODEL_BUILDER_H

#include "floey/IR/Module.h"

#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/STLFunctionalExtras.h"
#include "llvm/ADT/Twine.h"

namespace floey::cimport {

/// The nearest that Floey allows to the C name \p Name: `A` becomes `_A`.
std::string floeyName(llvm::StringRef Name);

/// An error or a warning. It counts if its block can be reached.
struct BlockDiagnostic {
  BlockId Block = StartBlock;
  SourceLoc Position;
  std::string Message;
  bool IsWarning = false;
};

class Builder {
public:
  Builder(Module &M, FunctionId Id);

  Module &module() const { return M; }
  FunctionId functionId() const { return Id; }

  Atom integer(int64_t Value) const { return M.getInt(Value); }
  Atom zero(TypeId Type) const { return M.getScalar(Type, 0); }
  std::optional<int64_t> constant(Atom A) const;
  bool isZero(Atom A) const { return constant(A) == 0; }
  /// Stands in for what was refused. No test on it is decided.
  Atom unknown(TypeId Type) { return read(variable("", Type)); }

  /// It starts as zero. A variable without a name disappears from the text.
  VarId variable(const llvm::Twine &Name, TypeId Type);
  /// One that every path sets before it is read.
  VarId unsetVariable(const llvm::Twine &Name, TypeId Type);
  VarId parameter(const llvm::Twine &Name, TypeId Type);
  void name(Atom Temporary, const llvm::Twine &Name);
  Atom read(VarId Var);
  void write(VarId Var, Atom Value);

  Atom emit(Operation Op, llvm::ArrayRef<Atom> Args, TypeId Result);
  /// Folds where the operands are constants.
  Atom apply(Primitive P, llvm::ArrayRef<Atom> Args);
  /// For offsets: these leave out `+ 0` and `* 1`.
  Atom add(Atom Left, Atom Right);
  Atom multiply(Atom Left, Atom Right);
  bool isMultipleOf(Atom Product, int64_t Divisor) const;
  /// \p Product / \p Divisor, if it plainly leaves no remainder.
  std::optional<Atom> exactQuotient(Atom Product, int64_t Divisor);
  Atom load(Atom Array, llvm::ArrayRef<Atom> Indices, TypeId Element);
  void store(Atom Array, llvm::ArrayRef<Atom> Indices, Atom Value);
  /// Calls an entry of Runtime/Libc.def.
  Atom callLibc(llvm::StringRef Name, llvm::ArrayRef<Atom> Args);
  /// The fields of \p Data, whose type has one constructor.
  llvm::SmallVector<Atom, 4> takeApart(Atom Data);

  using Choice = std::pair<int64_t, BlockId>;

  BlockId label(const llvm::Twine &Name);
  /// Jumps to \p Label and goes on writing there.
  void enter(BlockId Label);
  /// Goes on writing at \p Label, from where nothing can be reached.
  void resume(BlockId Label) { Current = Label; }
  /// After each of the next five, what is written cannot be reached.
  void jump(BlockId Label);
  void branch(Atom Condition, BlockId IfTrue, BlockId IfFalse);
  void select(Atom Value, llvm::ArrayRef<Choice> Choices, BlockId Default);
  void leave(Atom Result);
  void stop(Primitive P, llvm::ArrayRef<Atom> Args);

  void ifElse(Atom Condition, llvm::function_ref<void()> Then,
              llvm::function_ref<void()> Else = nullptr);
  /// The value of \p Then or of \p Else.
  Atom choose(Atom Condition, llvm::function_ref<Atom()> Then,
              llvm::function_ref<Atom()> Else);
  /// Runs \p Body for each index from 0 up to \p Count.
  void repeat(Atom Count, llvm::function_ref<void(Atom Index)> Body);
  /// Makes the program fail with \p Otherwise unless \p Condition holds.
  void check(Atom Condition, const llvm::Twine &Otherwise);
  void checkSize(Atom Count);

  void refuse(const llvm::Twine &Message);
  void warn(const llvm::Twine &Message);
  unsigned numErrors() const { return NumErrors; }
  bool hasRefusedHere() const { return LastRefusedIn == Current; }
  void refuseInitializer();

  /// Of what is written or refused next: the raw encoding of Clang's location.
  SourceLoc Position;
  /// While set, a store gives an object its initial value, and writes no code.
  bool IsStaticInitializer = false;
  std::vector<BlockDiagnostic> Diagnostics;

private:
  void finishBlock(BlockEnd End);
  BlockId armTo(BlockId Label);

  Module &M;
  FunctionId Id;
  Function &F;
  BlockId Current = StartBlock;
  unsigned NumErrors = 0;
  BlockId LastRefusedIn = NoId;
  /// The operands of each product with a constant factor, by its key.
  llvm::DenseMap<uint32_t, std::pair<Atom, int64_t>> Products;
};

} // namespace floey::cimport

#endif
