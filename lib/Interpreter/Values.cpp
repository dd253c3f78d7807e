// Compares, hashes and prints values of any type and depth.

#include "Buffer.h"
#include "Machine.h"

#include "floey/Runtime/Hash.h"

#include "llvm/ADT/STLExtras.h"

#include <array>

using namespace llvm;

namespace floey::interpreter {

static bool areSameArray(View Left, View Right) {
  for (unsigned K = 0; K < Left.Rank; ++K)
    if (Left.dimension(K) != Right.dimension(K))
      return false;
  return Left.size() == 0 ||
         (Left.Storage == Right.Storage && Left.Offset == Right.Offset);
}

bool Machine::headsAreEqual(TypeId Type, Value Left, Value Right) {
  if (Type == StringType)
    return text(Left) == text(Right);
  if (M.isArray(Type))
    return areSameArray(view(Left), view(Right));
  if (Code.HasCells[Type])
    return Cells.tag(Left) == Cells.tag(Right);
  return evaluatePrimitive(Primitive::Equal, Type, {Left, Right}) == 1;
}

ArrayRef<TypeId> Machine::fieldTypes(TypeId Type, Value V) const {
  if (!M.isData(Type))
    return {};
  return M.Types[Type].Constructors[Cells.tag(V)].Fields;
}

bool Machine::compare(const Instruction &I, Value Left, Value Right) {
  SmallVector<std::tuple<TypeId, Value, Value>> Work{{I.Type, Left, Right}};
  bool AreEqual = true;
  while (!Work.empty()) {
    if (!burnFuel())
      return false;
    const auto [Type, A, B] = Work.pop_back_val();
    AreEqual = headsAreEqual(Type, A, B);
    if (!AreEqual)
      break;
    const ArrayRef<TypeId> Fields = fieldTypes(Type, A);
    for (size_t K = Fields.size(); K-- > 0;)
      Work.emplace_back(Fields[K], Cells.fields(A)[K], Cells.fields(B)[K]);
  }
  Frame[I.Top] = AreEqual == (static_cast<Primitive>(I.Id) == Primitive::Equal);
  return true;
}

uint64_t Machine::hashHead(uint64_t State, TypeId Type, Value V) {
  if (Type == RealType)
    return floeyHashStep(State, floeyHashWordOfReal(realOf(V)));
  if (Type == StringType)
    return floeyHashBytes(State, text(V).data(), text(V).size());
  if (M.isArray(Type)) {
    const View Whole = view(V);
    for (unsigned K = 0; K < Whole.Rank; ++K)
      State = floeyHashStep(State, Whole.dimension(K));
    return State;
  }
  if (!M.isData(Type))
    return floeyHashStep(State, V);
  return M.Types[Type].Constructors.size() == 1
             ? State
             : floeyHashStep(State, Cells.tag(V));
}

bool Machine::hash(const Instruction &I, Value Whole) {
  SmallVector<std::pair<TypeId, Value>> Work{{I.Type, Whole}};
  uint64_t State = FLOEY_HASH_SEED;
  while (!Work.empty()) {
    if (!burnFuel())
      return false;
    const auto [Type, V] = Work.pop_back_val();
    State = hashHead(State, Type, V);
    const ArrayRef<TypeId> Fields = fieldTypes(Type, V);
    for (size_t K = Fields.size(); K-- > 0;)
      Work.emplace_back(Fields[K], Cells.fields(V)[K]);
  }
  Frame[I.Top] = static_cast<Value>(State);
  return true;
}

void Machine::printHead(TypeId Type, Value V, Writer Write) {
  std::array<char, FloeyScalarTextSize> Text;
  if (Type == IntType)
    Write({Text.data(), floeyFormatInt(Text.data(), V)});
  else if (Type == RealType)
    Write({Text.data(), floeyFormatReal(Text.data(), realOf(V))});
  else if (Type == CharType)
    Write({Text.data(), floeyFormatQuotedChar(Text.data(), V)});
  else if (M.isData(Type))
    Write(M.Types[Type].Constructors[Cells.tag(V)].Name.rtrim('\''));
  else if (Type == StringType)
    floeyFormatQuotedString({[](void *Out, const char *Part, size_t Size) {
                               (*static_cast<Writer *>(Out))({Part, Size});
                             },
                             &Write},
                            text(V).data(), text(V).size());
}

namespace {
/// A constructor or a row whose closing bracket is still to come.
struct Open {
  /// The row, or one without storage for the constructor Cell of Type. A row
  /// has a Type only if it is a whole array.
  View Row{};
  TypeId Type = NoId;
  Value Cell = 0;
  int64_t Done = 0, Count = 0;
};
} // namespace

bool Machine::printValue(SourceLoc Loc, TypeId Type, Value V, Writer Write) {
  std::vector<Open> Stack;
  auto OpenRow = [&](View Row, TypeId Of) {
    Write("[");
    Stack.push_back({.Row = Row, .Type = Of, .Count = Row.Length});
  };
  auto HoldsItself = [&](const View &Array) {
    return any_of(Stack, [&](const Open &Outer) {
      return Outer.Type != NoId && Outer.Row.Storage == Array.Storage &&
             Outer.Row.Offset == Array.Offset && Outer.Row.Rank == Array.Rank &&
             Outer.Row.Length == Array.Length;
    });
  };
  // As the runtime does, it looks for a cycle each time that the nesting of
  // arrays has doubled.
  size_t OpenArrays = 0, NextSearch = 1;
  auto Begin = [&](TypeId Of, Value Part) {
    printHead(Of, Part, Write);
    if (M.isArray(Of)) {
      if (++OpenArrays == NextSearch) {
        NextSearch *= 2;
        if (view(Part).size() != 0 && HoldsItself(view(Part)))
          return fail(Loc, FLOEY_ERROR_CYCLE);
      }
      OpenRow(view(Part), Of);
    } else if (const int64_t Count = std::ssize(fieldTypes(Of, Part))) {
      Write("(");
      Stack.push_back({.Type = Of, .Cell = Part, .Count = Count});
    }
    return burnFuel();
  };

  for (bool GoesOn = Begin(Type, V); GoesOn;) {
    for (; !Stack.empty() && Stack.back().Done == Stack.back().Count;
         Stack.pop_back()) {
      const Open &Ended = Stack.back();
      Write(Ended.Row.Storage ? "]" : ")");
      OpenArrays -= Ended.Row.Storage && Ended.Type != NoId;
    }
    if (Stack.empty())
      return true;
    const Open Inner = Stack.back();
    if (Stack.back().Done++ != 0)
      Write(", ");
    if (!Inner.Row.Storage) {
      GoesOn = Begin(fieldTypes(Inner.Type, Inner.Cell)[Inner.Done],
                     Cells.fields(Inner.Cell)[Inner.Done]);
    } else if (Inner.Row.Rank == 1) {
      GoesOn = Begin(Inner.Row.Storage->Of.Element, Inner.Row.load(Inner.Done));
    } else {
      OpenRow(Inner.Row.row(Inner.Done), NoId);
      GoesOn = burnFuel();
    }
  }
  return false;
}

bool Machine::print(const Instruction &I, ArrayRef<Value> Args, Writer Write) {
  for (auto [K, V] : enumerate(Args)) {
    const TypeId Type = Code.OperandTypes[I.FirstOperand + K];
    std::array<char, FloeyScalarTextSize> Text;
    // Whoever limits a run may also keep its output.
    constexpr size_t BytesPerUnit = 16;
    if (Type == StringType && !burnFuel(text(V).size() / BytesPerUnit))
      return false;
    if (Type == StringType)
      Write(text(V));
    else if (Type == CharType)
      Write({Text.data(), floeyFormatChar(Text.data(), V)});
    else if (!printValue(I.Loc, Type, V, Write))
      return false;
  }
  return true;
}

bool Machine::show(const Instruction &I, ArrayRef<Value> Args, Buffer &Out) {
  bool Fits = true;
  auto Append = [&](StringRef Part) {
    Fits = Fits && floeyReserve(&Out, Part.size());
    if (Fits)
      llvm::copy(Part,
                 Out.Bytes + std::exchange(Out.Size, Out.Size + Part.size()));
  };
  return print(I, Args, Append) && burnFuelOn(Out.text()) &&
         (Fits || fail(I.Loc, FLOEY_ERROR_MEMORY));
}

} // namespace floey::interpreter
