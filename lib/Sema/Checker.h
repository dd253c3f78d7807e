// Resolves names and infers types, in one pass over each body in text order.
// Shared by the Check*.cpp files.

#ifndef FLOEY_LIB_SEMA_CHECKER_H
#define FLOEY_LIB_SEMA_CHECKER_H

#include "Coverage.h"
#include "Scopes.h"
#include "floey/Basic/DiagnosticKinds.h"

#include "llvm/ADT/FunctionExtras.h"
#include "llvm/ADT/MapVector.h"
#include "llvm/ADT/Sequence.h"

namespace floey::sema {

class Checker {
public:
  Checker(Program &P, DiagnosticEngine &Diags)
      : P(P), Types(P.Types), Diags(Diags), Names(P) {}

  void run();

private:
  using Ids = llvm::iota_range<uint32_t>;

  /// The definitions of one file or function.
  struct Block {
    Ids Data, Constants, Arrays, Functions;
  };

  struct LabelInfo {
    /// Null for a branch of a `def`, and for `break` and `continue`.
    const syntax::Label *Def = nullptr;
    /// For those two, their loop's place in Steps.
    uint32_t Step = NoId;
    /// A branch's variant, or the first entry of an entry's body.
    uint32_t Group = NoId;
    /// In the first entry of a body: the entry of that body being checked.
    uint32_t Active = NoId;
    bool IsUsed = false;
    /// Whether the place being checked is inside this loop.
    bool IsOpenLoop = false;
    /// The exits in this entry to entries of the same body.
    llvm::SmallVector<std::pair<uint32_t, SourceLoc>, 2> Exits;
  };

  /// A step around the place being checked.
  struct OpenStep {
    const syntax::Step *Node = nullptr;
    /// For each variable that it carries, the one that takes over afterwards.
    llvm::SmallMapVector<uint32_t, uint32_t, 2> Carried;
    /// The paths that go to its next trip, or to what follows it.
    size_t NumPaths = 1;
    bool CanRunOn = false;
  };

  /// What a path that runs on runs out of.
  enum class Enclosure : uint8_t { Function, Loop, Step };

  /// What is known of a set of arms.
  struct Choice {
    syntax::Control &Node;
    /// The type of a `case`'s value.
    TypeRef Tested = ErrorType;
    /// A control statement's operation, and its type arguments.
    const FunctionInfo *Operation = nullptr;
    TypeSpan Arguments;
    bool IsFaulty = false;
  };

  /// How far checking has come.
  struct Mark {
    TypeRef FirstType;
    unsigned Errors;
  };

  /// A check that waits for a type, which must be an array or a string.
  struct Postponed {
    TypeRef Type;
    llvm::unique_function<void()> Check;
  };

  using Candidates = llvm::SmallVector<uint32_t, 2>;

  /// Says which value a type error is about.
  struct Role {
    llvm::StringRef What;
    Symbol Of = syntax::Wildcard;
  };

  // CheckProgram.cpp.
  void declareBuiltins();
  void declareBuiltinFunction(const PrimitiveInfo &Info, llvm::StringRef Name);
  void checkMain();
  void finish();
  void spreadUses();
  void warnOfUnused();

  // CheckCFunctions.cpp.
  void resolveCSignature(FunctionInfo &F);
  void checkCSignature(const FunctionInfo &F);
  bool haveOneSignature(const FunctionInfo &A, const FunctionInfo &B);
  void linkCFunctions();
  void checkExportsAgainstLibc();
  bool UsesLibc = false;

  // CheckCDimensions.cpp.
  void checkCDimensions(FunctionInfo &F);
  CDimensionList checkCDimensions(const syntax::TypeExpr &Type);
  std::optional<CDimension> checkCDimension(Expr &E, unsigned Depth);

  // CheckDefinitions.cpp.
  Block declareBlock(const syntax::Definitions &Defs);
  bool restatesBuiltin(const syntax::DataDef &Def) const;
  void declareData(const syntax::DataDef &Def);
  void declareFields(uint32_t Data);
  void resolveBlock(const Block &B);
  void resolveData(uint32_t Index);
  void resolveField(FunctionInfo &F);
  void resolveSignature(uint32_t Index);
  void setResult(FunctionInfo &F, TypeRef Result);
  uint32_t addVariant(Binder Name, uint32_t Owner);
  void addBranch(Binder Name, uint32_t Owner);
  void checkBlock(const Block &B);
  void checkFunction(uint32_t Index);
  void declareFunctionParameter(const Binder &Name);
  /// Binds what a mistake was meant to, so that its uses are not errors too.
  void bindAfterError(Binder Name);
  void addVariable(Binder &Name, TypeRef Type, VariableKind Kind);

  // CheckTypes.cpp.
  void declareTypeVariables(const syntax::TypeExpr &Type);
  TypeRef resolveType(const syntax::TypeExpr &Type, bool IsParameter = false);
  llvm::SmallVector<TypeRef, 2>
  resolveTypes(syntax::List<syntax::Parameter> Params,
               bool AreParameters = false);
  /// For a place that may have a sized type.
  TypeRef resolveSizedType(const syntax::TypeExpr &Type, Width &Size,
                           bool IsParameter = false);
  Width widthOf(const syntax::TypeExpr &Type);
  TypeRef resolveNamedType(const syntax::TypeExpr &Type);
  /// `'List Int'` without the quotes; cut short if it is very large.
  std::string typeName(TypeRef Type);
  void printType(TypeRef Type, bool IsArgument, std::string &Text);

  // CheckConstants.cpp.
  void checkConstants(Ids Constants);
  void checkConstant(ConstantInfo &Constant);
  /// The part of the checked \p E that cannot be computed now, or null. \p Why
  /// is left empty if an error has been reported for it.
  const Expr *findNonConstant(const Expr &E, llvm::StringRef &Why);
  /// Replaces \p E, which has no such part, by its value, unless that fails.
  /// \p Start is from before it was checked.
  bool compute(Expr &E, Mark Start);
  Mark mark() const {
    return {static_cast<TypeRef>(Types.size()), Diags.numErrors()};
  }

  // CheckArrays.cpp.
  void checkArray(ArrayInfo &Array);
  std::optional<uint64_t> checkDimensions(const ArrayInfo &Array);
  bool isArithmetic(const Expr &E) const;
  void checkElement(Expr &E, const ArrayInfo &Array);

  // CheckSequences.cpp.
  /// Runs \p Check once \p Type is known, which may be at once.
  void whenKnown(TypeRef Type, llvm::unique_function<void()> Check);
  void runPostponed();
  TypeRef checkArrayName(Expr &E);
  TypeRef checkElements(Expr &E);
  TypeRef checkAccess(Expr &E);
  /// Applies the indices of \p E from its operand \p Next on to \p Type. That
  /// must give \p Result.
  void applyIndices(const Expr &E, size_t Next, TypeRef Type, TypeRef Result);
  void reportNoSequence(const Expr &E, size_t Next, TypeRef Type);
  /// Of the variable or array that the checked \p E is; else `_`.
  Symbol nameOf(const Expr &E) const;
  /// Whether \p Name does, before an index.
  bool meansDeclaredArray(Symbol Name);
  /// Makes the \p Result of \p E, which its uses may have shaped, a \p Type.
  void settle(const Expr &E, TypeRef Result, TypeRef Type);
  /// The type of what `for` takes from the checked \p Sequence.
  TypeRef itemOf(const Expr &Sequence);
  /// Holds \p Type, that of \p E, to a signature's `q` or `w`. Gives the type
  /// of its elements.
  TypeRef requireSequence(const Expr &E, TypeRef Type, char Letter,
                          llvm::StringRef Spelling);
  TypeRef checkNewArray(Expr &E, Symbol Name);
  /// Whether the checked \p E indexes a string.
  bool isByte(const Expr &E);
  /// Adds a note on why \p E may have been taken for a \p Wanted.
  void explainSequences(const Expr &E, TypeRef Wanted);

  // CheckControl.cpp.
  void checkBody(syntax::Body &Code);
  void checkLabel(syntax::Label &Def);
  void checkEntryCycles(Ids Entries);
  void reportCycle(llvm::ArrayRef<std::pair<uint32_t, uint32_t>> Path);
  void checkControl(syntax::Control &Node);
  void checkAssignment(syntax::Statement &Assignment);
  void checkRunOn(const syntax::Control &Node);
  void checkExit(syntax::Control &Node);
  void checkReturn(syntax::Control &Node);
  void checkLoop(syntax::Control &Node);

  // CheckSteps.cpp.
  void checkStep(syntax::Step &Node);
  void checkRange(syntax::Step &Node);
  void checkTrip(syntax::Step &Node);
  /// Makes \p Assignment's variable the next value of \p Previous, if a step
  /// carries that.
  void carry(const syntax::Statement &Assignment, const VariableInfo &Previous);
  /// Notes a path to the next trip of \p Step, or to what follows it.
  void handOn(OpenStep &Step, bool IsLeaving);
  uint32_t latestValueOf(uint32_t Original);
  bool chargeCarried(size_t Amount, SourceLoc Loc);
  void closeStep(syntax::Step &Node);

  // CheckArms.cpp.
  void checkCase(syntax::Control &Node);
  void checkInvoke(syntax::Control &Node);
  void checkArms(Choice &C);
  void checkPattern(Choice &C, syntax::Pattern &Match, TypeRef Tested);
  void checkBranch(Choice &C, syntax::Pattern &Match);
  bool matchType(Choice &C, const syntax::Pattern &Match, TypeRef Type);
  /// \p Variant is null after an error.
  void checkFields(Choice &C, syntax::Pattern &Match,
                   const VariantInfo *Variant, TypeSpan From, TypeSpan To);
  void checkCoverage(const syntax::Control &Node);
  void reportUnreachable(const syntax::Control &Node, size_t Index);
  bool noteBindingName(const syntax::Pattern &Match, bool IsWhole);
  void reportMissing(const syntax::Control &Node, const Coverage &Found);
  bool checkBranchable(const Expr &Tested);

  // CheckCalls.cpp.
  TypeRef checkCall(Expr &E);
  /// Notes that \p E names \p Function, and gives its type arguments.
  TypeSpan useFunction(const Expr &E, uint32_t Function);
  /// Checks the arguments of \p E, and gives the callee's type arguments.
  TypeSpan checkArguments(Expr &E, uint32_t Function);
  bool passFunction(Expr &E, TypeRef Declared, Symbol Callee, TypeSpan From,
                    TypeSpan To);
  TypeRef typeOfBuiltin(const Expr &E, const PrimitiveInfo &Info,
                        TypeRef Wanted);
  bool haveOneOrder(TypeRef A, TypeRef B);

  // Overloads.cpp.
  Candidates functionsNamed(Symbol Name);
  /// The function that \p Call means; NoId after an error. It may have to check
  /// the first argument, and leaves that in CheckedEarly.
  uint32_t lookUpCallee(Expr &Call);
  /// The same for a name alone, whose first parameter has the type \p First.
  uint32_t lookUpFunction(Symbol Name, SourceLoc Loc,
                          std::optional<TypeRef> First);
  uint32_t chooseAmong(Symbol Name, SourceLoc Loc, const Candidates &All,
                       std::optional<TypeRef> First);
  bool namesFunction(const Expr &E);
  /// For an unknown function of one argument, which it may leave in
  /// CheckedEarly.
  bool reportForeignLength(Expr &Call);
  /// Adds a note if another function was likely meant where \p Function got
  /// the argument \p Given.
  void suggestForArgument(Symbol Function, TypeRef Given);
  /// Adds a note if \p Function hides one that \p Fits.
  void suggestHidden(Symbol Function,
                     llvm::function_ref<bool(const FunctionInfo &)> Fits);
  /// Adds a note if `elements` makes an array of a \p Container.
  void suggestElements(TypeRef Container);
  bool takesFirst(const FunctionInfo &F, TypeRef Given);

  // MissingImports.cpp.
  /// The imports that would define \p Name, as a phrase; empty if none would.
  std::string findImports(Space Kind, Symbol Name);

  // CheckExpressions.cpp.
  TypeRef check(Expr &E);
  TypeRef infer(Expr &E);
  TypeRef checkVariable(Expr &E);
  void useVariable(uint32_t Variable);
  TypeRef checkConditional(Expr &E);
  TypeRef checkConstruct(Expr &E);
  TypeRef checkOperators(Expr &E);
  /// Checks \p Values for their own errors alone.
  TypeRef checkLoosely(llvm::MutableArrayRef<Expr> Values);
  bool checkCount(const Expr &E, size_t Wanted, llvm::StringRef What,
                  Symbol Name);
  /// Checks \p E, which must have exactly the type \p Wanted.
  void require(Expr &E, TypeRef Wanted, Role R);
  /// The same, but converts \p E if \p Declared is Int or Real.
  void pass(Expr &E, TypeRef Declared, Role R, TypeSpan From = {},
            TypeSpan To = {});
  void requireChecked(const Expr &E, TypeRef Wanted, Role R);
  void suggestConversion(DiagnosticBuilder &Report, const Expr &E,
                         TypeRef Wanted);
  static void suggestCall(DiagnosticBuilder &Report, llvm::StringRef Function,
                          const Expr &E);
  /// For two values that should have one type.
  void suggestReal(DiagnosticBuilder &Report, const Expr &Left,
                   const Expr &Right);

  // CheckBuiltins.cpp.
  /// The first operand has been checked.
  TypeRef checkOperator(Expr &E);
  TypeRef checkBuiltin(Expr &E, const FunctionInfo &F);
  /// Holds the checked \p Operand to the signature's \p Letter.
  bool checkLetter(const Expr &Operand, char Letter, llvm::StringRef Spelling);
  TypeRef checkAlike(const Expr &E, llvm::StringRef Spelling);
  /// The type that a signature's \p Letter means, if it means just one.
  std::optional<TypeRef> typeOfLetter(char Letter);
  TypeRef resultOf(const PrimitiveInfo &Info, TypeRef Shared);
  /// The letters of the arguments that \p E's leading string calls for.
  std::optional<std::string> lettersAfterString(const Expr &E, Primitive Id);
  bool requireString(const Expr &E, Symbol Callee);

  // NameErrors.cpp.
  /// What \p Name means; NoId after reporting that it means nothing.
  uint32_t lookUp(Space Kind, Symbol Name, SourceLoc Loc);
  void define(Space Kind, Binder Name, llvm::StringRef What = "");
  void reportRedefinition(llvm::StringRef What, Binder Name, SourceLoc Earlier);
  /// False if the same name has been in error here before.
  bool isFirstError(Space Kind, Symbol Name);
  void reportUnknown(Space Kind, Symbol Name, SourceLoc Loc);
  void reportControlAsValue(const FunctionInfo &F, SourceLoc Loc);
  bool reportWrongSpace(Space Kind, Symbol Name, SourceLoc Loc);
  /// A type variable whose name is nearly that of a type.
  struct LowerCaseType {
    TypeRef Variable;
    const syntax::TypeExpr *Written;
    std::string Meant;
    bool IsReported;
  };
  void noteLowerCaseType(const syntax::TypeExpr &Type, TypeRef Variable);
  void warnOf(const LowerCaseType &Type);
  void excuseLowerCaseTypes();
  /// The same wrong count again points to one mistake, in the definition.
  bool isFirstWrongCount(Symbol Name, size_t Given);
  bool reportHiddenVariable(Symbol Name, SourceLoc Loc);
  bool reportHiddenLabel(Symbol Name, SourceLoc Loc);
  SourceRange rangeOf(Symbol Name, SourceLoc Loc) const;
  /// `Cons(_, _)`.
  std::string patternOf(const VariantInfo &Variant) const;

  Program &P;
  TypeGraph &Types;
  DiagnosticEngine &Diags;
  Scopes Names;

  /// The function and the data type being checked, or NoId.
  uint32_t CurrentFunction = NoId, CurrentData = NoId;
  /// Of the current function.
  std::deque<LabelInfo> Labels;
  unsigned EntryDepth = 0;
  std::vector<OpenStep> Steps;
  Enclosure RunsOutOf = Enclosure::Function;
  /// The innermost `loop`, and the first variable that belongs to it.
  Symbol CurrentLoop = syntax::Wildcard;
  uint32_t FirstOfLoop = 0;
  /// False after what cannot run on, such as `fail`.
  bool IsReachable = true;
  const Expr *CheckedEarly = nullptr;
  std::vector<Postponed> Waiting;

  /// Pairs of variables, of which the second is used if the first is.
  std::vector<std::pair<uint32_t, uint32_t>> UsedWith;
  size_t NumCarried = 0;
  /// How deeply each computed constructor nests, by its fields.
  llvm::DenseMap<const Expr *, unsigned> ConstantDepths;

  /// The variant of each control operation's branches, by name.
  llvm::DenseMap<std::pair<uint32_t, Symbol>, uint32_t> BranchNamed;
  /// The values of each `case` that has only `_`, whose type is known late.
  std::vector<const Expr *> BlindCases;
  std::vector<Binder> UnusedEntries;
  /// It is read for the first unknown name.
  std::optional<std::vector<LibraryModule>> Library;
  /// Unknown names that have been reported, by space and by place.
  llvm::DenseSet<std::tuple<unsigned, Symbol, uint32_t>> Reported;
  llvm::DenseSet<std::pair<Symbol, size_t>> WrongCounts;
  std::vector<LowerCaseType> LowerCaseTypes;
};

} // namespace floey::sema

#endif
