// What the data passes know of the whole module.

#ifndef FLOEY_LIB_LOWERING_DATA_CONTEXT_H
#define FLOEY_LIB_LOWERING_DATA_CONTEXT_H

#include "floey/Analysis/Layout.h"
#include "floey/Analysis/StackUse.h"
#include "floey/Transforms/PassContext.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/Twine.h"

namespace floey::data {

/// What the borrowing pass decides for a variable that is no field.
struct Ownership {
  /// A lender that outlives the call: a constant, the caller or an array.
  static constexpr VarId Outside{NoId - 1};

  /// The variable whose reference keeps this one's value alive, so that it
  /// needs none of its own while that lasts. NoId if it is owned.
  VarId Lender = NoId;
  /// Its cell, or one that it leads to, is rebuilt in place if not shared.
  bool IsReused = false;
};

struct Context {
  explicit Context(PassContext &Pass);

  PassContext &Pass;
  Module &M;
  const TypeLayouts &Layouts;
  /// These three are of the module as the pass found it.
  const CallGraph &Calls;
  const EffectAnalysis &Effect;
  const StackUse Stack;
  const bool HasExports;
  /// For each function: whether it, or one that it calls, makes cells.
  std::vector<bool> Allocates;
  /// For each function and variable. Without it, every variable is owned.
  std::vector<std::vector<Ownership>> Owners;

  /// For each function: the Allocate that makes its last argument, if any.
  std::vector<std::optional<Decision>> WantedBlanks;

  const TypeLayout &layout(TypeId Type) const { return Layouts[Type]; }
  const TypeLayout &layoutOf(const Function &F, VarId Var) const {
    return layout(F.Variables[Var].Type);
  }
  /// Constants are never counted.
  bool isCounted(const Function &F, Atom A) const {
    return A.isVariable() && layoutOf(F, A.variable()).IsCounted;
  }
  bool anyCounted(llvm::ArrayRef<TypeId> Types) const {
    return llvm::any_of(Types,
                        [&](TypeId Type) { return layout(Type).IsCounted; });
  }
  bool makesCell(const Function &F, const Decision &D) const {
    return D.Op.Code == Opcode::Construct && layoutOf(F, D.Result).isBoxed();
  }

  /// The Allocate that \p D is, or amounts to.
  std::optional<DataOperation> allocation(const Function &F,
                                          const Decision &D) const;

  Ownership ownership(FunctionId Id, VarId Var) const {
    return Var < Owners[Id].size() ? Owners[Id][Var] : Ownership();
  }
  Ownership parameter(FunctionId Id, unsigned Index) const {
    // C counts nothing, so it can only borrow.
    if (M.Functions[Id].isExtern())
      return {Ownership::Outside};
    return ownership(Id, M.Functions[Id].params()[Index]);
  }

  /// Whether \p D at most looks at data, so that a dead cell can wait until
  /// after it with no harm to sharing or to the peak of memory. The values of
  /// an exit or a return are not looked at but passed on.
  bool onlyReads(const Function &F, const Decision &D) const;

  /// Whether \p D gives an array that shares its first operand's storage. A
  /// slice of a string is left out: a string's count tells whether it can grow
  /// in place.
  bool givesView(const Function &F, const Decision &D) const;
  /// Whether \p D takes over the reference of operand \p I, if it takes any.
  static bool mayTake(const Decision &D, size_t I) {
    return !D.isStore() || I != 0;
  }

  Decision lowered(const DataOperation &Op, llvm::ArrayRef<Atom> Args,
                   SourceLoc Loc, VarId Result = NoId) {
    return {M.getOperation(Op), {Args.begin(), Args.end()}, Result, Loc};
  }
  VarId addAddress(Function &F) const {
    return F.addVariable({.Type = AddressType});
  }

  bool wantsRemarks() const { return static_cast<bool>(Pass.Options.OnRemark); }
  /// \p About is the variable that it concerns, if it may be retracted.
  void remark(Remark::Kind Outcome, llvm::StringRef Name, SourceLoc Loc,
              const llvm::Twine &Message, VarId About = NoId) const;
  void retractRemarks(VarId About);
  /// Hands on the remarks so far.
  void sendRemarks();

private:
  mutable std::vector<std::pair<VarId, Remark>> Unsent;
};

/// How a remark speaks of a variable.
std::string describe(const Function &F, VarId Var);

} // namespace floey::data

#endif
