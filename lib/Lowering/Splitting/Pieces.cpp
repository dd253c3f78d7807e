// Follows a piece through the blocks of its loop, ends it before the loop ends,
// and lists a piece for each way past the seams.

#include "PieceFinder.h"

using namespace floey;
using namespace floey::splitting;
using llvm::ArrayRef;

/// How many values a `case` on a counter may have.
static constexpr unsigned MaxCaseValues = 4;

PieceFinder::PieceFinder(RangeRegion &Region, const Counters &Steps, Module &M,
                         Seams &Chosen)
    : State(Region.State), Symbols(State.Symbols), F(Symbols.F),
      Flow(Symbols.Flow), Steps(Steps), M(M), Chosen(Chosen),
      Header(Region.Top),
      HoldsLongLoop(llvm::any_of(Region.blocks().drop_front(), [&](BlockId Id) {
        return Flow.isLoopHeader(Id) && !Steps.isShort(Id);
      })) {
  Reached[Header];
}

void PieceFinder::atExit(BlockId Label, ArrayRef<Atom> Args, bool) {
  if (Current == NoId)
    return;
  auto [Entry, IsFirst] = Reached.try_emplace(Label);
  if (Flow.isLoopHeader(Label))
    return;
  for (auto [I, Arg] : llvm::enumerate(Args)) {
    const Polynomial Form =
        M.typeOf(F, Arg) == IntType ? State.formOf(Arg) : Polynomial::invalid();
    if (IsFirst)
      Entry->second.push_back(Form);
    else if (Entry->second[I] != Form)
      Entry->second[I] = Polynomial::invalid();
  }
}

void PieceFinder::enterBlock(BlockId Id) {
  Current = Reached.contains(Id) ? Id : NoId;
  if (Current == NoId)
    return;
  for (auto [Form, Param] :
       llvm::zip_first(Reached.at(Id), F.Blocks[Id].Params))
    if (Form.isValid() && !mentions(Form, [&](Symbol S) {
          return !Flow.dominates(Symbols.binder(S), Id);
        }))
      State.bind(Param, State.Known.range(Symbols.of(Param)), Form);
}

void PieceFinder::afterDecision(const Decision &D) {
  if (Current == NoId)
    return;
  const BlockEnd &End = F.Blocks[Current].End;
  if (End.isCase() && End.Test.Args[0] == Atom::ofVariable(D.Result) &&
      llvm::any_of(End.Arms, [&](const Arm &A) { return leaves(A); }))
    return;
  const std::optional<Fork> Test = forkOf(M, State, D);
  const Outcome *Taken =
      Test && isCandidate(*Test) ? decide(D, *Test) : nullptr;
  if (!Taken)
    return;
  const Decision &Simpler = Found.Simplified[D.Result] = Taken->Result;
  if (F.Variables[D.Result].Type != IntType)
    return;
  State.bind(D.Result, State.Known.range(Symbols.of(D.Result)),
             Simpler.Op.Code == Opcode::Copy    ? State.formOf(Simpler.Args[0])
             : Simpler.Op.is(Primitive::Negate) ? -Test->Left
                                                : Test->Left - Test->Right);
}

/// Whether \p Arm only steps the counters and goes round.
bool PieceFinder::endsTrip(BlockId Arm) const {
  const Block &B = F.Blocks[Arm];
  return B.End.isExit() && B.End.Target == Header &&
         llvm::all_of(B.Run, [&](const Decision &D) {
           return D.isFree() || M.cutRange(D) || D.Op.is(Primitive::Add) ||
                  D.Op.is(Primitive::Subtract);
         });
}

/// Ends the piece before the loop leaves at \p End.
bool PieceFinder::decideExit(const BlockEnd &End, BlockId Stay) {
  const Atom Tested = End.Test.Args[0];
  std::optional<Fork> Test;
  const Decision *D = Symbols.definition(Tested);
  if (!End.isCase() || End.Arms.size() != 2)
    return false;
  if (M.typeOf(F, Tested) == IntType && End.Arms[1].Target == Stay)
    Test = Fork{.Left = State.formOf(Tested),
                .Right = End.Arms[0].Value,
                .IsEquality = true};
  else if (M.typeOf(F, Tested) == BoolType && D)
    Test = forkOf(M, State, *D);
  if (!Test)
    return false;
  auto Stays = [&](const Outcome &O) {
    return O.Result.Args.empty() ||
           End.armFor(M.constant(O.Result.Args[0]).Bits).Target == Stay;
  };
  const Polynomial Gap = Test->Right - Test->Left;
  const int64_t Slope = Steps.slopeOf(Gap).value_or(0);
  const Outcome &Toward = Slope < 0 ? Test->Below : Test->Above;
  if (Slope == 0 || !Stays(Toward))
    return false;
  const bool IsBottom = endsTrip(Stay);
  if (!IsBottom && llvm::any_of(Flow.predecessors(Header), [&](BlockId From) {
        return Flow.isBackEdge(From, Header) && !Flow.dominates(Current, From);
      }))
    return false;

  auto Needs = Toward.Needs;
  if (Test->IsEquality)
    Needs = {(Slope < 0 ? Gap : -Gap) - 1};
  for (Polynomial &Need : Needs) {
    const std::optional<int64_t> Own = Steps.slopeOf(Need);
    if (!Own)
      return false;
    // At the bottom, a trip depends on the test of the one before.
    Need = IsBottom && *Own < 0 ? Need - *Own : Need;
    if (*Own < 0 || !State.Known.prove(Need))
      require(Need);
  }
  if (IsBottom)
    Found.BottomTests.push_back(Current);
  if (Found.Counter == 0)
    Found.Counter = Gap.latest();
  Limits.push_back(Gap);
  return true;
}

std::optional<bool> PieceFinder::valueOf(Atom Tested) const {
  bool IsNegated = false;
  while (const Decision *D = Symbols.definition(Tested)) {
    if (auto Simpler = Found.Simplified.find(D->Result);
        Simpler != Found.Simplified.end())
      return (Simpler->second.Args[0] == M.getBool(true)) != IsNegated;
    if (!D->Op.is(Primitive::Not) && D->Op.Code != Opcode::Copy)
      break;
    IsNegated ^= D->Op.is(Primitive::Not);
    Tested = D->Args[0];
  }
  return std::nullopt;
}

/// The arm that the piece takes, or NoId.
BlockId PieceFinder::decideCase(const BlockEnd &End) {
  const Atom Tested = End.Test.Args[0];
  if (M.typeOf(F, Tested) == BoolType) {
    const std::optional<bool> Value = valueOf(Tested);
    return Value ? End.armFor(*Value ? 1 : 0).Target : NoId;
  }
  if (M.typeOf(F, Tested) != IntType || End.Arms.size() > MaxCaseValues + 1 ||
      leaves(End.Arms.back()))
    return NoId;
  for (const Arm &A : ArrayRef(End.Arms).drop_back()) {
    const Fork Test = {
        .Left = State.formOf(Tested), .Right = A.Value, .IsEquality = true};
    if (leaves(A) || !isCandidate(Test) || !decide(End.Test, Test))
      return NoId;
  }
  return End.Arms.back().Target;
}

void PieceFinder::atEnd(const BlockEnd &End) {
  if (Current == NoId || !End.isBranch())
    return;
  BlockId Taken = End.isCase() ? decideCase(End) : NoId;
  // An arm that ends the program is a check, and stays.
  const Arm *Out = llvm::find_if(End.Arms, [&](const Arm &A) {
    return !Flow.loopContains(Header, A.Target) &&
           F.Blocks[A.Target].End.Kind != EndKind::Stop;
  });
  if (Out != End.Arms.end()) {
    Taken = End.Arms[Out == End.Arms.begin() ? 1 : 0].Target;
    IsPossible &= Flow.loopOf(Current) == Header && decideExit(End, Taken);
  }
  if (Taken != NoId)
    Found.Taken[Current] = Taken;
  IsPossible &= Taken == NoId || Flow.loopContains(Header, Taken);
  for (const Arm &A : End.Arms)
    if (Taken == NoId || Taken == A.Target)
      Reached[A.Target];
}

std::vector<Piece> splitting::findPieces(RangeRegion &Region,
                                         const Counters &Steps, Module &M,
                                         unsigned MaxPieces) {
  std::vector<Piece> Pieces;
  std::vector<Polynomial> Ends(Steps.Starts.begin(), Steps.Starts.end());
  auto AddPiece = [&](Seams &Chosen) {
    PieceFinder Finder(Region, Steps, M, Chosen);
    Region.walk(Finder);
    llvm::append_range(Ends, Finder.Limits);
    Pieces.push_back(std::move(Finder.Found));
    return Finder.IsPossible && Pieces.back().Counter != 0;
  };

  for (unsigned Most = MaxPieces;; --Most) {
    Seams Chosen = {.Most = Most};
    Pieces.clear();
    do {
      if (!Chosen.Above.empty())
        Chosen.Above.back() = true;
      if (!AddPiece(Chosen))
        return {};
      while (!Chosen.Above.empty() && Chosen.Above.back())
        Chosen.Above.pop_back();
    } while (!Chosen.Above.empty() && Pieces.size() <= MaxPieces);
    if (Pieces.size() <= MaxPieces)
      return Pieces;
    if (Most != MaxPieces)
      continue;

    // Too many seams at both ends are likely to be borders of unknown width.
    Seams Middle;
    for (const Polynomial &End : Ends)
      for (const Polynomial::Term &T : End.terms())
        llvm::append_range(Middle.Ends, T.Product.factors());
    Pieces.clear();
    if (AddPiece(Middle) && Middle.MetLower && Middle.MetUpper)
      return Pieces;
  }
}
