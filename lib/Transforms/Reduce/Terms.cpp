#include "Reduce/Terms.h"

#include "llvm/ADT/STLExtras.h"

using namespace floey;
using namespace llvm;

static Words boundKey(ValueId Binder, int64_t ArmValue, unsigned Field) {
  Words Key = {static_cast<uint32_t>(ValueKind::Bound), Binder, Field};
  appendWide(Key, ArmValue);
  return Key;
}

static Words keyOfValue(const Value &V) {
  if (V.Kind == ValueKind::Bound)
    return boundKey(V.Binder, V.ArmValue, V.Field);
  Words Key = {static_cast<uint32_t>(V.Kind),
               V.Given.key(),
               static_cast<uint32_t>(V.Ending),
               V.Target,
               V.Branch,
               V.NumArgs};
  // Equal operations may make arrays of different types, or at different sites.
  Key.append({V.Result.Type, V.Result.Aliases});
  SmallVector<Atom, 4> Args(
      map_range(ArrayRef(V.Operands).take_front(V.NumArgs), Atom::fromKey));
  append_range(Key, keyOf(V.Op, Args, V.Result.Type));
  append_range(Key, drop_begin(V.Operands, V.NumArgs));
  append_range(Key, V.Carried);
  return Key;
}

ValueId TermTable::intern(Value New) {
  ValueId Id = ValueIds.idOf(keyOfValue(New));
  if (Id == Values.size()) {
    for (ValueId Operand : New.Operands)
      if (Operand != NoId)
        New.FreeBinders |= Values[Operand].FreeBinders;
    Values.push_back(std::move(New));
  }
  return Id;
}

ValueId TermTable::given(Atom A) { return intern({ValueKind::Given, A}); }

ValueId TermTable::bound(ValueId Binder, int64_t ArmValue, unsigned Field,
                         Variable Result) {
  if (Values[Binder].OwnBit == 0)
    Values[Binder].OwnBit = BinderSet{1} << (NumBinders++ % 64);
  Value New = {ValueKind::Bound};
  New.Binder = Binder;
  New.ArmValue = ArmValue;
  New.Field = Field;
  New.Result = Result;
  New.FreeBinders = Values[Binder].OwnBit;
  return intern(std::move(New));
}

ValueId TermTable::findBound(ValueId Binder, int64_t ArmValue,
                             unsigned Field) const {
  return ValueIds.find(boundKey(Binder, ArmValue, Field));
}

TermId TermTable::node(ValueId Head, ArrayRef<TermArm> Arms) {
  Term New = {Head, SmallVector<TermArm, 2>(Arms), Values[Head].FreeBinders};
  sort(New.Arms, [](const TermArm &A, const TermArm &B) {
    return std::pair(A.IsDefault, A.Value) < std::pair(B.IsDefault, B.Value);
  });
  Words Key = {Head};
  constexpr unsigned LargestSize = 1U << 24;
  for (const TermArm &A : New.Arms) {
    appendWide(Key, A.IsDefault ? 0 : A.Value);
    Key.append({A.Next, A.IsDefault ? 1U : 0U});
    New.FreeBinders |= Terms[A.Next].FreeBinders;
    New.Size = std::min(New.Size + Terms[A.Next].Size, LargestSize);
  }
  TermId Id = TermIds.idOf(Key);
  if (Id == Terms.size())
    Terms.push_back(std::move(New));
  return Id;
}
