// Bodies, paths and steps. A step becomes what one would write without it: a
// `case` or a `loop`, and an entry for what follows, whose parameters are the
// variables that the step carries.

#include "FunctionBuilder.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/MathExtras.h"
#include "llvm/Support/SaveAndRestore.h"

using namespace floey;
using namespace floey::sema;
using syntax::Control;
using syntax::ControlKind;
using syntax::Step;
using syntax::StepKind;
using syntax::Tok;

/// The values of an `if` and the right side of `&&` and `||` return by
/// themselves, to keep a tail call one.
void FunctionBuilder::buildReturn(const Expr &Value, SourceLoc Loc) {
  if (Value.Kind == ExprKind::If && !Value.IsConverted) {
    const BlockId Else = branchOn(value(Value.Args[0]), Value.Loc);
    if (Else == NoId)
      return;
    buildReturn(Value.Args[1], Loc);
    Current = Else;
    buildReturn(Value.Args[2], Loc);
    return;
  }
  if (!isShortCircuit(Value)) {
    const Width Result = F.CWidths.empty() ? Width::Full : F.CWidths.back();
    finish(BlockEnd::leave(0, wrap(value(Value), Result, Loc), Loc));
    return;
  }
  const Atom Left = value(Value.Args[0]);
  if (Current == NoId)
    return;
  const BlockId Skip = branchOnLeft(Value, Left);
  F.Blocks[Skip].End =
      BlockEnd::leave(0, M.getBool(Value.Operator == Tok::Or), Loc);
  buildReturn(Value.Args[1], Loc);
}

static SourceLoc startOf(const Control &Code) {
  if (Code.Run.empty())
    return Code.Loc;
  const syntax::Statement &First = Code.Run[0];
  if (First.Compound)
    return First.Compound->Loc;
  return First.Target.Name == syntax::Wildcard ? First.Value.Loc
                                               : First.Target.Loc;
}

void FunctionBuilder::buildBody(const syntax::Body &Code) {
  std::vector<const syntax::Label *> Reached;
  for (const syntax::Label &Entry : Code.Entries) {
    Labels[Entry.Name.Id] = {
        S.nameOf(Entry.Name.Name), Entry.Name.Loc, {}, &Entry, &Reached};
    Labels[Entry.Name.Id].BodyLoc = startOf(Code.Start);
  }
  buildControl(Code.Start);
  // The list grows meanwhile.
  for (size_t Built = 0; Built != Reached.size();)
    buildLabel(*Reached[Built++]);
}

void FunctionBuilder::buildLabel(const syntax::Label &Def) {
  if (!enter(Labels[Def.Name.Id]))
    return;
  for (const syntax::Parameter &Param : Def.Params)
    bindParameter(Param.Variable.Id);
  buildBody(Def.Code);
}

void FunctionBuilder::buildEnd(const Control &Node) {
  switch (Node.Kind) {
  case ControlKind::RunOn:
    if (Next)
      jump(*Next, {}, Node.Loc);
    else
      finish(BlockEnd::leave(0, M.getUnit(), Node.Loc));
    return;
  case ControlKind::Return:
    return buildReturn(Node.Head, Node.Loc);
  case ControlKind::Leave:
    return finish(BlockEnd::leave(Node.Head.Id, values(Node.Head), Node.Loc));
  case ControlKind::Exit:
    return jump(Labels[Node.Head.Id], values(Node.Head), Node.Loc);
  case ControlKind::Loop:
    Labels[Node.Head.Id] = {S.nameOf(Node.Loop->Name.Name), Node.Loc};
    jump(Labels[Node.Head.Id], values(Node.Head), Node.Loc);
    return buildLabel(*Node.Loop);
  default:
    return buildArms(Node);
  }
}

void FunctionBuilder::buildControl(const Control &Node) {
  const size_t NumOverwritten = Overwritten.size();
  // `t <- if …. return t` has tail calls, as `t <- f(…). return t` has one.
  auto IsReturnedIf = [&](const syntax::Statement &Last) {
    return Last.Value.Kind == ExprKind::If && &Last == &Node.Run.back() &&
           Node.Kind == ControlKind::Return &&
           Node.Head.Kind == ExprKind::Variable && !Node.Head.IsConverted &&
           Last.Target.Name != syntax::Wildcard &&
           Node.Head.Id == P.Variables[Last.Target.Id].Original;
  };
  for (const syntax::Statement &Statement : Node.Run) {
    if (Current == NoId)
      break;
    if (Statement.Compound)
      buildStep(*Statement.Compound);
    else if (IsReturnedIf(Statement))
      buildReturn(Statement.Value, Node.Loc);
    else if (const Atom Value = value(Statement.Value);
             Statement.Target.Name != syntax::Wildcard && Current != NoId)
      bindValue(Statement.Target, Value);
  }
  if (Current != NoId)
    buildEnd(Node);
  for (; Overwritten.size() > NumOverwritten; Overwritten.pop_back())
    S.VariableOf[Overwritten.back().first] = Overwritten.back().second;
}

void FunctionBuilder::buildBlock(const Control &Code, Label &Target) {
  const llvm::SaveAndRestore InStep(Next, &Target);
  buildControl(Code);
}

Atom FunctionBuilder::arithmetic(Primitive Op, Atom Left, Atom Right,
                                 SourceLoc Loc) {
  return emit({Operation::of(Op), {Left, Right}, NoId, Loc},
              fixedType(primitiveInfo(Op).result()).value_or(IntType));
}

void FunctionBuilder::buildWhile(const Step &Node) {
  Label &Break = Labels[Node.Break], &Header = Labels[Node.Break + 1];
  Header = {"while", Node.Loc, Node.Carried.items()};
  jump(Header, {}, Node.Loc);
  enter(Header);
  const auto &[Condition, Code] = Node.Clauses[0];
  const BlockId Done = !Condition || P.isTrue(*Condition)
                           ? NoId
                           : branchOn(value(*Condition), Node.Loc);
  buildBlock(Code, Header);
  Current = Done;
  jump(Break, {}, Node.Loc);
}

/// Leaves the loop if it has no trips, and otherwise gives their number.
Atom FunctionBuilder::countTrips(const Step &Node, Atom From, Atom To,
                                 int64_t Stride) {
  auto Apply = [&](Primitive Op, Atom Left, Atom Right) {
    return arithmetic(Op, Left, Right, Node.Loc);
  };
  if (Stride < 0)
    std::swap(From, To);
  const BlockId Runs =
      branchOn(Apply(Primitive::GreaterEqual, From, To), Node.Loc);
  jump(Labels[Node.Break], {}, Node.Loc);
  Current = Runs;
  // Read as unsigned, the distance and the stride's magnitude are exact.
  const auto Bits = static_cast<uint64_t>(Stride);
  const uint64_t Magnitude = Stride < 0 ? 0 - Bits : Bits;
  const Atom Distance = Apply(Primitive::Subtract, To, From);
  Atom Last = Apply(Primitive::UnsignedDivide,
                    Apply(Primitive::Subtract, Distance, M.getInt(1)),
                    M.getInt(static_cast<int64_t>(Magnitude)));
  // Only this stride can make 2^63 trips. No run lives to miss the last.
  if (Magnitude == 2)
    Last = Apply(Primitive::Min, Last, M.getInt(INT64_MAX - 1));
  return Apply(Primitive::Add, Last, M.getInt(1));
}

/// Where the counter cannot pass the end of the `Int`s, it is the loop's
/// variable. Otherwise the loop counts its trips from 0, and works it out.
void FunctionBuilder::buildFor(const Step &Node) {
  const Atom From = value(Node.Operands[0]), To = value(Node.Operands[1]);
  if (Current == NoId)
    return;
  const int64_t Stride = Node.Operands.size() > 2 ? Node.Operands[2].Bits : 1;
  int64_t Beyond = 0;
  const bool IsDirect =
      Stride == 1 || Stride == -1 ||
      (To.isConstant() &&
       !llvm::AddOverflow(M.constant(To).Bits, Stride, Beyond));
  const Atom Bound = IsDirect ? To : countTrips(Node, From, To, Stride);
  const int64_t Increment = IsDirect ? Stride : 1;
  auto Apply = [&](Primitive Op, Atom Left, Atom Right) {
    return arithmetic(Op, Left, Right, Node.Loc);
  };

  const bool Subtracts = Increment < 0 && Increment != INT64_MIN;
  buildCounted(
      Node, IsDirect ? From : M.getInt(0),
      Increment > 0 ? Primitive::Less : Primitive::Greater, Bound, IsDirect,
      [&](Atom Index) {
        if (!IsDirect)
          bindValue(Node.Variable,
                    Apply(Primitive::Add, From,
                          Apply(Primitive::Multiply, Index, M.getInt(Stride))));
      },
      [&](Atom Index) {
        return Apply(Subtracts ? Primitive::Subtract : Primitive::Add, Index,
                     M.getInt(Subtracts ? -Increment : Increment));
      });
}

void FunctionBuilder::buildCounted(const Step &Node, Atom From, Primitive Test,
                                   Atom Bound, bool IsIndexNamed,
                                   llvm::function_ref<void(Atom)> Begin,
                                   llvm::function_ref<Atom(Atom)> Advance) {
  Label Header{"for", Node.Loc, Node.Carried.items()};
  jump(Header, {From}, Node.Loc);
  Current = Header.Block;
  const Atom Index =
      Atom::ofVariable(IsIndexNamed ? bindParameter(Node.Variable.Id)
                                    : addParameter(Current, IntType, Node.Loc));
  bindCarried(Header);
  const BlockId Done =
      branchOn(arithmetic(Test, Index, Bound, Node.Loc), Node.Loc);
  const BlockId Trip = std::exchange(Current, Done);
  jump(Labels[Node.Break], {}, Node.Loc);

  Current = Trip;
  Begin(Index);
  Label &Continue = Labels[Node.Break + 1];
  Continue = {"continue", Node.Loc, Node.Carried.items()};
  buildBlock(Node.Clauses[0].Code, Continue);
  if (enter(Continue))
    jump(Header, {Advance(Index)}, Node.Loc);
}

void FunctionBuilder::buildStep(const Step &Node) {
  if (Node.Kind >= StepKind::While) {
    Labels[Node.Break] = {"break", Node.Loc, Node.Carried.items()};
    if (Node.Kind == StepKind::While)
      buildWhile(Node);
    else if (Node.Kind == StepKind::ForEach)
      buildForEach(Node);
    else
      buildFor(Node);
    enter(Labels[Node.Break]);
    return;
  }
  Label After{"after", Node.Loc, Node.Carried.items()};
  for (const auto &[Condition, Code] : Node.Clauses) {
    if (Current == NoId)
      break;
    const BlockId Else =
        Condition ? branchOn(value(*Condition), Condition->Range.Begin) : NoId;
    buildBlock(Code, After);
    Current = Else;
  }
  jump(After, {}, Node.Loc);
  enter(After);
}
