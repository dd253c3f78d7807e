// Translates one instance of a function, or one static initializer.
//
// What cannot be translated is refused, an unknown value stands in for it, and
// the work goes on, so that one run finds everything. Where C leaves the order
// of evaluation open, the order is Clang's.

#ifndef FLOEY_LIB_CIMPORT_TRANSLATOR_H
#define FLOEY_LIB_CIMPORT_TRANSLATOR_H

#include "Model/Format.h"
#include "Program.h"

#include "clang/AST/ASTContext.h"
#include "clang/AST/Expr.h"
#include "clang/AST/Stmt.h"
#include "llvm/ADT/MapVector.h"
#include "llvm/ADT/StringSwitch.h"
#include "llvm/Support/SaveAndRestore.h"

namespace floey::cimport {

class Translator {
public:
  Translator(Program &P, Instance &Self, const clang::ASTContext &Unit)
      : P(P), Self(Self), Unit(Unit), B(*P.M, Self.Id), Numbers(B),
        Places(B, Numbers, P.Mem) {}

  std::vector<Refusal> translateFunction();
  std::vector<Refusal> translateStatic(const StaticDefinition &Definition);

private:
  using Expr = clang::Expr;
  using QualType = clang::QualType;

  const CType &typeOf(QualType Type) { return P.Types.element(Type, Unit); }
  const CType &typeOf(const Expr *E) { return typeOf(E->getType()); }
  /// Refusals point at \p Loc for as long as the result lives.
  [[nodiscard]] llvm::SaveAndRestore<uint64_t> at(clang::SourceLocation Loc) {
    return {B.Position, Loc.isValid() ? Loc.getRawEncoding() : B.Position};
  }

  // Functions.cpp: entering, leaving and calling functions.
  void receiveParameters();
  void checkExportable();
  void openFrame();
  ArrayId stackTop(const Object &Local);
  void returnFrom(const Expr *Result);
  Place resultBuffer(const clang::FunctionDecl &Definition);
  llvm::SmallVector<Atom, 4> pack(Holder &Facts, const CType &Type,
                                  const Value &V);
  Value unpack(Holder &Facts, const CType &Type,
               llvm::function_ref<Atom(const std::string &, TypeId)> Next);
  llvm::SmallVector<TypeId, 4> resultFields(Instance &Callee);
  TypeId resultType(Instance &Callee);
  Value call(const clang::CallExpr *E);
  Value callDefinition(const clang::FunctionDecl &Definition,
                       const clang::CallExpr *E);
  Value callWith(const clang::FunctionDecl &Definition,
                 llvm::ArrayRef<Value> Arguments);
  Value refuseCall(const clang::CallExpr *E, const llvm::Twine &Message);

  // CommandLine.cpp
  void receiveCommandLine();
  void findCommandLineUses(const clang::Stmt *S, llvm::StringRef Name);
  unsigned argumentRead(const clang::CallExpr *E);
  void addParameter(const clang::CallExpr *Reader, unsigned Index,
                    llvm::StringRef Name);

  // Statements.cpp
  void statement(const clang::Stmt *S);
  void ifStatement(const clang::IfStmt *S);
  void forStatement(const clang::ForStmt *S);
  void whileLoop(const llvm::Twine &Name, const Expr *Condition,
                 const clang::Stmt *Body, const Expr *Step);
  void doLoop(const clang::DoStmt *S);
  void loopBody(const clang::Stmt *Body, BlockId Break, BlockId Continue);
  void switchStatement(const clang::SwitchStmt *S);
  void breakOrContinue(const clang::Stmt *S);
  BlockId labelFor(const clang::LabelDecl *Label);

  // Expressions.cpp
  Value value(const Expr *E);
  Value supportedValue(const Expr *E);
  Atom number(const Expr *E) { return value(E)[0].Number; }
  /// These two are for the side effects.
  void evaluate(const Expr *E);
  void discard(const Expr *E);
  void refuseType(const Expr *E);
  Value refuseExpression(const Expr *E);
  std::optional<Atom> fold(const Expr *E);
  Value convert(const Value &V, const CType &From, const CType &To);
  Value castValue(const clang::CastExpr *E);
  Value unary(const clang::UnaryOperator *E);
  Value step(const clang::UnaryOperator *E);
  Value binary(const clang::BinaryOperator *E);
  Value assign(const clang::BinaryOperator *E);
  Value compoundAssign(const clang::CompoundAssignOperator *E);
  Scalar advance(const Scalar &Pointer, QualType Type, Atom Steps);
  Scalar pointerArithmetic(clang::BinaryOperatorKind Op, const Scalar &Left,
                           QualType Type, const Scalar &Right);
  QualType pointee(QualType Pointer);
  Value sizeOf(const clang::UnaryExprOrTypeTraitExpr *E);
  Value statementValue(const clang::StmtExpr *E);

  // Statements.cpp too: expressions that branch.
  void condition(const Expr *E, BlockId IfTrue, BlockId IfFalse);
  void ifElse(const Expr *Condition, llvm::function_ref<void()> Then,
              llvm::function_ref<void()> Else);
  /// A Bool.
  Atom test(const Expr *E);
  Value logical(const Expr *E);
  Value conditional(const clang::AbstractConditionalOperator *E);

  // Variables.cpp: lvalues, declarations and initializers.
  Place place(const Expr *E);
  Place supportedPlace(const Expr *E);
  Place subscript(const clang::ArraySubscriptExpr *E);
  Place member(const clang::MemberExpr *E);
  Place variable(const clang::VarDecl *Var);
  Place compoundLiteral(const clang::CompoundLiteralExpr *E);
  Place automatic(const void *Key, const std::string &Name, QualType Type);
  Place staticPlace(const StaticDefinition &Definition);
  Place nowhere(const CType &Type) {
    return Place::at(Places.unknownPointer(), Type);
  }
  Value read(const Expr *E);
  void declare(const clang::Decl *D);
  void declareVariable(const clang::VarDecl *Var);
  void computeArraySizes(QualType Type);
  /// How many innermost elements \p Type has.
  Atom elementCount(QualType Type);
  void initialize(const Place &To, QualType Type, const Expr *Init,
                  bool IsZeroed = false);
  void initializeArray(const Place &To, QualType Type, const Expr *Init,
                       bool IsZeroed);
  void initializeStruct(const Place &To, const clang::InitListExpr *List,
                        bool IsZeroed);
  void zero(const Place &To, QualType Type);

  // Library.cpp: the functions of the C library that become built-ins.
  std::optional<Value> callLibrary(llvm::StringRef Name,
                                   const clang::CallExpr *E);
  std::optional<Value> callMath(llvm::StringRef Name, const clang::CallExpr *E);
  std::optional<Atom> callOutput(llvm::StringRef Name,
                                 const clang::CallExpr *E);
  Scalar argument(const clang::CallExpr *E, unsigned Index, QualType Type);
  Value result(const clang::CallExpr *E, const Scalar &S, QualType Type);
  Scalar streamPointer(Stream Which);
  Atom readByte(const Scalar &From);

  /// An argument of printf, evaluated.
  struct Printed {
    /// Set for a string literal, which then has no Operand.
    std::optional<std::string> Literal;
    Scalar Operand;
    const CType *Type = nullptr;
  };
  Printed printed(const Expr *E, bool AsText);
  Atom printFormat(const Scalar &To, const Expr *Format,
                   llvm::ArrayRef<const Expr *> Arguments);
  /// Gives the number of bytes.
  Atom print(const Scalar &To, llvm::ArrayRef<Directive> Directives,
             llvm::ArrayRef<Printed> Arguments);
  Atom print(const Scalar &To, llvm::StringRef Format,
             llvm::ArrayRef<Printed> Arguments);
  Atom printTo(RegionId To, llvm::ArrayRef<Directive> Directives,
               llvm::ArrayRef<Printed> Arguments);
  Atom printOperand(const Directive &D, const Printed &Argument);
  Atom printArray(RegionId To, const Directive &D, llvm::ArrayRef<Atom> Sizes,
                  const Scalar &Text);

  Program &P;
  Instance &Self;
  const clang::ASTContext &Unit;
  Builder B;
  Arithmetic Numbers;
  Access Places;

  llvm::DenseMap<const void *, Place> Locals;
  /// Where this call's stretch of each object in Storage::Stack starts.
  llvm::MapVector<const Object *, Atom> FrameBases;
  /// The dimensions of variable-length arrays, by their expressions.
  llvm::DenseMap<const Expr *, VarId> ArraySizes;
  llvm::DenseMap<const clang::OpaqueValueExpr *, Value> SharedValues;
  /// By LabelDecl or SwitchCase.
  llvm::DenseMap<const void *, BlockId> Labels;
  llvm::DenseSet<const clang::LabelDecl *> PlacedLabels;
  BlockId BreakTarget = NoId, ContinueTarget = NoId;

  struct CommandLine {
    struct Parameter {
      std::string Name;
      std::optional<TypeId> Type;
      Atom Given;
    };
    /// For argv[1] and on.
    std::vector<Parameter> Parameters;
    /// The calls that read one, such as atoi(argv[1]).
    llvm::DenseMap<const clang::CallExpr *, unsigned> Readers;
    /// Set unless the program changes argc or takes its address.
    const clang::VarDecl *ConstantCount = nullptr;
  } Arguments;
};

} // namespace floey::cimport

#endif
