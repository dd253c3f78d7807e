// The words of one function: its names, expressions, statements and patterns.

#ifndef FLOEY_LIB_PRINTER_FUNCTIONTEXT_H
#define FLOEY_LIB_PRINTER_FUNCTIONTEXT_H

#include "Collect.h"
#include "Symbols.h"

#include "floey/IR/FlowGraph.h"

namespace floey::printer {

/// The label of a loop that only opens a body. No exit names it.
inline constexpr llvm::StringLiteral ScopeLabel = "_scope";

class FunctionText {
public:
  FunctionText(Symbols &Names, SourceLines &Lines, const Function &Source,
               llvm::raw_ostream &Out);

  const CollectedFunction &collected() const { return Collected; }
  const Function &code() const { return Collected.Code; }
  const FlowGraph &graph() const { return Graph; }

  llvm::StringRef variable(VarId V) const { return VariableNames[V]; }
  /// `_` for a variable that nothing uses.
  llvm::StringRef binder(VarId V) const;
  llvm::StringRef label(BlockId B) const { return LabelNames[B]; }

  /// Makes the line being written count as that of \p Loc.
  void markLine(SourceLoc Loc) { Lines.mark(Out, Lines.lineOf(Loc)); }

  void writeValue(Atom A);
  /// `(a, b + 1)`, or nothing if there are none.
  void writeValues(llvm::ArrayRef<Atom> Values);
  /// `(a, b: Int, c: Real)`, or nothing if there are none. With \p HideUnused,
  /// a parameter that nothing uses is `_`.
  void writeParameters(llvm::ArrayRef<VarId> Params, bool HideUnused,
                       llvm::ArrayRef<Width> Sizes = {},
                       llvm::ArrayRef<CDimensionList> Dimensions = {});
  /// Without its dot.
  void writeStatement(const Decision &D);
  /// The right side of an assignment, or a control statement's call.
  void writeOperation(const Decision &D);
  /// `case x < 1` or `compare(x, y)`.
  void writeTest(const Decision &Test);
  void writePattern(const Decision &Test, const Arm &A);
  /// `return x` or `exit found(x)`.
  void writeLeave(const BlockEnd &End);

private:
  void nameLabels();
  NameTable &reserveArrayNames();

  /// What \p A stands for once collected copies are seen through.
  Atom resolve(Atom A) const;
  /// How tightly the text of \p A holds together.
  unsigned precedence(Atom A) const;
  void writeOperand(Atom A, unsigned LeastPrecedence);
  void writePrimitive(const Decision &D);
  void writeInfix(const Decision &D, llvm::StringRef Spelling);
  void writeCall(llvm::StringRef Callee, llvm::ArrayRef<Atom> Args);
  void writeElement(const Decision &Access);

  Symbols &Names;
  SourceLines &Lines;
  const Module &M;
  llvm::raw_ostream &Out;
  const CollectedFunction Collected;
  const FlowGraph Graph;
  /// For each collected variable, its decision.
  std::vector<const Decision *> Expressions;
  NameTable VariableTable, LabelTable;
  std::vector<llvm::StringRef> VariableNames, LabelNames;
};

} // namespace floey::printer

#endif
