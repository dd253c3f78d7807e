// Puts the pieces of a loop inside it. Each trip of the loop first asks whether
// a piece starts there, and how far that reaches:
//
//   loop l@border(i <- 0) {
//     stop <- min(n, n - 1).
//     case i - 1 >= 0 && i < stop of
//     [ True. loop m(i <- i) { ... case i + 1 < stop of
//                                  [True. exit m(i + 1) | False. exit l(i +
//                                  1)]}
//     | False. ... exit l(i + 1) ] }
//
// So one copy of the body as it was serves all borders, in whatever order they
// come, and every trip runs when it did.

#include "../Proofs.h"
#include "Plan.h"

#include "floey/IR/Builder.h"
#include "floey/IR/Intrinsics.h"
#include "floey/IR/Tidy.h"

using namespace floey;
using namespace floey::splitting;
using llvm::ArrayRef;

/// A piece that nothing ends stops after this distance or this many trips.
static constexpr int64_t FarBit = 56, MostTrips = int64_t{1} << 40;

namespace {

class Rewriter {
public:
  Rewriter(Module &M, Function &F, const SymbolTable &Symbols,
           DimensionReads &Reads, const Plan &Planned)
      : M(M), F(F), Symbols(Symbols), Reads(Reads), Planned(Planned),
        Header(Planned.Header), Blocks(Symbols.Flow.loopBlocks(Header)),
        Loc(F.Blocks[Header].Loc) {}
  void hoistLoads();
  void split(BlockMap &Otherwise);

private:
  /// These append to the block Into.
  Atom emit(Operation Op, ArrayRef<Atom> Args, TypeId Type) {
    return RunBuilder(M, F, F.Blocks[Into].Run, Loc).emit(Op, Args, Type);
  }
  Atom apply(Primitive P, ArrayRef<Atom> Args) {
    return RunBuilder(M, F, F.Blocks[Into].Run, Loc).apply(P, Args);
  }
  Atom emit(const Polynomial &P) {
    return emitPolynomial(M, F, Symbols, P, F.Blocks[Into].Run, Reads, Loc);
  }
  void require(Atom &All, Atom Holds) {
    All = All.isValid() ? emit({Opcode::And}, {All, Holds}, BoolType) : Holds;
  }
  Decision prepareLoad(const InvariantLoad &Load, Atom &InRange);
  Atom emitRoom(const Disequality &Unequal);
  Atom emitStop(const Piece &Part, Atom &Starts);
  Atom emitIsBefore(const Piece &Part, Atom Value, Atom Stop) {
    return apply(Planned.Steps.stepOf(Part.Counter) > 0 ? Primitive::Less
                                                        : Primitive::Greater,
                 {Value, Stop});
  }

  BlockId addJump(BlockId Label, ArrayRef<Atom> Args = {}) {
    return F.addBlock({.End = BlockEnd::exit(Label, Args, Loc), .Loc = Loc});
  }
  void branch(Atom Tested, BlockId IfTrue, BlockId IfFalse) {
    F.Blocks[Into].End = BlockEnd::branch(
        {{Opcode::Case}, {Tested}, NoId, Loc},
        {{.Value = 1, .Target = IfTrue}, {.Value = 0, .Target = IfFalse}});
  }
  void replaceLoads(BlockId Id, const InvariantLoad &Load, Atom Value,
                    bool KeepsChecks);
  void specialize(const Piece &Part, const BlockMap &Copies);
  BlockId testOf(BlockId Id);
  void closeLoop(const Piece &Part, const BlockMap &Copies, Atom Stop);
  BlockId addPiece(const Piece &Part, const BlockMap &Copies, BlockId Next);

  Module &M;
  Function &F;
  const SymbolTable &Symbols;
  DimensionReads &Reads;
  const Plan &Planned;
  const BlockId Header;
  const ArrayRef<BlockId> Blocks;
  const SourceLoc Loc;
  BlockId Into = NoId;
  /// The one way back to the header, and the label of the header's own code.
  BlockId Latch = NoId, Trip = NoId;
  /// The labels that testOf() has made.
  BlockMap Tests;
};

} // namespace

/// Gives a load that needs no check if \p InRange holds.
Decision Rewriter::prepareLoad(const InvariantLoad &Load, Atom &InRange) {
  Decision Early = {
      {Opcode::Load}, {Load.Array}, cloneVariable(F, Load.Results[0]), Loc};
  F.Variables[Early.Result].Name = {};
  for (auto [I, Index] : llvm::enumerate(Load.Indices)) {
    Early.Args.push_back(emit(Index));
    Early.Claimed.InBounds |= 1U << I;
    const Atom Size = emit({Opcode::Dimension, static_cast<uint32_t>(I)},
                           Load.Array, IntType);
    require(InRange, apply(Primitive::UnsignedLess, {Early.Args.back(), Size}));
  }
  return Early;
}

void Rewriter::replaceLoads(BlockId Id, const InvariantLoad &Load, Atom Value,
                            bool KeepsChecks) {
  std::vector<Decision> Run;
  for (const Decision &D : F.Blocks[Id].Run) {
    const bool IsReplaced = llvm::is_contained(Load.Results, D.Result);
    if (!IsReplaced || (KeepsChecks && numChecks(D, D.Claimed) > 0))
      Run.push_back(D);
    if (!IsReplaced)
      continue;
    if (KeepsChecks && numChecks(D, D.Claimed) > 0)
      Run.back().Result = F.addVariable({.Type = F.Variables[D.Result].Type});
    Run.push_back(makeCopy(D.Result, Value, D.Loc));
  }
  F.Blocks[Id].Run = std::move(Run);
}

/// A bad index gives a stand-in, and still fails where the loop first uses it.
void Rewriter::hoistLoads() {
  Into = addForwarder(F, Header);
  for (BlockId From : Symbols.Flow.predecessors(Header))
    if (!Symbols.Flow.isBackEdge(From, Header))
      F.Blocks[From].End.Target = Into;
  for (const InvariantLoad &Load : Planned.Loads) {
    Atom InRange;
    const Decision Early = prepareLoad(Load, InRange);
    const VarId Element = cloneVariable(F, Early.Result);
    const BlockId Ready = F.addBlock(
        {.Params = {Element}, .End = F.Blocks[Into].End, .Loc = Loc});
    const BlockId Inside = addJump(Ready, Atom::ofVariable(Early.Result));
    F.Blocks[Inside].Run = {Early};
    branch(InRange, Inside,
           addJump(Ready, M.getScalar(F.Variables[Element].Type, 0)));
    F.Blocks[Into].End.Arms[0].IsLikely = true;
    Into = Ready;
    for (BlockId Id : Blocks)
      replaceLoads(Id, Load, Atom::ofVariable(Element), /*KeepsChecks=*/true);
  }
}

/// How far the moving part may fall. Its low bits say so, whether or not the
/// sum wraps, and those of a negative one say "far".
Atom Rewriter::emitRoom(const Disequality &Unequal) {
  Atom Room = emit(Unequal.Moving);
  if (Unequal.From.isValid())
    Room = apply(Primitive::Add,
                 {Room, emit(operationOf(IntrinsicId::Distance),
                             {Unequal.From, Unequal.To}, IntType)});
  Room = apply(Primitive::BitAnd, {Room, M.getInt((int64_t{1} << FarBit) - 1)});
  if (Unequal.Fixed == 0)
    return Room;
  const Atom Differs =
      apply(Primitive::Min,
            {apply(Primitive::Abs, emit(Unequal.Fixed)), M.getInt(1)});
  return apply(Primitive::BitOr, {Room, apply(Primitive::ShiftLeft,
                                              {Differs, M.getInt(FarBit)})});
}

/// The piece may run while the counter is before the result, if \p Starts
/// holds.
Atom Rewriter::emitStop(const Piece &Part, Atom &Starts) {
  const Polynomial Counter = Polynomial::ofSymbol(Part.Counter);
  const int64_t Step = Planned.Steps.stepOf(Part.Counter);
  Atom Stop;
  auto StopAt = [&](Atom Value) {
    Stop = Stop.isValid() ? apply(Step > 0 ? Primitive::Min : Primitive::Max,
                                  {Stop, Value})
                          : Value;
  };
  // Each trip takes Fall from Room, and needs some of it to be left.
  auto StopAfter = [&](Atom Room, int64_t Fall) {
    if (Fall != std::abs(Step)) {
      const Atom Trips = apply(
          Primitive::Divide,
          {apply(Primitive::Add, {Room, M.getInt(Fall - 1)}), M.getInt(Fall)});
      const Atom Bounded =
          apply(Primitive::Min, {apply(Primitive::Max, {Trips, M.getInt(0)}),
                                 M.getInt(MostTrips)});
      Room = apply(Primitive::Multiply, {Bounded, M.getInt(std::abs(Step))});
    }
    StopAt(apply(Step > 0 ? Primitive::Add : Primitive::Subtract,
                 {emit(Counter), Room}));
  };

  for (const Polynomial &P : Part.Conditions) {
    const int64_t Fall = -Planned.Steps.slopeOf(P).value_or(0);
    if (Fall <= 0)
      require(Starts, apply(Primitive::GreaterEqual,
                            {emit(P - P.constant()), emit(-P.constant())}));
    else if (Fall == std::abs(Step))
      StopAt(emit(Step > 0 ? Counter + P + 1 : Counter - P - 1));
    else
      StopAfter(emit(P + 1), Fall);
  }
  std::vector<Disequality> All = Part.Disequalities;
  for (const InvariantLoad &Load : Planned.Loads)
    for (const Disequality &Unequal : Load.Unchanged)
      if (!llvm::is_contained(All, Unequal))
        All.push_back(Unequal);
  for (const Disequality &Unequal : All)
    if (const int64_t Fall = -Planned.Steps.slopeOf(Unequal.Moving).value_or(0))
      StopAfter(emitRoom(Unequal), Fall);
    else
      require(Starts,
              apply(Primitive::NotEqual, {emit(Unequal.Fixed), M.getInt(0)}));
  require(Starts, emitIsBefore(Part, emit(Counter), Stop));
  return Stop;
}

void Rewriter::specialize(const Piece &Part, const BlockMap &Copies) {
  for (BlockId Id : Blocks) {
    Block &B = F.Blocks[Copies.at(Id)];
    for (Decision &D : B.Run)
      if (D.Result != NoId && Part.Simplified.contains(D.Result))
        D = Part.Simplified.at(D.Result);
    if (Part.Taken.contains(Id))
      B.End = BlockEnd::exit(Copies.at(Part.Taken.at(Id)), {}, B.End.Test.Loc);
  }
}

/// A label for the test that ends \p Id, outside the pieces.
BlockId Rewriter::testOf(BlockId Id) {
  Id = Id == Header ? Trip : Id;
  auto [Entry, IsNew] = Tests.try_emplace(Id);
  if (IsNew) {
    Entry->second = F.addBlock({.End = F.Blocks[Id].End, .Loc = Loc});
    F.Blocks[Id].End = BlockEnd::exit(Entry->second, {}, Loc);
  }
  return Entry->second;
}

/// Makes the copy go round only until \p Stop.
void Rewriter::closeLoop(const Piece &Part, const BlockMap &Copies, Atom Stop) {
  const BlockId Top = Copies.at(Header);
  const VarId Counter = Symbols.quantity(Part.Counter).Variable;
  llvm::SmallVector<BlockId, 2> Closed;
  for (BlockId Id : Part.BottomTests) {
    Closed.push_back(Copies.at(Part.Taken.at(Id)));
    Into = Copies.at(Id);
    const Atom Next = emit(Polynomial::ofSymbol(Part.Counter) +
                           Planned.Steps.stepOf(Part.Counter));
    const Atom GoesOn = emitIsBefore(Part, Next, Stop);
    branch(GoesOn, Closed.back(), addJump(testOf(Id)));
  }

  Into = addForwarder(F, Top);
  for (BlockId Copy : llvm::make_second_range(Copies))
    if (BlockEnd &End = F.Blocks[Copy].End;
        End.isExit() && End.Target == Top && !llvm::is_contained(Closed, Copy))
      End.Target = Into;
  const AtomList Passed = atomsOf(F.Blocks[Into].Params);
  ArrayRef<VarId> Params = F.Blocks[Top].Params;
  const Atom GoesOn = emitIsBefore(
      Part, Passed[llvm::find(Params, Counter) - Params.begin()], Stop);
  const BlockId Again = addJump(Top, Passed);
  branch(GoesOn, Again, addJump(Latch, Passed));
}

/// Ends Into with the test for \p Part, and gives the arm to \p Next.
BlockId Rewriter::addPiece(const Piece &Part, const BlockMap &Copies,
                           BlockId Next) {
  Atom Starts;
  if (!Planned.Guards.empty())
    Starts = emitGuards(M, F, Planned.Guards, F.Blocks[Into].Run, Reads, Loc);
  const Atom Stop = emitStop(Part, Starts);
  // A counter that is computed stays wide, even if the loop's starts from a
  // cut.
  AtomList First = atomsOf(F.Blocks[Header].Params);
  for (Atom &Value : First)
    if (Planned.Steps.stepOf(Symbols.of(Value.variable())) != 0)
      Value = apply(Primitive::Add, {Value, M.getInt(0)});
  const BlockId Preheader = addJump(Copies.at(Header), First);
  for (const InvariantLoad &Load : Planned.Loads) {
    const Decision Early = prepareLoad(Load, Starts);
    F.Blocks[Preheader].Run.push_back(Early);
    for (BlockId Id : Blocks)
      replaceLoads(Copies.at(Id), Load, Atom::ofVariable(Early.Result),
                   /*KeepsChecks=*/false);
  }
  const BlockId Skip = addJump(Next);
  branch(Starts, Preheader, Skip);
  specialize(Part, Copies);
  closeLoop(Part, Copies, Stop);
  return Skip;
}

void Rewriter::split(BlockMap &Otherwise) {
  std::vector<BlockMap> Copies;
  while (Copies.size() < Planned.Pieces.size())
    Copies.push_back(copyBlocks(F, Blocks));

  Latch = addForwarder(F, Header);
  for (BlockId From : Symbols.Flow.predecessors(Header))
    if (Symbols.Flow.isBackEdge(From, Header))
      F.Blocks[From].End.Target = Latch;
  Trip = F.addBlock({.Run = std::exchange(F.Blocks[Header].Run, {}),
                     .End = F.Blocks[Header].End,
                     .Name = "border",
                     .Loc = Loc});
  F.Blocks[Header].Effort = LoopEffort::Border;
  F.Blocks[Header].HasIndependentTrips = false;

  BlockId Test = Header;
  for (auto [Part, Copy] : llvm::zip_equal(Planned.Pieces, Copies)) {
    Into = Test;
    Test = &Part == &Planned.Pieces.back() ? Trip : F.addBlock({.Loc = Loc});
    Otherwise[Copy.at(Header)] = addPiece(Part, Copy, Test);
  }
}

BlockMap splitting::applyPlans(Module &M, Function &F,
                               const SymbolTable &Symbols,
                               ArrayRef<Plan> Plans) {
  BlockMap Otherwise;
  DimensionReads Reads;
  for (const Plan &Planned : Plans) {
    Rewriter Loop(M, F, Symbols, Reads, Planned);
    if (Planned.Pieces.empty())
      Loop.hoistLoads();
    else
      Loop.split(Otherwise);
  }
  for (Block &B : F.Blocks)
    insertReads(B, Reads);
  repair(F);
  // A parameter would hide from the range analysis what it stands for.
  while (removeTrivialBindings(F, FlowGraph(F)) != 0)
    continue;
  eliminateDeadCode(F, [&](const Decision &D) {
    if (D.Op.Code == Opcode::Copy && D.Result != NoId)
      return F.Variables[D.Result].Type != BoolType;
    return D.Op.Code != Opcode::Primitive ||
           primitiveInfo(D.Op.primitive()).Behaviour !=
               PrimitiveBehaviour::Pure;
  });
  return Otherwise;
}
