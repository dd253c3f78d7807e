// Writes a random program that is well typed and ends.
//
// Every loop makes progress on each way round, and every recursive call passes
// something smaller. Expressions, tests and whole statements are remembered and
// written again, which is what gives the optimizer work. Each program draws its
// own set of features, so that rare mixtures come up dense.
//
// Generator.cpp has the definitions. Each further group of members below has a
// file of its own, such as GenerateCalls.cpp.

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
  /// Of the source, how much is the prelude or only fills and prints arrays.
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
    /// No bound and no recursion depends on it, so a step may carry it.
    bool MayChange = false;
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
  /// A declared array, or an expression without effects that gives an array.
  struct ArrayShape {
    Text Name;
    Type Element;
    llvm::SmallVector<Dimension, 2> Dimensions;
    /// What is stored for the value `$`, which keeps the elements narrow.
    Text Form = "$";
    /// If not 0, the elements are indices below this.
    int IndexLimit = 0;
    /// Its type, if it may be used as a value.
    std::optional<Type> AsValue;
  };
  /// A variable that on most inputs lies in Low .. End - 1.
  struct Bounded {
    Text Spelling;
    int Low, End;
    /// If not empty, End grows with each dimension that this mentions.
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
    /// What the steps around bind again.
    std::vector<Term> Carried;
    std::vector<Comparison> Comparisons;
    std::vector<Statement> Statements;
    std::map<Type, Match> Matches;
    /// The declared ones.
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
  void defineConstant();
  Text entryPoint(const Signature &Main, const Types &Given);
  std::vector<Text> arguments(const Types &Params);
  Signature signature(Type First, std::optional<Type> Result);
  void define(const Signature &S, int Size, std::vector<Signature> *Group);
  Text opening(const Signature &S);
  Text functionBody(const Signature &S, int Size, const Text &Last);
  Text recursiveBody(int Size);
  Text returnValue(Type T);

  // Calls.
  bool mayCall(const Signature &S) const;
  /// A function of type \p Result, or else a control operation.
  std::optional<Signature> findCallee(std::optional<Type> Result);
  std::optional<Signature> foreignCallee(Type Result);
  void defineRecursive(const Signature &S);
  std::optional<Text> recursiveCall(Type Result, Text First = {});
  Text call(const Signature &Callee, Text First = {});
  /// The name of a `fun(Int, T): T`.
  std::optional<Text> functionArgument(Type T);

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

  // Steps.
  /// A step, the variables that it carries, and perhaps a print of them.
  Text step(int Size);
  Text withCarried(llvm::function_ref<Text()> Write);
  Text block(int Size);
  Text rebinding();
  Text ifStep(int Size);
  Text forRange(int Size);
  Text forEach(int Size);
  Text forIndices(const ArrayShape &To, const ArrayShape &From, int Size);
  Text whileStep(int Size);
  Text stepBody(int Size, llvm::function_ref<Text()> Start = {});

  // Reuse. Each adds what it computes to the variable \p Sum.
  Text reuseStep();
  Text slidingWindow(const Text &Sum);
  Text settlingLoop(const Text &Sum);
  Text stateInArray(const Text &Sum);
  Text tallyInArray();
  Text partialRepeat(const Text &Sum);
  Text seldomNeeded(const Text &Sum);
  Text shortLoop(llvm::function_ref<Text()> Body);
  ArrayShape rowOfInts(Text &Before);
  Text costlyWork();
  Text doWork(const Text &Work, const Text &Operand);
  Text addTo(const Text &Sum);
  Text interruption();

  // Patterns.
  Text nestedCase(llvm::function_ref<Text()> Arm);
  Text nestedPattern(const Variant &V, int Depth, bool &MayMiss);
  std::optional<Text> namedField(Type T);

  // Values.
  Type anyType();
  Type usefulType();
  Text fresh(const char *Stem) { return Stem + std::to_string(++Names); }
  Text bind(Type T, bool IsSmall = false);
  /// `x <- Value.`, with the type where the value may not show it.
  Text bindTo(Type T, const Text &Value);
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
  static Text varied(Type T, const Text &Number, int Depth = 2);
  bool hasArrays() const;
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

  // Slices, and other array values.
  static ArrayShape shapeOf(const Text &Spelling, Type T);
  std::optional<ArrayShape> anyArrayValue();
  /// One of type \p T that is at hand: by name, or as a row of such.
  std::optional<ArrayShape> findArray(Type T);
  Text arrayOperation(Type T, int Depth);
  Text newArray(Type T, const Text &Element);
  /// Binds a new array whose elements differ.
  Text filledArray(Type T);
  Text slice(const ArrayShape &A);
  /// Two parts of \p A of one length, which mostly overlap.
  std::array<Text, 2> overlappingSlices(const ArrayShape &A);
  Text arrayStatement();
  Text equalArrays(Type T);
  Text renewal(const Term &Carried);
  Text snapshot(const ArrayShape &A);
  Text newArrayInEachArm(int Size);
  Text bulkStore(const ArrayShape &A, Type T);
  Text printArrays();

  // Strings.
  Text stringOperation(int Depth);
  /// One of bounded length, so that joining in a loop doubles nothing.
  Text shortString();
  Text substring();
  /// A length, a byte or a hash.
  Text measure(int Depth);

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
  std::vector<Term> Constants;
  size_t FixedBytes = 0;
  Definition *Current = nullptr;
  Scope Here;
};

} // namespace floey::fuzz

#endif
