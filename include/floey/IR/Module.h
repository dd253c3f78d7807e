// A whole program: its types, constants, arrays and functions.

#ifndef FLOEY_IR_MODULE_H
#define FLOEY_IR_MODULE_H

#include "floey/IR/Function.h"

#include <bit>
#include <deque>
#include <memory>
#include <string>

namespace floey {

struct Constant {
  TypeId Type = UnitType;
  /// An Int, a Real's bits, a code point, or the number of a constructor or
  /// an array.
  int64_t Bits = 0;
  llvm::SmallVector<Atom, 2> Fields;
  /// A string's bytes. The one constant of an array type is its empty array,
  /// whose dimensions are all 0; source can have it only as an Array's Fill.
  llvm::StringRef Text;

  double real() const { return std::bit_cast<double>(Bits); }
};

/// No memory holds a longer sequence of one dimension.
inline constexpr int64_t MaxLength = int64_t{1} << 48;

struct Array {
  /// As in the source. Not unique.
  llvm::StringRef Name;
  SourceLoc Loc;
  TypeId Element = IntType;
  /// Of sized elements. Leading and Fill are wrapped already.
  Width Size = Width::Full;
  /// NoId at the top level. A local array's name means the one that the
  /// owner's latest unfinished call made.
  FunctionId Owner = NoId;
  /// Constants, or the owner's parameters and prologue results.
  llvm::SmallVector<Atom, 2> Dimensions;
  /// The constants that the first elements start as, in row-major order.
  std::vector<Atom> Leading;
  /// The constant that the others start as. Invalid if there are no others, or
  /// in lowered code if none is loaded before it is stored to.
  Atom Fill;

  /// These three are for lowered code.
  Storage Stored;
  /// It is used as a value, so it has a header, as a new array does. Its count
  /// is static unless it is local and on the heap.
  bool IsReferenced = false;
  Placement Place = Placement::Heap;
};

/// Sorted. An id past the declared arrays stands for a place in the program
/// that makes arrays (Analysis/PointsTo.h).
struct AliasSet {
  llvm::SmallVector<ArrayId, 2> Sites;
};

class Module {
public:
  Module();
  Module(const Module &) = delete;
  Module &operator=(const Module &) = delete;
  ~Module();

  std::unique_ptr<Module> clone() const;

  /// These three grow without moving their elements.
  IdTable<TypeInfo, std::deque<TypeInfo>> Types;
  IdTable<Array, std::deque<Array>> Arrays;
  IdTable<Function, std::deque<Function>> Functions;
  IdTable<AliasSet> AliasSets;
  FunctionId Main = NoId;
  /// The first id that numberLoops() has not given out.
  SourceLoopId NextSourceLoop;
  /// Constants that the printer defines with `const`, in this order, and then
  /// writes by name. The names need not be unique; a constant's first counts.
  std::vector<std::pair<Atom, llvm::StringRef>> ConstantNames;

  /// Whether C can survive a run-time error in an export, and so see what the
  /// arrays held at that moment.
  bool IsRecoverable = false;

  /// Whether a lowering pass has run, and whether the counts are placed.
  bool IsLowered = false, HasCounts = false;

  /// A copy of \p Text that lives as long as the module and its clones.
  llvm::StringRef intern(llvm::StringRef Text);

  /// With no main function and no export, any top-level function may be called.
  bool isLibrary() const;

  /// Equal shapes get one type.
  TypeId getArrayType(Shape Of);
  bool isSequence(TypeId Type) const { return Types[Type].Sequence.Rank != 0; }
  bool isArray(TypeId Type) const {
    return isSequence(Type) && Type != StringType;
  }
  bool isData(TypeId Type) const {
    return Type >= BoolType && !isSequence(Type);
  }

  Atom getInt(int64_t Value) { return getScalar(IntType, Value); }
  Atom getReal(double Value) {
    return getScalar(RealType, std::bit_cast<int64_t>(Value));
  }
  Atom getChar(uint32_t CodePoint) { return getScalar(CharType, CodePoint); }
  Atom getBool(bool Value) { return getScalar(BoolType, Value ? 1 : 0); }
  Atom getUnit() { return getScalar(UnitType, 0); }
  /// A number, a character, or a constructor without fields.
  Atom getScalar(TypeId Type, int64_t Bits) { return getData(Type, Bits, {}); }
  /// Constructor number \p Tag applied to constants.
  Atom getData(TypeId Type, int64_t Tag, llvm::ArrayRef<Atom> Fields);
  Atom getString(llvm::StringRef Bytes);
  /// Of a sequence type.
  Atom getEmpty(TypeId Type) {
    return Type == StringType ? getString("") : getScalar(Type, 0);
  }
  /// The operand that names a declared array.
  Atom getArray(ArrayId Id) { return getScalar(ArrayNameType, Id); }

  /// Stays valid as more constants are made. Fields have smaller ids.
  const Constant &constant(Atom A) const { return Constants[A.constant()]; }
  size_t numConstants() const { return Constants.size(); }

  ArrayId arrayId(Atom Name) const {
    assert(constant(Name).Type == ArrayNameType);
    return ArrayId(constant(Name).Bits);
  }
  /// The array that \p A names, or null if it is a value.
  const Array *declaration(Atom A) const {
    return A.isConstant() && constant(A).Type == ArrayNameType
               ? &Arrays[arrayId(A)]
               : nullptr;
  }
  /// The declared array that \p D takes by name, or NoId.
  ArrayId namedBy(const Decision &D) const {
    return !D.Args.empty() && declaration(D.Args[0]) ? arrayId(D.Args[0])
                                                     : NoId;
  }
  /// Of a sequence, or of the array that \p A names.
  Shape shapeOf(const Function &F, Atom A) const;
  /// Whether \p D is a store, of which a load would give back the very value.
  bool storesExactly(const Function &F, const Decision &D) const {
    return D.isStore() && shapeOf(F, D.array()).Size == Width::Full;
  }
  /// How the elements of such an operand are held.
  Storage elementStorage(const Function &F, Atom A) const;
  /// What messages call it.
  llvm::StringRef nameOfArray(const Function &F, Atom A) const;

  /// The greatest that \p Dimension of \p A can be once the array exists. More
  /// than MaxLength exhausts memory, unless another dimension leaves the array
  /// empty.
  int64_t maxDimension(const Array &A, Atom Dimension) const;
  /// The number of elements, if the dimensions are constant and in range.
  std::optional<uint64_t> constantCount(const Array &A) const;

  /// If \p D is a cut, which keeps the low bits of an Int, all that it can
  /// give.
  std::optional<Interval> cutRange(const Decision &D) const;

  /// Equal data operations get equal ids.
  Operation getOperation(const DataOperation &Op);
  /// Stays valid as more are made.
  const DataOperation &dataOperation(Operation Op) const {
    assert(Op.Code == Opcode::Data);
    return DataOperations[Op.Id];
  }
  bool is(Operation Op, DataOpcode Code) const {
    return Op.Code == Opcode::Data && dataOperation(Op).Code == Code;
  }

  TypeId typeOf(const Function &F, Atom A) const {
    return A.isVariable() ? F.Variables[A.variable()].Type : constant(A).Type;
  }
  /// As a user would write it: `List (Pair Int Real)`.
  std::string typeName(TypeId Type) const;

  /// The types of the variables that arm \p A of \p Test binds.
  llvm::SmallVector<TypeId, 2> armTypes(const Function &F, const Decision &Test,
                                        const Arm &A) const;

private:
  struct Tables;
  IdTable<Constant, std::deque<Constant>> Constants;
  std::deque<DataOperation> DataOperations;
  std::unique_ptr<Tables> Interned;
};

} // namespace floey

#endif
