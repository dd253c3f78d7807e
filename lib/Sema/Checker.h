// Resolves names and infers types, in one pass over each body in text order.
// Shared by the Check*.cpp files.

#ifndef FLOEY_LIB_SEMA_CHECKER_H
#define FLOEY_LIB_SEMA_CHECKER_H

#include "Scopes.h"
#include "floey/Basic/DiagnosticKinds.h"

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
    Ids Data, Arrays, Functions;
  };

  struct LabelInfo {
    /// Null for a branch of a `def`.
    const syntax::Label *Def = nullptr;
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

  /// What is known of a set of arms.
  struct Choice {
    syntax::Control &Node;
    /// The type of a `case`'s value.
    TypeRef Tested = ErrorType;
    /// The variants to cover: none for Int and Char.
    uint32_t FirstVariant = 0, NumVariants = 0;
    /// What the variants' type variables stand for.
    TypeSpan From, To;
    bool IsResolved = false, IsFaulty = false;
    /// The arm that covers each value. Pairing leaves no Int reserved as a key.
    llvm::SmallDenseMap<std::pair<int64_t, unsigned>, const syntax::Arm *, 4>
        Covered{0};
  };

  /// Says which value a type error is about.
  struct Role {
    llvm::StringRef What;
    Symbol Of = syntax::Wildcard;
  };

  // CheckProgram.cpp.
  void declareBuiltins();
  void declareBuiltinFunction(const PrimitiveInfo &Info, llvm::StringRef Name);
  void checkMain();
  void checkCSignature(const FunctionInfo &F);
  bool haveOneSignature(const FunctionInfo &A, const FunctionInfo &B) const;
  void linkCFunctions();
  void finish();
  void warnOfUnused();

  // CheckDefinitions.cpp.
  Block declareBlock(const syntax::Definitions &Defs);
  bool restatesBuiltin(const syntax::DataDef &Def) const;
  void declareData(const syntax::DataDef &Def);
  void resolveBlock(const Block &B);
  void resolveData(uint32_t Index);
  void resolveSignature(uint32_t Index);
  void declareTypeVariables(const syntax::TypeExpr &Type);
  TypeRef resolveType(const syntax::TypeExpr &Type);
  uint32_t addVariant(Binder Name, uint32_t Owner);
  void addBranch(Binder Name, uint32_t Owner);
  void checkBlock(const Block &B);
  void checkFunction(uint32_t Index);
  /// Binds what a mistake was meant to, so that its uses are not errors too.
  void bindAfterError(Binder Name);
  void addVariable(Binder &Name, TypeRef Type, VariableKind Kind);
  void addParameters(syntax::List<syntax::Parameter> Params, VariableKind Kind);

  // CheckArrays.cpp.
  void checkArray(ArrayInfo &Array);
  std::optional<uint64_t> checkDimensions(const ArrayInfo &Array);
  bool isArithmetic(const Expr &E) const;
  void checkElement(Expr &E, const ArrayInfo &Array);

  // CheckControl.cpp.
  void checkBody(syntax::Body &Code);
  void checkLabel(syntax::Label &Def);
  void checkEntryCycles(Ids Entries);
  void reportCycle(llvm::ArrayRef<std::pair<uint32_t, uint32_t>> Path);
  void checkControl(syntax::Control &Node);
  void checkExit(syntax::Control &Node);
  void checkReturn(syntax::Control &Node);
  void checkLoop(syntax::Control &Node);

  // CheckArms.cpp.
  void checkCase(syntax::Control &Node);
  void checkInvoke(syntax::Control &Node);
  void checkArms(Choice &C);
  /// Gives the variant whose fields the arm binds, if any.
  const VariantInfo *checkPattern(Choice &C, syntax::Arm &A);
  const VariantInfo *matchConstructor(Choice &C, syntax::Arm &A);
  const VariantInfo *matchBranch(Choice &C, syntax::Arm &A);
  bool matchType(Choice &C, const syntax::Arm &A, TypeRef Type);
  void bindFields(Choice &C, syntax::Arm &A, const VariantInfo *Variant);
  void checkCoverage(Choice &C);
  bool checkBranchable(const Expr &Tested);

  // CheckExpressions.cpp.
  TypeRef check(Expr &E);
  TypeRef infer(Expr &E);
  TypeRef checkVariable(Expr &E);
  TypeRef checkCall(Expr &E);
  /// Checks the arguments of \p E, and gives the callee's type arguments.
  TypeSpan checkArguments(Expr &E, uint32_t Function);
  TypeRef checkConstruct(Expr &E);
  TypeRef checkAccess(Expr &E);
  TypeRef checkOperators(Expr &E);
  /// Checks \p Values for their own errors alone.
  TypeRef checkLoosely(syntax::List<Expr> Values);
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

  // CheckBuiltins.cpp.
  /// The first operand has been checked.
  TypeRef checkOperator(Expr &E);
  TypeRef checkBuiltin(Expr &E, const FunctionInfo &F);
  /// Holds the checked \p Operand to the signature's \p Letter.
  bool checkLetter(const Expr &Operand, char Letter, llvm::StringRef Spelling);
  TypeRef checkAlike(const Expr &E, llvm::StringRef Spelling);
  TypeRef resultOf(const PrimitiveInfo &Info, TypeRef Shared);
  /// The letters of the arguments that \p E's leading string calls for.
  std::optional<std::string> lettersAfterString(const Expr &E, Primitive Id);
  bool requireString(const Expr &E, Symbol Callee);

  // NameErrors.cpp.
  /// What \p Name means; NoId after reporting that it means nothing.
  uint32_t lookUp(Space Kind, Symbol Name, SourceLoc Loc);
  void define(Space Kind, Binder Name, llvm::StringRef What = "");
  void reportUnknown(Space Kind, Symbol Name, SourceLoc Loc);
  void reportControlAsValue(const FunctionInfo &F, SourceLoc Loc);
  bool reportWrongSpace(Space Kind, Symbol Name, SourceLoc Loc);
  bool reportMissingImport(Space Kind, Symbol Name, SourceLoc Loc);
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
  /// `'List Int'` without the quotes; cut short if it is very large.
  std::string typeName(TypeRef Type);
  void printType(TypeRef Type, bool IsArgument, std::string &Text);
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

  /// The variant of each control operation's branches, by name.
  llvm::DenseMap<std::pair<uint32_t, Symbol>, uint32_t> BranchNamed;
  /// The values of each `case` that has only `_`, whose type is known late.
  std::vector<const Expr *> BlindCases;
  std::vector<Binder> UnusedEntries;
  /// Unknown names that have been reported, by space and by place.
  llvm::DenseSet<std::tuple<unsigned, Symbol, uint32_t>> Reported;
  llvm::DenseSet<std::pair<Symbol, size_t>> WrongCounts;
  std::vector<LowerCaseType> LowerCaseTypes;
};

} // namespace floey::sema

#endif
