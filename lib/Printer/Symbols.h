// What a module's types, constructors, constants, functions and arrays are
// called in print.

#ifndef FLOEY_LIB_PRINTER_SYMBOLS_H
#define FLOEY_LIB_PRINTER_SYMBOLS_H

#include "NameTable.h"

#include "floey/IR/Module.h"

#include "llvm/ADT/MapVector.h"
#include "llvm/Support/raw_ostream.h"

namespace floey::printer {

/// Each specialisation of a type becomes a type of its own. A type is named on
/// its first mention, so those that the text never needs are not declared.
class Symbols {
public:
  explicit Symbols(const Module &M);

  const Module &module() const { return M; }

  llvm::StringRef type(TypeId Type, Width Size = Width::Full);
  llvm::StringRef constructor(TypeId Type, int64_t Tag);
  llvm::StringRef function(FunctionId F) const { return FunctionNames[F]; }
  llvm::StringRef primitive(Primitive P) const {
    return PrimitiveNames[static_cast<size_t>(P)];
  }
  llvm::StringRef array(ArrayId A) const { return ArrayNames[A]; }
  bool isNamed(Atom Constant) const {
    return ConstantNames.contains(Constant.key());
  }
  /// The names that no variable may hide.
  const NameTable &constantTable() const { return ConstantTable; }

  /// Names the local arrays of \p F until the matching leaveFunction().
  void enterFunction(const Function &F);
  void leaveFunction();

  /// An infinity or a NaN is written as a division, without parentheses.
  void writeConstant(Atom A, llvm::raw_ostream &Out);
  /// Spells \p A out, even if it has a name.
  void writeLiteral(Atom A, llvm::raw_ostream &Out);
  /// A number, a character, or the name of a constructor.
  void writeScalar(TypeId Type, int64_t Bits, llvm::raw_ostream &Out);
  /// `(Int, Real)`, or nothing if there are none.
  void writeTypeList(llvm::ArrayRef<TypeId> Types, llvm::raw_ostream &Out,
                     llvm::ArrayRef<Storage> Stored = {});
  void writeConstantDefinitions(llvm::raw_ostream &Out);
  /// Declares the types mentioned so far, and those that they need.
  void writeDataDeclarations(llvm::raw_ostream &Out);

private:
  struct TypeNames {
    llvm::StringRef Name;
    llvm::SmallVector<llvm::StringRef, 2> Constructors;
  };

  void nameFunctions();
  void findShownTypes();
  const TypeNames &mention(TypeId Type);

  const Module &M;
  NameTable TypeTable, ConstructorTable, FunctionTable;
  NameTable ConstantTable{&FunctionTable}, ArrayTable{&ConstantTable};
  /// By the key of the atom.
  llvm::MapVector<uint32_t, llvm::StringRef> ConstantNames;
  std::vector<TypeNames> Types;
  /// How many specialisations each source name has.
  llvm::StringMap<unsigned> Instances;
  std::vector<TypeId> Mentioned;
  /// Whether a type's constructors can appear in output or arguments.
  std::vector<bool> IsShown;
  std::vector<llvm::StringRef> FunctionNames, PrimitiveNames, ArrayNames;
  std::vector<size_t> ArrayMarks;
  std::deque<std::string> ArrayTypeNames;
};

} // namespace floey::printer

#endif
