// The types that generated programs use, and their constants.

#ifndef FLOEY_LIB_FUZZ_VOCABULARY_H
#define FLOEY_LIB_FUZZ_VOCABULARY_H

#include "Random.h"

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/SmallVector.h"
#include "llvm/ADT/StringRef.h"

namespace floey::fuzz {

enum class Type : uint8_t {
  Int,
  Real,
  Char,
  Bool,
  Mode,
  /// Not recursive, but holds numbers and a list.
  Shape,
  List,
  Tree,
  /// Recursive, with cells of several sizes that hold Reals and shapes.
  Chain,
  /// Two specialisations of one polymorphic type.
  IntPair,
  ListPair,
};

struct Variant {
  const char *Name;
  llvm::SmallVector<Type, 3> Fields;
};

extern const llvm::StringLiteral DataDeclarations;
/// Defines `upTo(n): List` and `total(list): Int`, which no pass fuses.
extern const llvm::StringLiteral ListFunctions;

const char *nameOf(Type T);
/// Empty for Int, Real and Char. A recursive type's first has no fields.
llvm::ArrayRef<Variant> variantsOf(Type T);

/// A constant that is both source text and a command-line argument. It is an
/// extreme value \p ExtremePercent times in a hundred.
std::string randomConstant(Random &Rng, Type T, unsigned ExtremePercent,
                           int Depth = 2);

/// Concatenates. Unlike the operands of `+`, the parts are evaluated in order,
/// so a seed gives the same program whatever compiled this.
std::string text(std::initializer_list<std::string> Parts);
/// `(a, b)`, or nothing if there are none.
std::string listOf(llvm::ArrayRef<std::string> Items);

} // namespace floey::fuzz

#endif
