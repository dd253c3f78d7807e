// Statements, and the expressions that branch.

#include "Translator.h"

using namespace clang;
using llvm::function_ref;

namespace floey::cimport {

void Translator::statement(const Stmt *S) {
  if (!S)
    return;
  if (const auto *E = dyn_cast<Expr>(S))
    return discard(E);
  auto Here = at(S->getBeginLoc());
  switch (S->getStmtClass()) {
  case Stmt::NullStmtClass:
  case Stmt::CompoundStmtClass:
  case Stmt::AttributedStmtClass:
    for (const Stmt *Inner : S->children())
      statement(Inner);
    return;
  case Stmt::DeclStmtClass:
    for (const Decl *D : cast<DeclStmt>(S)->decls())
      declare(D);
    return;
  case Stmt::IfStmtClass:
    return ifStatement(cast<IfStmt>(S));
  case Stmt::ForStmtClass:
    return forStatement(cast<ForStmt>(S));
  case Stmt::WhileStmtClass: {
    const auto *While = cast<WhileStmt>(S);
    statement(While->getConditionVariableDeclStmt());
    return whileLoop("while", While->getCond(), While->getBody(), nullptr);
  }
  case Stmt::DoStmtClass:
    return doLoop(cast<DoStmt>(S));
  case Stmt::SwitchStmtClass:
    return switchStatement(cast<SwitchStmt>(S));
  case Stmt::CaseStmtClass:
  case Stmt::DefaultStmtClass:
    B.enter(Labels.lookup(S));
    return statement(cast<SwitchCase>(S)->getSubStmt());
  case Stmt::LabelStmtClass: {
    const auto *Labelled = cast<LabelStmt>(S);
    // The arguments of printf are translated once for each of its formats.
    if (!PlacedLabels.insert(Labelled->getDecl()).second)
      return B.refuse("a label in an argument of printf is not supported");
    B.enter(labelFor(Labelled->getDecl()));
    return statement(Labelled->getSubStmt());
  }
  case Stmt::GotoStmtClass:
    return B.jump(labelFor(cast<GotoStmt>(S)->getLabel()));
  case Stmt::BreakStmtClass:
  case Stmt::ContinueStmtClass:
    return breakOrContinue(S);
  case Stmt::ReturnStmtClass:
    return returnFrom(cast<ReturnStmt>(S)->getRetValue());
  case Stmt::IndirectGotoStmtClass:
    return B.refuse("computed goto is not supported");
  case Stmt::GCCAsmStmtClass:
  case Stmt::MSAsmStmtClass:
    return B.refuse("inline assembly is not supported");
  default:
    return B.refuse(Twine("this kind of statement (") + S->getStmtClassName() +
                    ") is not supported");
  }
}

void Translator::breakOrContinue(const Stmt *S) {
  BlockId Target = isa<BreakStmt>(S) ? BreakTarget : ContinueTarget;
  // With a label, it has more than one token.
  if (S->getBeginLoc() != S->getEndLoc())
    return B.refuse("break and continue with a label are not supported");
  if (Target == NoId)
    return B.refuse("break and continue in the head of a loop are not "
                    "supported");
  B.jump(Target);
}

BlockId Translator::labelFor(const LabelDecl *Label) {
  auto [Entry, IsNew] = Labels.try_emplace(Label);
  if (IsNew)
    Entry->second = B.label(Label->getName());
  return Entry->second;
}

void Translator::ifElse(const Expr *Condition, function_ref<void()> Then,
                        function_ref<void()> Else) {
  BlockId IfTrue = B.label("if_true"), IfFalse = B.label("if_false"),
          Join = B.label("join");
  condition(Condition, IfTrue, IfFalse);
  B.enter(IfTrue);
  Then();
  B.jump(Join);
  B.enter(IfFalse);
  Else();
  B.enter(Join);
}

void Translator::ifStatement(const IfStmt *S) {
  statement(S->getInit());
  statement(S->getConditionVariableDeclStmt());
  ifElse(
      S->getCond(), [&] { statement(S->getThen()); },
      [&] { statement(S->getElse()); });
}

/// The variable that \p Step changes first, or "".
static StringRef steppedVariable(const Stmt *Step) {
  for (; Step && !Step->children().empty(); Step = *Step->child_begin()) {
  }
  const auto *Named = dyn_cast_or_null<DeclRefExpr>(Step);
  return Named ? Named->getDecl()->getName() : "";
}

void Translator::forStatement(const ForStmt *S) {
  statement(S->getInit());
  StringRef Counter = steppedVariable(S->getInc());
  whileLoop(Counter.empty() ? "for" : "for_" + Counter.str(), S->getCond(),
            S->getBody(), S->getInc());
}

void Translator::loopBody(const Stmt *Body, BlockId Break, BlockId Continue) {
  BreakTarget = Break;
  ContinueTarget = Continue;
  statement(Body);
  BreakTarget = ContinueTarget = NoId;
  B.enter(Continue);
}

void Translator::whileLoop(const Twine &Name, const Expr *Condition,
                           const Stmt *Body, const Expr *Step) {
  llvm::SaveAndRestore<BlockId> OuterBreak(BreakTarget, NoId),
      OuterContinue(ContinueTarget, NoId);
  BlockId Header = B.label(Name), Done = B.label("done");
  B.enter(Header);
  if (Condition) {
    BlockId Start = B.label("body");
    condition(Condition, Start, Done);
    B.enter(Start);
  }
  loopBody(Body, Done, B.label("next"));
  statement(Step);
  B.jump(Header);
  B.enter(Done);
}

void Translator::doLoop(const DoStmt *S) {
  llvm::SaveAndRestore OuterBreak(BreakTarget), OuterContinue(ContinueTarget);
  BlockId Header = B.label("do"), Done = B.label("done");
  B.enter(Header);
  loopBody(S->getBody(), Done, B.label("next"));
  condition(S->getCond(), Header, Done);
  B.enter(Done);
}

void Translator::switchStatement(const SwitchStmt *S) {
  statement(S->getInit());
  statement(S->getConditionVariableDeclStmt());
  const CType &Type = typeOf(S->getCond());
  Atom Subject = number(S->getCond());
  auto Bound = [&](const Expr *E) {
    return Numbers.narrow(fold(E).value_or(B.integer(0)), Type);
  };

  BlockId Done = B.label("end_switch"), Default = Done;
  SmallVector<Builder::Choice> Choices;
  for (const SwitchCase *C = S->getSwitchCaseList(); C;
       C = C->getNextSwitchCase()) {
    const auto *Case = dyn_cast<CaseStmt>(C);
    if (!Case) {
      Labels[C] = Default = B.label("default");
      continue;
    }
    Atom First = Bound(Case->getLHS());
    BlockId Label = Labels[C] = B.label("case_" + Twine(*B.constant(First)));
    if (!Case->getRHS()) {
      Choices.emplace_back(*B.constant(First), Label);
      continue;
    }
    Atom Last = Bound(Case->getRHS());
    B.ifElse(
        Numbers.apply(Primitive::GreaterEqual, Type, {Subject, First}), [&] {
          B.ifElse(Numbers.apply(Primitive::LessEqual, Type, {Subject, Last}),
                   [&] { B.jump(Label); });
        });
  }
  std::reverse(Choices.begin(), Choices.end());
  B.select(Subject, Choices, Default);

  llvm::SaveAndRestore OuterBreak(BreakTarget, Done);
  statement(S->getBody());
  B.enter(Done);
}

static Primitive comparison(BinaryOperatorKind Op) {
  switch (Op) {
  case BO_LT:
    return Primitive::Less;
  case BO_GT:
    return Primitive::Greater;
  case BO_LE:
    return Primitive::LessEqual;
  case BO_GE:
    return Primitive::GreaterEqual;
  case BO_EQ:
    return Primitive::Equal;
  default:
    return Primitive::NotEqual;
  }
}

Atom Translator::test(const Expr *E) {
  const auto *Binary = dyn_cast<BinaryOperator>(E);
  if (!Binary || !Binary->isComparisonOp()) {
    const CType &Type = typeOf(E);
    Scalar Tested = value(E)[0];
    return Type.Is == CType::Pointer
               ? Places.compare(Primitive::NotEqual, Tested,
                                P.Mem.nullPointer())
               : Numbers.isTrue(Tested.Number, Type);
  }
  auto Here = at(Binary->getOperatorLoc());
  Primitive Op = comparison(Binary->getOpcode());
  const CType &Type = typeOf(Binary->getLHS());
  Scalar Left = value(Binary->getLHS())[0];
  Scalar Right =
      convert(value(Binary->getRHS()), typeOf(Binary->getRHS()), Type)[0];
  return Type.Is == CType::Pointer
             ? Places.compare(Op, Left, Right)
             : Numbers.apply(Op, Type, {Left.Number, Right.Number});
}

void Translator::condition(const Expr *E, BlockId IfTrue, BlockId IfFalse) {
  E = E->IgnoreParens();
  if (const auto *Unary = dyn_cast<UnaryOperator>(E);
      Unary && Unary->getOpcode() == UO_LNot)
    return condition(Unary->getSubExpr(), IfFalse, IfTrue);
  const auto *Binary = dyn_cast<BinaryOperator>(E);
  if (!Binary || !Binary->isLogicalOp())
    return B.branch(test(E), IfTrue, IfFalse);
  bool IsAnd = Binary->getOpcode() == BO_LAnd;
  BlockId Right = B.label(IsAnd ? "and" : "or");
  condition(Binary->getLHS(), IsAnd ? Right : IfTrue, IsAnd ? IfFalse : Right);
  B.enter(Right);
  condition(Binary->getRHS(), IfTrue, IfFalse);
}

Value Translator::logical(const Expr *E) {
  VarId Result = B.variable("", IntType);
  ifElse(
      E, [&] { B.write(Result, B.integer(1)); },
      [&] { B.write(Result, B.integer(0)); });
  return {{B.read(Result)}};
}

Value Translator::conditional(const AbstractConditionalOperator *E) {
  if (const auto *Short = dyn_cast<BinaryConditionalOperator>(E)) {
    Value Common = value(Short->getCommon());
    SharedValues[Short->getOpaqueValue()] = std::move(Common);
  }
  const CType &Type = typeOf(E);
  if (bool IsTrue = false;
      Places.IsStaticInitializer &&
      E->getCond()->EvaluateAsBooleanCondition(IsTrue, Unit))
    return value(IsTrue ? E->getTrueExpr() : E->getFalseExpr());
  Place Result = Places.variables("", Type, Self.Holders[E]);
  auto Choose = [&](const Expr *Chosen) {
    Places.store(Result, convert(value(Chosen), typeOf(Chosen), Type));
  };
  ifElse(
      E->getCond(), [&] { Choose(E->getTrueExpr()); },
      [&] { Choose(E->getFalseExpr()); });
  return Places.load(Result);
}

} // namespace floey::cimport
