// The recursive-descent parser's state, shared by the Parse*.cpp files.
//
// A mistake whose meaning is plain is reported and read as what was meant. Any
// other error *fails*: the parser jumps to the End token, so that every rule
// returns at once and in silence, until a statement, an arm or a top-level
// definition finds a place to resume.

#ifndef FLOEY_LIB_SYNTAX_PARSERIMPL_H
#define FLOEY_LIB_SYNTAX_PARSERIMPL_H

#include "floey/Basic/DiagnosticKinds.h"
#include "floey/Syntax/Parser.h"

namespace floey::syntax {

class Parser {
public:
  Parser(const TokenList &Input, Forest &Trees, DiagnosticEngine &Diags,
         std::vector<Role> *Roles);

  File parseFile();

private:
  struct DefinitionLists {
    std::vector<DataDef> Data;
    std::vector<ConstDef> Constants;
    std::vector<ArrayDef> Arrays;
    std::vector<FunctionDef> Functions;
  };

  /// Counts one level of nesting for as long as it lives.
  class Level {
  public:
    explicit Level(Parser &P);
    Level(const Level &) = delete;
    Level &operator=(const Level &) = delete;
    ~Level() { --P.Depth; }

  private:
    Parser &P;
  };

  // Tokens: Parser.cpp.
  const Token &peek(ptrdiff_t Ahead = 1) const {
    return Next[std::min(Ahead, Last - Next)];
  }
  bool at(Tok Kind) const { return Next->Kind == Kind; }
  bool atWord(llvm::StringRef Word) const {
    return at(Tok::Lower) && Trees.Names[Next->Value] == Word;
  }
  const Token &take() { return Next == Last ? *Next : *Next++; }
  bool accept(Tok Kind);
  /// Gives the token \p Ahead of the next one its role.
  void mark(Role Part, ptrdiff_t Ahead = 0) {
    if (Roles)
      (*Roles)[Next + Ahead - First] = Part;
  }
  /// Where the token before the next one ends.
  SourceLoc endOfPrevious() const;
  llvm::StringRef textOf(const Token &T) const;
  void expect(Tok Kind, llvm::StringRef After);
  /// The bracket on this line that closes the open group, if the file has too
  /// many of its kind.
  const Token *findExtraClosing() const;
  void reportExtraClosing(const Token &Closing);
  void expectClosing(const Token &Opening);
  /// \p Kind is Lower or Upper, and \p What is such as `a variable`.
  Binder expectName(Tok Kind, llvm::StringRef What);
  template <typename T> List<T> keep(llvm::ArrayRef<T> Items) {
    return {Trees.Arena, Items};
  }
  template <typename T> T *box(const T &Node) {
    return new (Trees.Arena.Allocate<T>()) T(Node);
  }
  /// Calls \p ParseItem for each item between the next token and its partner.
  void parseCommaList(llvm::function_ref<void()> ParseItem);

  // Errors and recovery: Parser.cpp.
  /// Reports, unless the error is likely to come of an earlier one.
  template <typename... Parts>
  bool error(SourceLoc Loc, Diag Kind, const Parts &...Arguments) {
    if (!claimError())
      return false;
    (void)(Diags.report(Loc, Kind) << ... << Arguments);
    return true;
  }
  template <typename... Parts>
  void fail(SourceLoc Loc, Diag Kind, const Parts &...Arguments) {
    if (!followsErrorOnLine())
      error(Loc, Kind, Arguments...);
    abandon();
  }
  bool claimError();
  /// Whether an earlier mistake on this line may have been read wrongly.
  bool followsErrorOnLine() const;
  void abandon();
  void failExpected(const llvm::Twine &What);
  bool canResume() const;
  void resumeAt(const Token *Place);
  bool resumeAfterStatement(const Token *Start);
  void resumeAfterArm(const Token *Start);
  void resumeAtDefinition(const Token *Start);
  /// The token that closes the group which \p Opening opens, or End.
  const Token *partnerOf(const Token *Opening) const;
  Tok kindAfterGroup(const Token *Opening) const;

  // ParseDefinitions.cpp.
  void parseHeader(File &Result);
  bool atMainHeader() const;
  void parseTopLevel(File &Result, DefinitionLists &Lists);
  void parseDefinition(DefinitionLists &Into, bool IsTopLevel);
  DataDef parseData();
  Variant parseVariant(Tok NameKind, llvm::StringRef What);
  bool atNamedFields() const;
  ConstDef parseConst();
  ArrayDef parseArray();
  /// \p CName gets the name that an export gives itself in C, if it does.
  FunctionKind parseFunctionKind(bool IsTopLevel, std::optional<Symbol> &CName);
  void parseSignature(FunctionDef &F);
  void expectBodyOpener();
  void parseFunctionBody(FunctionDef &F);
  List<Parameter> parseParameters(llvm::StringRef What = "a parameter");
  Definitions keep(const DefinitionLists &Lists);

  // ParseTypes.cpp.
  /// \p IsOpenEnded says that a statement or `main:` may follow directly.
  TypeExpr parseType(bool IsOpenEnded = false);
  TypeExpr parseFunctionType();
  TypeExpr parseTypeAtom();
  /// Takes one pair of brackets, if there is one, for the type \p Array.
  bool acceptDimension(TypeExpr &Array, llvm::SmallVectorImpl<Expr> &Written);
  bool atTypeArgument(bool IsOpenEnded) const;

  // ParseControl.cpp.
  bool atBodyOpener() const;
  /// Whether a statement starts at the word \p Ahead tokens on.
  bool startsStatement(ptrdiff_t Ahead) const;
  bool atStore() const;
  bool atEndOfPath() const;
  /// \p After is what precedes the brace, for an error.
  void parseBraces(llvm::StringRef After, llvm::function_ref<void()> Inside);
  void parseBody(Body &Into);
  void parseEntry(Label &Into);
  void parseControl(Control &Into);
  /// Gives false once it has parsed the end of the run instead.
  bool parseStatement(Control &Into, std::vector<Statement> &Run);
  bool parseNamedStatement(Control &Into, std::vector<Statement> &Run);
  void parseAssignment(std::vector<Statement> &Run);
  void parseStore(const Expr &Element, std::vector<Statement> &Run);
  void expectArrow();
  void expectDot();
  void parseExit(Control &Into);
  void parseReturn(Control &Into);
  void parseLoop(Control &Into);

  // ParseSteps.cpp.
  bool startsLoopStep(ptrdiff_t Ahead) const;
  void parseStep(std::vector<Statement> &Run);
  void parseIf(std::vector<Clause> &Clauses);
  void parseForHeader(Step &Into);
  void parseBlock(Control &Into, llvm::StringRef After);
  /// Makes a step of the arms that end \p Node, if more follows them.
  bool continueAfterArms(Control &Node, std::vector<Statement> &Run);

  // ParseArms.cpp.
  bool atArms() const;
  void parseArms(Control &Into);
  bool acceptArmSeparator();
  bool atPattern() const;
  /// \p IsBranch says that a lower-case name is no variable.
  void parsePattern(Pattern &Into, bool IsBranch);
  void expectEndOfPattern();

  // ParseExpressions.cpp.
  Expr parseExpression(unsigned Loosest = 1, const Token *Minus = nullptr);
  Expr parseOperand(const Token *Minus);
  Expr parsePrimary();
  Expr parseNumber(const Token *Minus);
  Expr parseNamed();
  Expr parseConditional();
  Expr parseElements();
  /// \p Base with the indices that follow, if any do.
  Expr parseIndexing(const Expr &Base);
  Expr makeNamed(ExprKind Kind, Binder Name, llvm::ArrayRef<Expr> Args);
  Expr makeOperation(Tok Operator, SourceLoc Loc, llvm::ArrayRef<Expr> Args);
  /// A call of \p Name, with the arguments that follow, if any do.
  Expr parseApplication(ExprKind Kind, Binder Name);
  void parseIndices(llvm::SmallVectorImpl<Expr> &Into);

  // What people who know other languages write: ErrorRecovery.cpp.
  /// Takes a token that stands in the place of \p Right.
  bool acceptInPlaceOf(Tok Wrong, Tok Right, llvm::StringRef What);
  bool acceptIndexComma();
  /// Fails if the next token is an operator that Floey does not have.
  bool acceptSizeInType();
  /// Whether \p Dot is that of `a.length` or `p.x`.
  bool isMemberDot(const Token *Dot) const;
  void checkForMember(const Expr &Owner);
  bool failOperator();
  Tok correctOperator();
  const Token &takeOperator(Tok Meant);
  void failOperand();
  void checkJuxtaposition(const Token &Name);
  void checkEndOfPath(ControlKind Kind);
  bool failIfForeignWord(const Token &Word);
  bool failIfMisspelt(std::initializer_list<llvm::StringRef> Keywords);
  bool acceptBareJump();
  void checkForExtraClosing();
  void failStatement();
  void failTopLevel();

  Forest &Trees;
  DiagnosticEngine &Diags;
  std::vector<Role> *Roles;
  llvm::ArrayRef<uint64_t> Numbers;
  const Token *First, *Last, *Next;
  /// Where the parser stood when it failed; null if it has not.
  const Token *FailedAt = nullptr;
  const Token *LastErrorAt = nullptr;
  /// Counts the errors after which the tree is not what was meant.
  unsigned Damage = 0;
  unsigned Recoveries = 0;
  unsigned Depth = 0, MaxDepth;
  bool IsTooDeep = false;
  /// Whether the innermost bracket is that of arms, so that `|` ends a path.
  bool IsInArm = false;
  /// Whether an array's type may give its dimensions.
  bool IsInExportParameters = false;
  /// Whether every bracket has its partner, so that recovery can trust them.
  bool IsBalanced;
  /// Whether a failure may be that of a bracket without its partner, so that
  /// errors are echoes until the next definition in the first column.
  bool IsAdrift = false;
};

} // namespace floey::syntax

#endif
