#include "Reduce/TermWriter.h"

#include "floey/IR/Edit.h"

#include "llvm/ADT/BitVector.h"
#include "llvm/ADT/STLExtras.h"

using namespace floey;
using namespace llvm;

namespace {

class TermWriter {
public:
  TermWriter(const Module &M, Function &F, const TermTable &Table)
      : M(M), F(F), Table(Table), Atoms(Table.numValues()) {}

  void hold(ValueId Id, VarId Var) {
    Atoms[Id] = Atom::ofVariable(Var);
    Held.push_back(Id);
  }
  /// \p Later has the binders that have not run yet.
  void write(TermId Tree, BlockId Into, BinderSet Later);
  BinderSet bindersIn(TermId Tree) const;

private:
  Atom atomOf(ValueId Id) const {
    const Value &V = Table.value(Id);
    return V.Kind == ValueKind::Given ? V.Given : Atoms[Id];
  }
  Decision decisionFor(const Value &V) const;
  void addOperands(ValueId Id, BitVector &Needed) const;
  const BitVector &alwaysNeeded(TermId Tree);
  VarId bindField(ValueId Binder, int64_t ArmValue, unsigned Field,
                  TypeId Type);
  void writeLeaf(const Value &V, BlockId Into);
  void writeTest(const Term &T, BlockId Into, BinderSet Later);

  const Module &M;
  Function &F;
  const TermTable &Table;
  /// By value, what holds it on the present path.
  std::vector<Atom> Atoms;
  std::vector<ValueId> Held;
  DenseMap<TermId, BitVector> NeededByTerm;
};

} // namespace

Decision TermWriter::decisionFor(const Value &V) const {
  Decision D = {V.Op, {}, NoId, V.Loc};
  for (ValueId Arg : ArrayRef(V.Operands).take_front(V.NumArgs))
    D.Args.push_back(atomOf(Arg));
  return D;
}

void TermWriter::addOperands(ValueId Id, BitVector &Needed) const {
  for (ValueId Operand : Table.value(Id).Operands)
    if (Operand != NoId && !Needed[Operand] &&
        Table.value(Operand).Kind == ValueKind::Computed) {
      Needed.set(Operand);
      addOperands(Operand, Needed);
    }
}

const BitVector &TermWriter::alwaysNeeded(TermId Tree) {
  if (auto It = NeededByTerm.find(Tree); It != NeededByTerm.end())
    return It->second;
  const Term &T = Table.term(Tree);
  BitVector Needed(Table.numValues(), !T.Arms.empty());
  for (const TermArm &A : T.Arms)
    Needed &= alwaysNeeded(A.Next);
  addOperands(T.Head, Needed);
  return NeededByTerm[Tree] = std::move(Needed);
}

BinderSet TermWriter::bindersIn(TermId Tree) const {
  BinderSet All = Table.value(Table.term(Tree).Head).OwnBit;
  for (const TermArm &A : Table.term(Tree).Arms)
    All |= bindersIn(A.Next);
  return All;
}

VarId TermWriter::bindField(ValueId Binder, int64_t ArmValue, unsigned Field,
                            TypeId Type) {
  ValueId Id = Table.findBound(Binder, ArmValue, Field);
  if (Id == NoId)
    return F.addVariable({"", Type});
  VarId Var = F.addVariable(
      {Table.value(Id).Result.Name, Type, Table.value(Id).Result.Loc});
  if (!Atoms[Id].isValid())
    hold(Id, Var);
  return Var;
}

void TermWriter::writeLeaf(const Value &V, BlockId Into) {
  Block &B = F.Blocks[Into];
  Decision D = decisionFor(V);
  if (V.Kind == ValueKind::TailCall) {
    D.Result = F.addVariable(V.Result);
    B.End = BlockEnd::leave(0, Atom::ofVariable(D.Result), V.Loc);
    B.Run.push_back(std::move(D));
    return;
  }
  for (auto [Var, Id] : zip(V.Carried, drop_begin(V.Operands, V.NumArgs)))
    if (atomOf(Id) != Atom::ofVariable(Var))
      B.Run.push_back(makeCopy(Var, atomOf(Id)));
  B.End = {V.Ending, std::move(D), {}, V.Target, V.Branch};
}

void TermWriter::writeTest(const Term &T, BlockId Into, BinderSet Later) {
  Decision Test = decisionFor(Table.value(T.Head));
  SmallVector<Arm, 2> Arms;
  for (const TermArm &A : T.Arms) {
    size_t Mark = Held.size();
    Arms.push_back({A.Value, F.addBlock(), A.IsDefault});
    BlockId Next = Arms.back().Target;
    F.Blocks[Next].Loc = Test.Loc;
    for (auto [Field, Type] : enumerate(M.armTypes(F, Test, Arms.back()))) {
      VarId Var = bindField(T.Head, A.Value, Field, Type);
      F.Blocks[Next].Params.push_back(Var);
    }
    write(A.Next, Next, Later);
    for (; Held.size() > Mark; Held.pop_back())
      Atoms[Held.back()] = Atom();
  }
  // People write True first.
  if (Test.Op.Code == Opcode::Case && M.typeOf(F, Test.Args[0]) == BoolType &&
      !Arms.back().IsDefault)
    std::reverse(Arms.begin(), Arms.end());
  F.Blocks[Into].End = BlockEnd::branch(std::move(Test), Arms);
}

void TermWriter::write(TermId Tree, BlockId Into, BinderSet Later) {
  const Term &T = Table.term(Tree);
  const Value &Head = Table.value(T.Head);
  // Operands have smaller ids than what uses them.
  for (ValueId Id : alwaysNeeded(Tree).set_bits())
    if (const Value &V = Table.value(Id);
        !Atoms[Id].isValid() && (V.FreeBinders & Later) == 0) {
      Decision D = decisionFor(V);
      hold(Id, D.Result = F.addVariable(V.Result));
      F.Blocks[Into].Run.push_back(std::move(D));
    }

  Later &= ~Head.OwnBit;
  if (Head.Kind == ValueKind::Test) {
    writeTest(T, Into, Later);
  } else if (Head.Kind == ValueKind::Pinned) {
    Decision D = decisionFor(Head);
    if (D.Op.Code != Opcode::Store) {
      D.Result = bindField(T.Head, 0, 0, Head.Result.Type);
      F.Variables[D.Result].Aliases = Head.Result.Aliases;
    }
    F.Blocks[Into].Run.push_back(std::move(D));
    write(T.Arms[0].Next, Into, Later);
  } else {
    writeLeaf(Head, Into);
  }
}

BlockId floey::writeTerm(const Module &M, Function &F, const TermTable &Table,
                         TermId Tree,
                         ArrayRef<std::pair<VarId, ValueId>> InScope) {
  TermWriter Writer(M, F, Table);
  BinderSet Bound = 0;
  for (auto [Var, Id] : InScope) {
    Writer.hold(Id, Var);
    Bound |= Table.value(Id).FreeBinders;
  }
  BlockId First = F.addBlock();
  Writer.write(Tree, First, Writer.bindersIn(Tree) & ~Bound);
  return First;
}
