// Builds the IR of one copy of a checked function. It folds nothing, so the IR
// executes just the decisions that the source spells. Shared by
// FunctionBuilder.cpp and the Build*.cpp files.

#ifndef FLOEY_LIB_SEMA_FUNCTIONBUILDER_H
#define FLOEY_LIB_SEMA_FUNCTIONBUILDER_H

#include "Specializer.h"

namespace floey::sema {

class FunctionBuilder {
public:
  FunctionBuilder(Specializer &S, uint32_t Source, FunctionId Id, Bindings &B)
      : S(S), P(S.P), M(S.M), Info(P.Functions[Source]), Id(Id),
        F(M.Functions[Id]), Types(B), Labels(Info.NumLabels) {}

  size_t run();

private:
  using Atoms = llvm::SmallVector<Atom, 2>;
  class Matcher;

  struct Label {
    llvm::StringRef Name;
    SourceLoc Loc;
    /// The variables whose current values each jump hands on, after its own.
    llvm::ArrayRef<uint32_t> Carried;
    /// For an entry: itself, and its body's list of those still to be built.
    const syntax::Label *Def = nullptr;
    std::vector<const syntax::Label *> *Reached = nullptr;
    /// NoId until something jumps to it, so what is unreachable is left out.
    BlockId Block = NoId;
    SourceLoc BodyLoc;
  };

  // FunctionBuilder.cpp.
  void buildSignature();
  void receive(uint32_t Variable);
  void buildArrays();
  /// \p Value as C holds it in \p Size.
  Atom wrap(Atom Value, Width Size, SourceLoc Loc);
  void wrapParameters();
  void returnUnitCalls();
  void assign(uint32_t Variable, VarId Value);
  /// Makes \p Variable the next parameter of the current block.
  VarId bindParameter(uint32_t Variable);
  VarId addParameter(BlockId Block, TypeId Type, SourceLoc Loc);
  void bindValue(const Binder &Name, Atom Value);
  Atom emit(Decision D, TypeId Type);
  void finish(BlockEnd End);
  BlockId addBlock(SourceLoc Loc);
  /// Goes on in the arm for `True`, and gives the one for `False`.
  BlockId branchOn(Atom Condition, SourceLoc Loc);
  void jump(Label &Target, Atoms Args, SourceLoc Loc);
  void bindCarried(const Label &Target);
  /// Goes on at \p Target, if anything has jumped there.
  bool enter(const Label &Target);

  // BuildControl.cpp.
  void buildBody(const syntax::Body &Code);
  void buildLabel(const syntax::Label &Def);
  void buildControl(const syntax::Control &Node);
  void buildEnd(const syntax::Control &Node);
  void buildReturn(const Expr &Value, SourceLoc Loc);
  void buildStep(const syntax::Step &Node);
  /// Builds \p Code, whose paths run on to \p Target.
  void buildBlock(const syntax::Control &Code, Label &Target);
  Atom arithmetic(Primitive Op, Atom Left, Atom Right, SourceLoc Loc);
  void buildWhile(const syntax::Step &Node);
  void buildFor(const syntax::Step &Node);
  /// A loop whose index goes from \p From while it passes \p Test against
  /// \p Bound. \p Begin starts each trip, and \p Advance gives the next index.
  void buildCounted(const syntax::Step &Node, Atom From, Primitive Test,
                    Atom Bound, bool IsIndexNamed,
                    llvm::function_ref<void(Atom)> Begin,
                    llvm::function_ref<Atom(Atom)> Advance);
  Atom countTrips(const syntax::Step &Node, Atom From, Atom To, int64_t Stride);

  // BuildSequences.cpp.
  /// The value of \p E, or the name of the declared array that it is.
  Atom sequence(const Expr &E);
  /// \p Sequence as a value.
  Atom reference(Atom Sequence, SourceLoc Loc);
  Atom length(Atom Sequence, SourceLoc Loc);
  /// An element, or a row if there are fewer \p Indices than dimensions.
  Atom index(Atom Sequence, llvm::ArrayRef<Atom> Indices, SourceLoc Loc);
  Atom access(const Expr &E);
  void buildForEach(const syntax::Step &Node);

  // BuildArms.cpp.
  void buildArms(const syntax::Control &Node);
  Atom readField(const FunctionInfo &Field, Atom Value, SourceLoc Loc);
  void stop(const llvm::Twine &Message, SourceLoc Loc);

  // BuildExpressions.cpp.
  Atom value(const Expr &E);
  Atom unconverted(const Expr &E);
  Atoms values(const Expr &E);
  void appendCaptured(uint32_t Function, Atoms &Args);
  Decision call(const Expr &E, const Callee &Target);
  Atom callFunction(const Expr &E);
  Atom construct(const Expr &E);
  Atom conditional(const Expr &E);
  void jumpWithValue(const Expr &E, Label &Join);
  Atom operators(const Expr &E);
  Atom shortCircuit(const Expr &E, Atom Left);
  /// Branches on the left side of `&&` or `||`. Gives the arm that skips the
  /// right side, and goes on in the other.
  BlockId branchOnLeft(const Expr &E, Atom Left);
  static bool isShortCircuit(const Expr &E) {
    return E.Kind == ExprKind::Binary &&
           (E.Operator == syntax::Tok::And || E.Operator == syntax::Tok::Or);
  }

  Specializer &S;
  Program &P;
  Module &M;
  const FunctionInfo &Info;
  FunctionId Id;
  Function &F;
  Bindings &Types;
  std::vector<Label> Labels;
  /// Where a path that runs on goes; null if it returns.
  Label *Next = nullptr;
  /// The earlier values of carried variables, to go back to when a path ends.
  std::vector<std::pair<uint32_t, VarId>> Overwritten;
  /// What each parameter came in as, which is what local functions see.
  llvm::SmallDenseMap<uint32_t, Atoms, 8> Received;
  /// An export's sized parameters, which the prologue wraps at each use.
  llvm::SmallDenseMap<uint32_t, Width, 2> Unwrapped;
  /// NoId once the path has ended, as it does after `fail`.
  BlockId Current = NoId;
  /// The run of the current block, which gets it without spare room.
  std::vector<Decision> Run;
  size_t Size = 0;
};

} // namespace floey::sema

#endif
