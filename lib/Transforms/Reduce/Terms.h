// Decision trees in the form that the reduction algorithm works on.
//
// Values are named by how they are computed, and equal trees are one node, so
// "do these arms do the same?" and "is this the same test?" compare integers,
// whatever the variables were called. An assignment without effects is no node
// at all, just a value; it is placed anew when the tree is written back.

#ifndef FLOEY_TRANSFORMS_REDUCE_TERMS_H
#define FLOEY_TRANSFORMS_REDUCE_TERMS_H

#include "Utils/Interner.h"

#include "floey/Analysis/Effects.h"

#include <deque>

namespace floey {

using ValueId = uint32_t;
using TermId = uint32_t;
/// One bit for each test or pinned statement that binds something.
using BinderSet = uint64_t;

enum class ValueKind : uint8_t {
  Given,    ///< A constant, or a variable from outside the tree.
  Computed, ///< The result of a statement without effects.
  Bound,    ///< What an arm binds; or the state of the world after it.
  Test,     ///< A decision with arms.
  Pinned,   ///< A statement that keeps its place among the tests.
  Leaf,     ///< An exit or return.
  TailCall, ///< A call whose result is returned.
};

struct Value {
  ValueKind Kind = ValueKind::Given;
  Atom Given;
  /// What a decision does; what a leaf is.
  Operation Op;
  EndKind Ending = EndKind::Stop;
  BlockId Target = NoId;
  unsigned Branch = 0;
  /// The first NumArgs are the arguments. The others must be ready first: the
  /// state that it depends on, loads that it would spoil, and at a leaf the
  /// values of Carried.
  llvm::SmallVector<ValueId, 3> Operands;
  unsigned NumArgs = 0;
  /// The variables of the tree that code beyond a leaf uses.
  llvm::SmallVector<VarId, 0> Carried;
  /// For Bound: the decision, the value of its arm, and the place in it.
  ValueId Binder = NoId;
  int64_t ArmValue = 0;
  unsigned Field = 0;

  Variable Result;
  SourceLoc Loc;
  Effects Does;
  /// Whether it stays in order with all others of which this is true.
  bool IsOrdered = false;
  bool TakesCells = false;
  /// For a test: how many values its arms tell apart; 0 for Int and Char.
  unsigned NumOutcomes = 0;

  BinderSet FreeBinders = 0;
  BinderSet OwnBit = 0;
};

/// Bound::Field of the state of the world.
inline constexpr unsigned StateField = NoId;

struct TermArm {
  int64_t Value = 0;
  bool IsDefault = false;
  TermId Next = NoId;
};

struct Term {
  /// A Test, Pinned, Leaf or TailCall value.
  ValueId Head = NoId;
  /// Sorted, with `_` last.
  llvm::SmallVector<TermArm, 2> Arms;
  BinderSet FreeBinders = 0;
  /// Nodes, with shared parts counted each time; capped.
  unsigned Size = 1;
};

class TermTable {
public:
  const Value &value(ValueId Id) const { return Values[Id]; }
  const Term &term(TermId Id) const { return Terms[Id]; }
  size_t numValues() const { return Values.size(); }

  /// The first value equal to \p New, which may be that.
  ValueId intern(Value New);
  ValueId given(Atom A);
  ValueId bound(ValueId Binder, int64_t ArmValue, unsigned Field,
                Variable Result = {});
  /// NoId if nothing asked for it.
  ValueId findBound(ValueId Binder, int64_t ArmValue, unsigned Field) const;
  TermId node(ValueId Head, llvm::ArrayRef<TermArm> Arms = {});

  /// False once there are more binders than bits.
  bool isUsable() const { return NumBinders <= 64; }

private:
  Interner ValueIds, TermIds;
  std::deque<Value> Values;
  std::deque<Term> Terms;
  unsigned NumBinders = 0;
};

/// Figures 5.4 to 5.7 of the thesis. Gives a tree that does the same as \p Root
/// but on some paths without its first test, or nothing. The arms must be
/// reduced already. Each step takes one from \p Fuel.
std::optional<TermId> eliminateRoot(TermTable &Table, TermId Root,
                                    unsigned &Fuel);

/// \p Tree, for runs on which \p Test takes the arm \p Taken. `_` stands for a
/// value that no arm of that test in the tree names.
TermId restrictTerm(TermTable &Table, TermId Tree, ValueId Test,
                    const TermArm &Taken);

} // namespace floey

#endif
