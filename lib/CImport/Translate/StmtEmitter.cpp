#include "Translate/StmtEmitter.h"

#include "Translate/FunctionTranslator.h"

using namespace clang;

namespace floey::cimport {

void StmtEmitter::emitStatement(const Stmt *S) {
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
    return Fn.Decls.declare(cast<DeclStmt>(S));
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
    B.enter(labelFor(Labelled->getDecl()));
    return statement(Labelled->getSubStmt());
  }
  case Stmt::GotoStmtClass:
    return B.jump(labelFor(cast<GotoStmt>(S)->getLabel()));
  case Stmt::BreakStmtClass:
  case Stmt::ContinueStmtClass:
    return breakOrContinue(S);
  case Stmt::ReturnStmtClass:
    return Fn.Convention.returnFrom(cast<ReturnStmt>(S)->getRetValue());
  case Stmt::IndirectGotoStmtClass:
    return computedGoto(cast<IndirectGotoStmt>(S));
  case Stmt::GCCAsmStmtClass:
  case Stmt::MSAsmStmtClass:
    return assembly(cast<AsmStmt>(S));
  default:
    return B.refuse(Twine("this kind of statement (") + S->getStmtClassName() +
                    ") is not supported");
  }
}

Value StmtEmitter::statementValue(const StmtExpr *E) {
  const CompoundStmt *Body = E->getSubStmt();
  if (E->getType()->isVoidType()) {
    statement(Body);
    return {};
  }
  const auto *Last = dyn_cast<Expr>(Body->body_back());
  if (!Last)
    return Fn.Exprs.refuseExpression(E);
  for (const Stmt *S : llvm::drop_end(Body->body()))
    statement(S);
  return value(Last);
}

void StmtEmitter::breakOrContinue(const Stmt *S) {
  BlockId Target = isa<BreakStmt>(S) ? BreakTarget : ContinueTarget;
  // With a label, it has more than one token.
  if (S->getBeginLoc() != S->getEndLoc())
    return B.refuse("break and continue with a label are not supported");
  if (Target == NoId)
    return B.refuse("break and continue in the head of a loop are not "
                    "supported");
  B.jump(Target);
}

BlockId StmtEmitter::labelFor(const LabelDecl *Label) {
  auto [Entry, IsNew] = Labels.try_emplace(Label);
  if (IsNew)
    Entry->second = B.label(Label->getName());
  return Entry->second;
}

/// Without instructions, it only keeps a C compiler from optimizing.
void StmtEmitter::assembly(const AsmStmt *S) {
  bool DoesNothing = StringRef(S->generateAsmString(Unit)).trim().empty();
  for (unsigned I = 0; I != S->getNumOutputs(); ++I)
    DoesNothing &= S->isOutputPlusConstraint(I);
  if (!DoesNothing)
    return B.refuse("inline assembly is not supported");
  for (const Stmt *Operand : S->children())
    statement(Operand);
}

void StmtEmitter::computedGoto(const IndirectGotoStmt *S) {
  const Atom Number = Ptrs.toAddress(value(S->getTarget())[0]);
  if (Dispatch == NoId) {
    Dispatch = B.label("computed_goto");
    JumpTarget = B.variable("target", IntType);
  }
  B.write(JumpTarget, Number);
  B.jump(Dispatch);
}

void StmtEmitter::finish() {
  if (Dispatch == NoId)
    return;
  B.resume(Dispatch);
  SmallVector<Builder::Choice> Choices;
  for (const LabelDecl *Label : P.Surveyed.of(*Self.Definition).JumpTargets)
    Choices.emplace_back(*B.constant(Fn.FunctionPointers.label(*Label).Tag),
                         labelFor(Label));
  const BlockId Other = B.label("");
  B.select(B.read(JumpTarget), Choices, Other);
  B.enter(Other);
  B.stop(Primitive::Fail,
         P.M->getString("a computed goto in this function led to no label"));
}

void StmtEmitter::ifStatement(const IfStmt *S) {
  statement(S->getInit());
  statement(S->getConditionVariableDeclStmt());
  Fn.Conditions.ifElse(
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

void StmtEmitter::forStatement(const ForStmt *S) {
  statement(S->getInit());
  StringRef Counter = steppedVariable(S->getInc());
  whileLoop(Counter.empty() ? "for" : "for_" + Counter.str(), S->getCond(),
            S->getBody(), S->getInc());
}

void StmtEmitter::loopBody(const Stmt *Body, BlockId Break, BlockId Continue) {
  BreakTarget = Break;
  ContinueTarget = Continue;
  statement(Body);
  BreakTarget = ContinueTarget = NoId;
  B.enter(Continue);
}

void StmtEmitter::whileLoop(const Twine &Name, const Expr *Condition,
                            const Stmt *Body, const Expr *Step) {
  llvm::SaveAndRestore<BlockId> OuterBreak(BreakTarget, NoId),
      OuterContinue(ContinueTarget, NoId);
  llvm::SaveAndRestore InLoop(IsInLoop, true);
  BlockId Header = B.label(Name), Done = B.label("done");
  B.enter(Header);
  if (Condition) {
    BlockId Start = B.label("body");
    Fn.Conditions.condition(Condition, Start, Done);
    B.enter(Start);
  }
  loopBody(Body, Done, B.label("next"));
  statement(Step);
  B.jump(Header);
  B.enter(Done);
}

void StmtEmitter::doLoop(const DoStmt *S) {
  llvm::SaveAndRestore OuterBreak(BreakTarget), OuterContinue(ContinueTarget);
  llvm::SaveAndRestore InLoop(IsInLoop, true);
  BlockId Header = B.label("do"), Done = B.label("done");
  B.enter(Header);
  loopBody(S->getBody(), Done, B.label("next"));
  Fn.Conditions.condition(S->getCond(), Header, Done);
  B.enter(Done);
}

void StmtEmitter::switchStatement(const SwitchStmt *S) {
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

} // namespace floey::cimport
