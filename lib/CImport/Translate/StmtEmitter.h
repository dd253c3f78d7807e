// Statements, and their labels.

#ifndef FLOEY_LIB_CIMPORT_TRANSLATE_STMTEMITTER_H
#define FLOEY_LIB_CIMPORT_TRANSLATE_STMTEMITTER_H

#include "Translate/Emitter.h"

namespace floey::cimport {

class StmtEmitter : public Emitter {
public:
  using Emitter::Emitter;

  void emitStatement(const clang::Stmt *S);
  Value statementValue(const clang::StmtExpr *E);
  /// Follows the whole body.
  void finish();
  bool isInLoop() const { return IsInLoop; }

private:
  void ifStatement(const clang::IfStmt *S);
  void forStatement(const clang::ForStmt *S);
  void whileLoop(const llvm::Twine &Name, const Expr *Condition,
                 const clang::Stmt *Body, const Expr *Step);
  void doLoop(const clang::DoStmt *S);
  void loopBody(const clang::Stmt *Body, BlockId Break, BlockId Continue);
  void switchStatement(const clang::SwitchStmt *S);
  void assembly(const clang::AsmStmt *S);
  void computedGoto(const clang::IndirectGotoStmt *S);
  void breakOrContinue(const clang::Stmt *S);
  BlockId labelFor(const clang::LabelDecl *Label);

  /// By LabelDecl or SwitchCase.
  llvm::DenseMap<const void *, BlockId> Labels;
  /// The block that all computed gotos share, and its operand.
  BlockId Dispatch = NoId;
  VarId JumpTarget = NoId;
  bool IsInLoop = false;
  BlockId BreakTarget = NoId, ContinueTarget = NoId;
};

} // namespace floey::cimport

#endif
