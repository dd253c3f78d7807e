// Writes a random program that is well typed and ends.
//
// Every loop makes progress on each way round, and every recursive call passes
// something smaller. Expressions, tests and whole statements are remembered and
// written again, which is what gives the optimizer work. Each program draws its
// own set of features, so that rare mixtures come up dense.
//
// Generator.cpp has the definitions, GenerateControl.cpp and GenerateLoops.cpp
// the control expressions, GenerateValues.cpp the expressions, and
// GenerateArrays.cpp the loads and stores.

#ifndef FLOEY_LIB_FUZZ_GENERATOR_H
#define FLOEY_LIB_FUZZ_GENERATOR_H

#include "Features.h"

#include "floey/Fuzz/TestCase.h"

#include "llvm/ADT/STLFunctionalExtras.h"

#include <array>
#include <functional>
#include <map>
#include <optional>
#include <set>

namespace floey::fuzz {

class Generator {
public:
  Generator(uint64_t Seed, uint64_t Theme);

  TestCase generate();
  /// Of the source, how much only fills and prints arrays.
  size_t fixedBytes() const { return FixedBytes; }

private:
  using Text = std::string;
  using Types = llvm::SmallVector<Type, 3>;

  /// A variable, or an expression that has been written before.
  struct Term {
    Text Spelling;
    Type Of;
    /// An Int near 0 .. 8: fit to be a bound or an index.
    bool IsSmall = false;
    bool IsUsed = false;
    /// Mostly left for a jump to use, so that it lives past tests and stores.
    bool IsDelayed = false;
  };
  struct Comparison {
    Text Left, Right;
    Type Of;
  };
  struct Dimension {
    Text Spelling;
    /// What it is at least.
    int Least;

    Text ifVariable() const {
      return Spelling == std::to_string(Least) ? "" : Spelling;
    }
  };
  struct ArrayShape {
    Text Name;
    Type Element;
    llvm::SmallVector<Dimension, 2> Dimensions;
    /// What is stored for the value `$`, which keeps the elements narrow.
    Text Form = "$";
    /// If not 0, the elements are indices below this.
    int IndexLimit = 0;
  };
  /// A variable that on most inputs lies in Low .. End - 1.
  struct Bounded {
    Text Spelling;
    int Low, End;
    /// If not empty, End grows with this dimension.
    Text Within;
  };
  struct Branch {
    Text Name;
    Types Values;
  };
  /// The first parameter is small, an index, or the data that recursion walks.
  struct Signature {
    Text Name;
    Types Params;
    Type Result = Type::Int;
    /// Empty for a `fun`.
    std::vector<Branch> Branches;
    bool IsQuiet = false;
    /// Quiet, and reads no top-level array.
    bool IsPure = false;
    /// Name is a C function, which calls the export that is written for it.
    bool IsForeign = false;
    /// If not 0, the first parameter is an index below this.
    int IndexLimit = 0;
  };
  /// A control expression that hands its values to the entry Out.
  struct Statement {
    Text Control;
    Branch Out;
  };
  /// A constructor that an arm has taken apart.
  struct Match {
    Text Name;
    std::vector<Term> Fields;
  };
  /// Writes one way to go to some label.
  using Jump = std::function<Text()>;

  /// The function being written.
  struct Definition {
    std::vector<Term> Params;
    Text Locals;
    std::vector<Signature> LocalFunctions;
    /// Those that it is mutually recursive with, itself included.
    std::vector<Signature> *Group = nullptr;
    /// Which of the arrays in scope it uses most.
    size_t MainArray = 0;
    /// It prints nothing just to show its variables.
    bool IsTerse = false;
    bool IsCallee = false;
    bool IsPure = false;
  };

  /// What can be used at one point of the text.
  struct Scope {
    std::vector<Term> Variables, Written;
    std::vector<Comparison> Comparisons;
    std::vector<Statement> Statements;
    std::map<Type, Match> Matches;
    std::vector<ArrayShape> Arrays;
    std::vector<Bounded> Indices;
    /// The latest variable that was loaded, and the element that it came from.
    std::optional<std::array<Text, 2>> Loaded;
    /// The last is the usual way on; the others are far exits.
    std::vector<Jump> Jumps;
    /// What the usual way on passes: values of these types tend to be needed.
    Types Passed;
    /// First arguments with which a recursive call is sure to end.
    std::vector<Text> Smaller;
    /// How many Variables were there before the innermost loop.
    size_t Invariants = 0;
    unsigned LoopDepth = 0, CallDepth = 0;
    /// No effects may be written.
    bool IsQuiet = false;
  };

  struct Loop;

  // Definitions.
  Text entryPoint(const Signature &Main);
  std::vector<Text> arguments(const Types &Params);
  Signature signature(Type First, std::optional<Type> Result);
  void define(const Signature &S, int Size, std::vector<Signature> *Group);
  Text opening(const Signature &S);
  Text functionBody(const Signature &S, int Size, const Text &Last);
  Text recursiveBody(int Size);
  Text returnValue(Type T);
  /// A function of type \p Result, or else a control operation.
  std::optional<Signature> findCallee(std::optional<Type> Result);
  std::optional<Signature> foreignCallee(Type Result);
  void defineRecursive(const Signature &S);
  std::optional<Text> recursiveCall(Type Result, Text First = {});
  Text call(const Signature &Callee, Text First = {});

  // Control.
  Text control(int Size);
  Text jump();
  Text exitTo(const Branch &Label);
  Text straightRun(int Length);
  Text assignment();
  /// A load or a division, which may not move past everything.
  std::optional<Term> touchyValue();
  bool mayStore() const;
  Text effect();
  Text print();
  Text printLoaded();
  Text printUnused();
  Text test(int Size);
  Text guardedRisk(int Size);
  Text alikeArms(int Size);
  Text caseOnScalar(int Size);
  Text caseOnData(int Size);
  Text read(int Size);
  Text controlStatement(int Size);
  Text arms(const std::vector<Branch> &Branches, int Size);
  Text statement(int Size, bool IsLoop);
  Text continueAfter(const Statement &S, int Size);
  static Text ifThenElse(const Text &Condition,
                         const std::array<Text, 2> &Arms);

  // Loops.
  Text loop(int Size);
  Text countedLoop(Loop &L, int Size);
  Text sweep(Loop &L, int Size);
  std::array<Text, 2> sweepLimits(const Bounded &Counter, const Dimension &D);
  Text flagLoop(Loop &L, int Size);
  Text stateMachine(Loop &L, int Size);
  Text listLoop(Loop &L, const Text &Walked, int Size);
  Text loopBody(int Size, Jump Again);
  Text goRound(const Loop &L, std::vector<Text> Steering);
  Text leaveLoop(const Loop &L);

  // Values.
  Type anyType();
  Type usefulType();
  Text fresh(const char *Stem) { return Stem + std::to_string(++Names); }
  Text bind(Type T, bool IsSmall = false);
  Text pattern(const Text &Name, const Types &Values);
  Text parameters(const Types &Params, bool FirstIsSmall = false);
  Text constant(Type T);
  Text atom(Type T);
  /// A variable, if there is one of this type.
  Text variable(Type T);
  Text value(Type T) { return value(T, Rng.between(0, 2)); }
  Text value(Type T, int Depth);
  Text operation(Type T, int Depth);
  Text intOperation(int Depth);
  Text realOperation(int Depth);
  Text boolOperation(int Depth);
  Text comparison(int Depth);
  Text construct(Type T, int Depth);
  Text rebuild(Type T);
  Text condition();
  /// Often hides the innermost loop's own variables from \p Write.
  Text withInvariants(llvm::function_ref<Text()> Write);
  Text divisor(int Depth);
  Text smallInt();

  // Arrays.
  /// Its size depends on \p SmallVariable, unless that is empty.
  Text declareArray(const Text &SmallVariable);
  /// Defines the function \p Head, in which `i` numbers the elements.
  Text forEachElement(const ArrayShape &A, const Text &Head,
                      llvm::function_ref<Text(const Text &)> Visit);
  /// These two add a function to \p Definitions, and give its call.
  Text fillArray(const ArrayShape &A, Text &Definitions);
  Text showArray(const ArrayShape &A, Text &Definitions);
  ArrayShape anyArray();
  Text element(const ArrayShape &A);
  Text index(const Dimension &D);
  Text indexFrom(const Bounded &I, const Bounded &Other, const Dimension &D);
  Text invariant();
  Text assign(const ArrayShape &A, const Text &Element, const Text &Value);
  Text changed(const Term &Old);
  Text store();
  Text matchElement(int Size);
  Text testedIndex(int Size);

  Random Rng;
  /// Stands in for Rng at the jumps, so that arms can differ only there.
  Random JumpRng;
  const Features Has;
  unsigned Names = 0;
  bool IsInJump = false;
  Text LastVariable;
  int FunctionsLeft = 0;
  Text TopLevel;
  std::vector<Signature> Functions;
  /// The C functions whose exports have been begun.
  std::set<Text> Foreign;
  std::vector<ArrayShape> GlobalArrays;
  size_t FixedBytes = 0;
  Definition *Current = nullptr;
  Scope Here;
};

} // namespace floey::fuzz

#endif
