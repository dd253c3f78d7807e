#include "Reduce/History.h"

#include "llvm/ADT/STLExtras.h"

using namespace floey;
using namespace llvm;

namespace {

/// The keys of facts that are not decisions; clear of every Opcode.
enum FactKind : uint8_t {
  RelationFact = 32,
  RangeFact,
  ExclusionFact,
  WriteFact,
  AnyWriteFact,
  AllWrittenFact,
};

/// How two values can stand to each other. Data is Same or Unordered.
enum Relation : uint8_t {
  Below = 1,
  Same = 2,
  Above = 4,
  Unordered = 8,
  Anyhow = 15,
};

} // namespace

/// The relations in which \p Comparison is true; none for other primitives.
static unsigned relationsFor(Primitive Comparison) {
  switch (Comparison) {
  case Primitive::Equal:
    return Same;
  case Primitive::NotEqual:
    return Anyhow & ~Same;
  case Primitive::Less:
    return Below;
  case Primitive::Greater:
    return Above;
  case Primitive::LessEqual:
    return Below | Same;
  case Primitive::GreaterEqual:
    return Above | Same;
  default:
    return 0;
  }
}

static unsigned mirror(unsigned Possible) {
  return (Possible & (Same | Unordered)) | (Possible & Below) << 2 |
         (Possible & Above) >> 2;
}

static Words exclusionKey(const Decision &Test, int64_t Value) {
  Words Key = keyOf(Test.Op, Test.Args);
  Key[0] = ExclusionFact;
  Key[2] = static_cast<uint32_t>(Test.Op.Code);
  appendWide(Key, Value);
  return Key;
}

bool floey::isComparison(Operation Op) {
  return Op.Code == Opcode::Primitive && relationsFor(Op.primitive()) != 0;
}

void History::rollBack(size_t Mark) {
  for (; Entries.size() > Mark; Entries.pop_back())
    Newest[Entries.back().Id] = Entries.back().Hidden;
}

void History::record(ArrayRef<uint32_t> Key, ArrayRef<Atom> Values, int64_t Low,
                     int64_t High) {
  unsigned Id = Keys.idOf(Key);
  Newest.resize(Keys.size(), NoId);
  Entry New = {Id, Newest[Id], Low, High, SmallVector<Atom, 2>(Values)};
  Newest[Id] = Entries.size();
  Entries.push_back(std::move(New));
}

const History::Entry *History::find(ArrayRef<uint32_t> Key) const {
  unsigned Id = Keys.find(Key);
  return Id == NoId || Newest[Id] == NoId ? nullptr : &Entries[Newest[Id]];
}

const History::Entry *History::findFresh(ArrayRef<uint32_t> Key,
                                         const ArraySet &Reads) const {
  const Entry *Found = find(Key);
  if (!Found || Reads.empty())
    return Found;
  auto IsLater = [&](ArrayRef<uint32_t> WriteKey) {
    const Entry *Write = find(WriteKey);
    return Write && Write > Found;
  };
  bool IsStale =
      IsLater(Words{Reads.isAll() ? AnyWriteFact : AllWrittenFact}) ||
      any_of(Reads.members(),
             [&](ArrayId Id) { return IsLater(Words{WriteFact, Id}); });
  return IsStale ? nullptr : Found;
}

void History::recordWrites(const ArraySet &Arrays) {
  if (Arrays.empty())
    return;
  record(Words{AnyWriteFact}, {});
  if (Arrays.isAll())
    record(Words{AllWrittenFact}, {});
  for (ArrayId Id : Arrays.members())
    record(Words{WriteFact, Id}, {});
}

static Words elementKey(const Decision &Store) {
  return keyOf({Opcode::Load}, Store.element());
}

void History::recordStatement(const Decision &D, const Effects &Does) {
  recordWrites(Does.Writes);
  if (M.storesExactly(F, D))
    record(elementKey(D), D.Args.back());
  else if (Does.isRepeatable())
    record(keyOf(F, D), Atom::ofVariable(D.Result));
}

Atom History::valueOf(const Decision &D, const Effects &Does) const {
  const Entry *Found = nullptr;
  if (D.isStore())
    Found = findFresh(elementKey(D), Does.Writes);
  else if (Does.isRepeatable())
    Found = findFresh(keyOf(F, D), Does.Reads);
  if (Found)
    return Found->Values[0];
  if (isComparison(D.Op))
    if (auto Known = compare(D.Op.primitive(), D.Args[0], D.Args[1]))
      return M.getBool(*Known);
  return {};
}

void History::recordCase(Atom Tested, int64_t Value, ArrayRef<Atom> Fields) {
  TypeId Type = M.typeOf(F, Tested);
  if (!M.isData(Type)) {
    record(Words{RangeFact, Tested.key()}, {}, Value, Value);
    return;
  }
  record(keyOf({Opcode::Case}, Tested), Fields, Value);
  if (!Fields.empty())
    record(
        keyOf({Opcode::Construct, static_cast<uint32_t>(Value)}, Fields, Type),
        Tested);
  const Decision *Source =
      Tested.isVariable() ? Definitions[Tested.variable()] : nullptr;
  if (Source && isComparison(Source->Op)) {
    unsigned IfTrue = relationsFor(Source->Op.primitive());
    recordRelation(Source->Args[0], Source->Args[1],
                   Value != 0 ? IfTrue : Anyhow & ~IfTrue);
  }
}

void History::recordArm(const BlockEnd &End, const Arm &Taken) {
  const Decision &Test = End.Test;
  Effects Does = Context.effects(F, Test);
  recordWrites(Does.Writes);
  if (!Does.isRepeatable())
    return;
  if (!Taken.IsDefault) {
    AtomList Fields = atomsOf(F.Blocks[Taken.Target].Params);
    if (End.isCase())
      recordCase(Test.Args[0], Taken.Value, Fields);
    else
      record(keyOf(F, Test), Fields, Taken.Value);
    return;
  }
  for (const Arm &Other : drop_end(End.Arms)) {
    TypeId Type = End.isCase() ? M.typeOf(F, Test.Args[0]) : UnitType;
    if (Type == BoolType)
      recordCase(Test.Args[0], Other.Value ^ 1, {});
    else if (M.isData(Type))
      record(exclusionKey(Test, Other.Value), {});
    else
      recordRelation(Test.Args[0], M.getScalar(Type, Other.Value),
                     Anyhow & ~Same);
  }
}

bool History::hasRange(Atom A) const {
  TypeId Type = M.typeOf(F, A);
  return Type == IntType || Type == CharType;
}

std::pair<int64_t, int64_t> History::rangeOf(Atom A) const {
  if (A.isConstant())
    return {M.constant(A).Bits, M.constant(A).Bits};
  if (const Entry *Found = find(Words{RangeFact, A.key()}))
    return {Found->Low, Found->High};
  return {INT64_MIN, INT64_MAX};
}

/// Only constants narrow a range: that is what tests in source code repeat.
void History::narrowRange(Atom X, Atom Y, unsigned Possible) {
  if (!X.isVariable() || !Y.isConstant())
    return;
  auto [Low, High] = rangeOf(X);
  int64_t Bound = M.constant(Y).Bits;
  if ((Possible & Below) == 0)
    Low = std::max(Low, Bound);
  if ((Possible & Above) == 0)
    High = std::min(High, Bound);
  if ((Possible & Same) == 0 && Low < High) {
    Low += Low == Bound ? 1 : 0;
    High -= High == Bound ? 1 : 0;
  }
  // An empty range means that this path is never taken.
  if (Low <= High)
    record(Words{RangeFact, X.key()}, {}, Low, High);
}

void History::recordRelation(Atom X, Atom Y, unsigned Possible) {
  if (X.key() > Y.key()) {
    std::swap(X, Y);
    Possible = mirror(Possible);
  }
  Possible &= relationOf(X, Y);
  record(Words{RelationFact, X.key(), Y.key()}, {}, Possible);
  if (hasRange(X)) {
    narrowRange(X, Y, Possible);
    narrowRange(Y, X, mirror(Possible));
  }
}

unsigned History::relationOf(Atom X, Atom Y) const {
  if (X.key() > Y.key())
    return mirror(relationOf(Y, X));
  const Entry *Found = find(Words{RelationFact, X.key(), Y.key()});
  unsigned Possible = Found ? Found->Low : int64_t{Anyhow};
  if (hasRange(X)) {
    auto [LowX, HighX] = rangeOf(X);
    auto [LowY, HighY] = rangeOf(Y);
    return Possible & ((LowX < HighY ? Below : 0) | (HighX > LowY ? Above : 0) |
                       (LowX <= HighY && LowY <= HighX ? Same : 0));
  }
  if (!M.isData(M.typeOf(F, X)))
    return Possible;
  std::optional<Outcome> OfX = outcomeOf({{Opcode::Case}, {X}});
  std::optional<Outcome> OfY = outcomeOf({{Opcode::Case}, {Y}});
  if (OfX && OfY && OfX->Value != OfY->Value)
    return Unordered;
  return OfX && OfY && OfX->Fields.empty() ? unsigned{Same} : Possible;
}

std::optional<bool> History::compare(Primitive Comparison, Atom X,
                                     Atom Y) const {
  unsigned Possible = relationOf(X, Y), IfTrue = relationsFor(Comparison);
  if ((Possible & IfTrue) == 0)
    return false;
  if ((Possible & ~IfTrue) == 0)
    return true;
  return std::nullopt;
}

std::optional<History::Outcome> History::outcomeOf(const Decision &Test) const {
  if (Test.Op.Code != Opcode::Case) {
    Effects Does = Context.effects(F, Test);
    const Entry *Found =
        Does.isRepeatable() ? findFresh(keyOf(F, Test), Does.Reads) : nullptr;
    return Found ? std::optional(Outcome{Found->Low, Found->Values})
                 : std::nullopt;
  }
  Atom Tested = Test.Args[0];
  if (Tested.isConstant())
    return {{M.constant(Tested).Bits, M.constant(Tested).Fields}};
  if (hasRange(Tested)) {
    auto [Low, High] = rangeOf(Tested);
    return Low == High ? std::optional(Outcome{Low}) : std::nullopt;
  }
  const Decision *Source = Definitions[Tested.variable()];
  if (Source && Source->Op.Code == Opcode::Construct)
    return {{Source->Op.Id, Source->Args}};
  if (const Entry *Found = find(keyOf(F, Test)))
    return {{Found->Low, Found->Values}};
  // Comparisons of comparisons are not followed: the chain has no bound.
  if (Source && isComparison(Source->Op) &&
      M.typeOf(F, Source->Args[0]) != BoolType)
    if (auto Known =
            compare(Source->Op.primitive(), Source->Args[0], Source->Args[1]))
      return {{*Known ? 1 : 0}};
  return std::nullopt;
}

Atom History::constantOf(Atom A) const {
  if (A.isConstant() || M.typeOf(F, A) == RealType)
    return A;
  std::optional<Outcome> Known = outcomeOf({{Opcode::Case}, {A}});
  return Known && Known->Fields.empty()
             ? M.getScalar(M.typeOf(F, A), Known->Value)
             : A;
}

bool History::excludes(const Decision &Test, int64_t Value) const {
  if (Test.Op.Code == Opcode::Case && hasRange(Test.Args[0])) {
    Atom Other = M.getScalar(M.typeOf(F, Test.Args[0]), Value);
    return (relationOf(Test.Args[0], Other) & Same) == 0;
  }
  return findFresh(exclusionKey(Test, Value), Context.effects(F, Test).Reads) !=
         nullptr;
}

std::optional<Choice> History::choiceOf(const Decision &Test,
                                        ArrayRef<Arm> Arms) const {
  if (std::optional<Outcome> Known = outcomeOf(Test)) {
    for (auto [Index, A] : enumerate(Arms))
      if (!A.IsDefault && A.Value == Known->Value)
        return {{static_cast<unsigned>(Index), AtomList(Known->Fields)}};
    return {{static_cast<unsigned>(Arms.size() - 1)}};
  }
  // A lone arm is no news: its test may have effects, or bind variables.
  std::optional<Choice> Left;
  for (auto [Index, A] : enumerate(Arms)) {
    if (!A.IsDefault && excludes(Test, A.Value))
      continue;
    if (Left || Arms.size() == 1 || !F.Blocks[A.Target].Params.empty())
      return std::nullopt;
    Left = {static_cast<unsigned>(Index)};
  }
  return Left;
}
