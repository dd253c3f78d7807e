// The backward search of Availability.h.

#include "Reduce/Availability.h"

#include "floey/IR/Edit.h"

#include "llvm/ADT/STLExtras.h"

using namespace floey;
using namespace llvm;

/// How many blocks one search visits: for an index, and for anything else.
static constexpr unsigned ShortSearch = 48, LongSearch = 600;
/// Each jump may put whole expressions in the place of variables.
static constexpr unsigned DeepestWanted = 64;

class Availability::Search {
public:
  /// What must have the value: every way, every way by a store, or some way
  /// within one trip.
  enum class Goal : uint8_t { All, Stores, Any };

  Search(Availability &Known, Spelling How, BlockId Origin, BlockId Peeled,
         Goal Wants = Goal::All)
      : Known(Known), Graph(Known.Graph), How(How), Origin(Origin),
        Peeled(Peeled), Wants(Wants) {}
  /// For \p E just before the node at \p Time in the origin.
  std::optional<Sources> run(ExpressionId E, unsigned Time);

private:
  std::optional<Sources::Way> follow(ExpressionId E, BlockId B, unsigned Time,
                                     unsigned Trips);
  Sources::Way meet(ExpressionId E, BlockId Label, unsigned Trips);
  bool followWaysIn(unsigned Meeting);

  Availability &Known;
  const FlowGraph &Graph;
  const Spelling How;
  const BlockId Origin, Peeled;
  const Goal Wants;
  Sources Found;
  SmallDenseMap<std::pair<ExpressionId, BlockId>, unsigned, 8> Met;
  unsigned StepsLeft = 0;
};

Sources::Way Availability::Search::meet(ExpressionId E, BlockId Label,
                                        unsigned Trips) {
  auto [It, IsNew] = Met.try_emplace({E, Label}, Found.Meetings.size());
  if (IsNew)
    Found.Meetings.push_back({Label, E, Trips});
  Found.SkipsTrips |= Found.Meetings[It->second].Trips != Trips;
  return {.Meeting = It->second};
}

/// Back to a source, or to a label with several ways in.
std::optional<Sources::Way> Availability::Search::follow(ExpressionId E,
                                                         BlockId B,
                                                         unsigned Time,
                                                         unsigned Trips) {
  for (; StepsLeft != 0 && Known.Fuel > 0; Time = Known.endOf(B) + 1) {
    --StepsLeft;
    --Known.Fuel;
    const Expression &Wanted = Known.Table[E];
    const auto It = Known.Providers.find({E, B});
    if (It != Known.Providers.end() && It->second.Time < Time &&
        (It->second.IsStore || Wants != Goal::Stores)) {
      if (Known.isOverwritten(E, It->second.Time + 1, Time))
        break;
      Found.Values.push_back(It->second.Value);
      Found.Trips = std::max(Found.Trips, Trips);
      return {{It->second.Value}};
    }
    const bool MayChange =
        !Wanted.IsBoundInRun && isLabel(Known.F, Graph, Wanted.Home);
    if ((!MayChange && (B == Wanted.Home || !Known.NumProviders.contains(E))) ||
        Wanted.Depth > DeepestWanted ||
        Known.isOverwritten(E, Known.Starts[B], Time))
      break;
    if (Graph.predecessors(B).size() > 1)
      return meet(E, B, Trips);
    E = Known.beforeJump(E, How, Graph.predecessors(B)[0], B);
    B = Graph.predecessors(B)[0];
  }
  return std::nullopt;
}

bool Availability::Search::followWaysIn(unsigned Meeting) {
  const BlockId Label = Found.Meetings[Meeting].Label;
  const ExpressionId E = Found.Meetings[Meeting].Wanted;
  for (BlockId From : Graph.predecessors(Label)) {
    const bool GoesRound = Graph.isBackEdge(From, Label);
    if (Wants == Goal::Any && Graph.isLoopHeader(Label))
      break;
    std::optional<Sources::Way> Way = Sources::Way();
    if (Label != Peeled || GoesRound) {
      const ExpressionId Before = Known.beforeJump(E, How, From, Label);
      unsigned Trips = Found.Meetings[Meeting].Trips;
      if (GoesRound && (Before != E || Graph.loopContains(Label, Origin)))
        ++Trips;
      Found.IsShifted |= GoesRound && Before != E;
      if (Trips > MostTrips)
        return false;
      Way = follow(Before, From, Known.endOf(From) + 1, Trips);
    }
    if (Way)
      Found.Meetings[Meeting].WaysIn.push_back(*Way);
    else if (Wants != Goal::Any)
      return false;
  }
  return true;
}

std::optional<Sources> Availability::Search::run(ExpressionId E,
                                                 unsigned Time) {
  StepsLeft = Known.Table[E].IsPolynomial ? ShortSearch : LongSearch;
  const std::optional<Sources::Way> Last = follow(E, Origin, Time, 0);
  if (!Last)
    return std::nullopt;
  Found.Last = *Last;
  for (unsigned I = 0; I != Found.Meetings.size(); ++I)
    if (!followWaysIn(I))
      return std::nullopt;
  return std::move(Found);
}

bool Availability::mayHaveSources(const Decision &D) const {
  const auto [Whole, AboveLoads] = Forms[D.Result];
  return any_of(ArrayRef{Whole, AboveLoads}, [&](ExpressionId E) {
    return NumProviders.lookup(E) > 1 ||
           (!Table[E].IsBoundInRun && isLabel(F, Graph, Table[E].Home));
  });
}

std::optional<Sources> Availability::find(const Decision &D, BlockId Peeled) {
  const Form &Own = Forms[D.Result];
  // As when every way in has made the cut that it makes again.
  if (const Atom Same = Table[Own.Whole].Leaf;
      Same.isValid() && Same == D.Args[0])
    return Sources{.Last = {Same}};
  auto Find = [&](Spelling How) {
    return Search(*this, How, Uses.blockOf(D.Result), Peeled)
        .run(Own.*How, Times[D.Result]);
  };
  std::optional<Sources> Found = Find(&Form::Whole);
  // What a jump passes may differ between the spellings, too.
  if (!Found && (Own.AboveLoads != Own.Whole || !Written.empty()))
    Found = Find(&Form::AboveLoads);
  return Found;
}

/// Whether the variables of \p E are bound by the start of \p Join.
bool Availability::isBoundBefore(ExpressionId E, BlockId Join) const {
  return Table[E].Home == Join ? !Table[E].IsBoundInRun
                               : Graph.dominates(Table[E].Home, Join);
}

bool Availability::isPartlyKnown(const Decision &D, BlockId From,
                                 BlockId Join) {
  return any_of(ArrayRef{&Form::Whole, &Form::AboveLoads}, [&](Spelling How) {
    const ExpressionId E = Forms[D.Result].*How;
    if (!isBoundBefore(E, Join))
      return false;
    const std::optional<Sources> Found =
        Search(*this, How, From, NoId, Search::Goal::Any)
            .run(beforeJump(E, How, From, Join), endOf(From) + 1);
    return Found && !Found->Values.empty();
  });
}

unsigned Availability::tripsSinceStore(const Decision &D) {
  // Further back, a vector could be stored before it is loaded.
  constexpr unsigned Longest = 3;
  // Only a counter plus a constant: a nest that strides may yet be reordered.
  constexpr unsigned DeepestIndex = 3;
  const BlockId B = Uses.blockOf(D.Result), Loop = Graph.loopOf(B);
  if (!D.isLoad() || D.indices().size() != 1 ||
      expressionOf(D).Depth > DeepestIndex || !Graph.isInnermost(Loop))
    return 0;
  const std::optional<Sources> Found =
      Search(*this, &Form::Whole, B, Loop, Search::Goal::Stores)
          .run(Forms[D.Result].Whole, Times[D.Result]);
  return Found && Found->IsShifted && !Found->SkipsTrips &&
                 Found->Trips <= Longest
             ? Found->Trips
             : 0;
}

std::optional<Sources>
Availability::findBeforeJump(const Decision &D, BlockId From, BlockId Join) {
  for (Spelling How : {&Form::Whole, &Form::AboveLoads}) {
    const ExpressionId E = Forms[D.Result].*How;
    if (!isBoundBefore(E, Join))
      continue;
    if (auto Found = Search(*this, How, From, NoId)
                         .run(beforeJump(E, How, From, Join), endOf(From) + 1);
        Found && Found->Trips == 0)
      return Found;
  }
  return std::nullopt;
}

Atom Sources::bring(Function &F, const FlowGraph &Graph, VarId Model) const {
  SmallVector<VarId, 8> Params;
  for (const Meeting &At : Meetings)
    F.Blocks[At.Label].Params.push_back(
        Params.emplace_back(cloneVariable(F, Model)));
  auto ValueOf = [&](const Way &W) {
    return W.Meeting == NoId ? W.Value : Atom::ofVariable(Params[W.Meeting]);
  };
  for (const Meeting &At : Meetings)
    for (auto [From, W] : zip_equal(Graph.predecessors(At.Label), At.WaysIn))
      F.Blocks[From].End.Test.Args.push_back(ValueOf(W));
  return ValueOf(Last);
}
