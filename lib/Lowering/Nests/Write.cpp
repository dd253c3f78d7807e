// Loops, statements and polynomials as blocks.

#include "Stages.h"
#include "Writer.h"

#include "floey/IR/Edit.h"

using namespace llvm;

namespace floey::nests {

void Writer::moveTo(BlockId Id) {
  Current = Id;
  Sums.clear();
}

/// Goes on where \p Holds, and gives the other arm.
BlockId Writer::branch(Atom Holds, bool IsLikely) {
  const Arm IfTrue = {.Value = 1, .Target = addBlock(), .IsLikely = IsLikely};
  const Arm IfFalse = {.Value = 0, .Target = addBlock()};
  F.Blocks[Current].End =
      BlockEnd::branch({{Opcode::Case}, {Holds}, NoId, Loc}, {IfTrue, IfFalse});
  moveTo(IfTrue.Target);
  return IfFalse.Target;
}

Atom Writer::valueOf(Symbol S) {
  if (!N.isCounter(S))
    return N.Symbols[S].Value;
  auto [Entry, IsNew] = Counters.try_emplace(S);
  if (IsNew)
    Entry->second = F.addVariable({.Type = IntType});
  return Atom::ofVariable(Entry->second);
}

/// It wraps, and so is right wherever the value fits. What varies most is added
/// last but for the constant, so that LLVM can hoist the rest.
Atom Writer::valueOf(const Polynomial &P) {
  if (P.isConstant())
    return M.getInt(static_cast<int64_t>(P.constant()));
  for (const auto &[Known, Value] : Sums)
    if (Known == P)
      return Value;
  Polynomial Last = P.constant();
  if (Last == 0)
    Last = Polynomial::of(P.terms()[0].Product) * P.terms()[0].Coefficient;
  Atom Value;
  if (Last != P) {
    const Atom Rest = valueOf(P - Last);
    Value = builder().apply(Primitive::Add, {Rest, valueOf(Last)});
  } else {
    const Polynomial::Term &T = P.terms()[0];
    Value = T.Coefficient == 1 ? Atom() : M.getInt(T.Coefficient);
    for (Symbol S : reverse(T.Product.factors()))
      Value = Value.isValid()
                  ? builder().apply(Primitive::Multiply, {Value, valueOf(S)})
                  : valueOf(S);
  }
  Sums.emplace_back(P, Value);
  return Value;
}

Atom Writer::choose(Primitive Choice, ArrayRef<Polynomial> Bounds) {
  Atom Chosen = valueOf(Bounds[0]);
  for (const Polynomial &Bound : Bounds.drop_front())
    Chosen = builder().apply(Choice, {Chosen, valueOf(Bound)});
  return Chosen;
}

template <typename Fn>
static void forEachAccess(const NodeList &Nodes, Fn Visit) {
  walk(Nodes, [&](const Node &Part) {
    for (const Statement *Code : {&Part.Before, &Part.Code, &Part.After})
      for (const Instruction &I : *Code)
        if (I.isAccess())
          Visit(I);
  });
}

/// Gives each scratch view an array, which another nest may use too, or
/// variables.
void Writer::placeScratch() {
  SmallVector<ArrayId> Free = Scratch;
  forEachAccess(N.Body, [&](const Instruction &I) {
    const View &Of = N.Views[I.View];
    if (!Of.isScratch() || I.Indices[0].isConstant() || Arrays.contains(I.View))
      return;
    ArrayId *Found = find_if(Free, [&](ArrayId Id) {
      return M.Arrays[Id].Element == Of.Element &&
             M.Arrays[Id].Stored == Of.Held &&
             M.constant(M.Arrays[Id].Dimensions[0]).Bits >= Of.Size;
    });
    if (Found != Free.end()) {
      Arrays[I.View] = M.getArray(*Found);
      Free.erase(Found);
      return;
    }
    Scratch.push_back(M.Arrays.add({.Name = "widened",
                                    .Loc = Loc,
                                    .Element = Of.Element,
                                    .Dimensions = {M.getInt(Of.Size)},
                                    .Stored = Of.Held}));
    Arrays[I.View] = M.getArray(Scratch.back());
  });
  forEachAccess(N.Body, [&](const Instruction &I) {
    const View &Of = N.Views[I.View];
    const std::pair Key(I.View, I.Indices[0].constant());
    if (!Of.isScratch() || Arrays.contains(I.View) || Elements.contains(Key))
      return;
    // Every path to a use must pass a binding, even one that no run takes.
    Elements[Key] = N.addVariableFor(Of);
    add(makeCopy(Elements[Key], M.getScalar(Of.Element, 0), Loc));
  });
}

void Writer::writeAccess(const Instruction &I) {
  Decision D = I.D;
  if (N.Views[I.View].isScratch() && !Arrays.contains(I.View)) {
    const VarId Var = Elements.at({I.View, I.Indices[0].constant()});
    return add(D.isStore() ? makeCopy(Var, D.Args.back(), D.Loc)
                           : makeCopy(D.Result, Atom::ofVariable(Var), D.Loc));
  }
  if (N.Views[I.View].isScratch())
    D.Args[0] = Arrays[I.View];
  for (auto [K, Index] : enumerate(I.Indices)) {
    if (Twinned != 0 && Index.constant() % 2 != 0 &&
        factorOf(Index, Twinned).isConstant())
      D.Args[K + 1] =
          valueOf(replaced(Index, Twinned, Polynomial::ofSymbol(Twin) - 1));
    else if (Index.isValid())
      D.Args[K + 1] = valueOf(Index);
    D.Claimed.InBounds |= 1U << K;
  }
  if (const View &Of = N.Views[I.View]; Of.hasRows()) {
    D.Args = {loadRow(Of, D.Args[1]), D.Args[2]};
    D.Claimed.InBounds = 1;
  }
  add(std::move(D));
}

void Writer::write(const Statement &Code) {
  DenseMap<BlockId, BlockId> Labels;
  auto BlockFor = [&](BlockId Label) {
    if (!Labels.contains(Label))
      Labels[Label] = addBlock();
    return Labels[Label];
  };
  for (const Instruction &I : Code) {
    Loc = I.D.Loc.isValid() ? I.D.Loc : Loc;
    switch (I.Is) {
    case Instruction::Compute:
      add(I.D);
      break;
    case Instruction::Affine:
      add(makeCopy(I.D.Result, valueOf(I.Indices[0]), Loc));
      break;
    case Instruction::Access:
      writeAccess(I);
      break;
    case Instruction::Branch: {
      BlockEnd End = BlockEnd::branch(I.D, I.Arms);
      for (Arm &A : End.Arms)
        A.Target = BlockFor(A.Target);
      F.Blocks[Current].End = std::move(End);
      break;
    }
    case Instruction::Jump:
      jump(BlockFor(I.Target));
      break;
    case Instruction::Label:
      moveTo(BlockFor(I.Target));
      Labels.erase(I.Target);
      break;
    }
  }
}

/// Where a trip loads a[j] and a[j + 1], LLVM's GVN hands the second to the
/// next trip, and its vectorizer then gives up or shuffles. It cannot if odd
/// and even offsets go by counters of their own, which are joined again at the
/// end.
static bool needsTwin(const Node &Loop) {
  if (!Loop.HasIndependentTrips || Loop.Step != 1)
    return false;
  const Statement &Code = Loop.Body[0].Code;
  return any_of(Code, [&](const Instruction &Load) {
    Instruction Next = Load;
    for (Polynomial &Index : Next.Indices)
      Index =
          replaced(Index, Loop.Counter, Polynomial::ofSymbol(Loop.Counter) + 1);
    return Load.isAccess() && !Next.isSameElement(Load) &&

           any_of(Code, [&](auto &Other) { return Next.isSameElement(Other); });
  });
}

void Writer::writeLoop(const Node &Loop) {
  const SourceLoc Start = Loc = F.Blocks[Loop.Origin].Loc;
  const Atom Counter = valueOf(Loop.Counter);
  if (!Loop.Resumes)
    add(makeCopy(Counter.variable(), choose(Primitive::Max, Loop.Lower), Loc));
  const Atom Limit = choose(Primitive::Min, Loop.Upper);
  auto Test = [&] {
    return branch(builder().apply(Primitive::Less, {Counter, Limit}));
  };
  const BlockId IfEmpty = Loop.Before.empty() ? BlockId(NoId) : Test();
  write(Loop.Before);

  Loc = Start;
  SmallVector<Atom, 2> Stepped = {Counter};
  if (needsTwin(Loop)) {
    Twinned = Loop.Counter;
    Stepped.push_back(valueOf(Twin = N.addSymbol()));
    add({Operation::of(Primitive::Add),
         {Counter, M.getInt(1)},
         Stepped[1].variable(),
         Loc});
  }
  const Block &Origin = F.Blocks[Loop.Origin];
  const BlockId Header =
      F.addBlock({.Name = Origin.Name,
                  .Loc = Loc,
                  .SourceLoop = Origin.SourceLoop,
                  .Effort = Loop.Effort,
                  .HasIndependentTrips = Loop.HasIndependentTrips});
  jump(Header);
  moveTo(Header);
  const BlockId Exit = Test();
  write(Loop.Body);
  Loc = Start;
  Twinned = 0;
  for (Atom Each : Stepped)
    add({Operation::of(Primitive::Add),
         {Each, M.getInt(Loop.Step)},
         Each.variable(),
         Loc,
         {.NoWrap = true}});
  jump(Header);
  moveTo(Exit);

  write(Loop.After);
  if (IfEmpty != NoId) {
    const BlockId Join = addBlock();
    jump(Join);
    moveTo(IfEmpty);
    jump(Join);
    moveTo(Join);
  }
}

void Writer::write(const NodeList &Nodes) {
  for (const Node &Part : Nodes)
    Part.isLoop() ? writeLoop(Part) : write(Part.Code);
}

void Writer::run(BlockId Preheader) {
  const BlockEnd Entering = F.Blocks[Preheader].End;
  Current = Preheader;
  for (const Decision &D : N.Preamble)
    add(D);
  const SmallVector<Atom> Tests = writeTests();
  if (!Tests.empty()) {
    Atom Holds = Tests[0];
    for (Atom Test : drop_begin(Tests))
      Holds = builder().emit({Opcode::And}, {Holds, Test}, BoolType);
    const BlockId IfNot = branch(Holds, /*IsLikely=*/true);
    F.Blocks[IfNot].End = Entering;
    for (auto [Id, Of] : enumerate(N.Views))
      if (Of.hasRows())
        testRows(Id, IfNot);
  }
  placeScratch();
  write(N.Body);
  jump(N.Exit);
}

void write(Nest &N, BlockId Preheader, SmallVector<ArrayId> &Scratch) {
  Writer(N, Scratch).run(Preheader);
}

} // namespace floey::nests
