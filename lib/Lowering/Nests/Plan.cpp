// Chooses the rewrites of a nest, in three rounds: which loops become the
// innermost, which are tiled, and which are jammed. Each rewrite is made on a
// copy, and kept if the cost model finds it clearly faster.

#include "Cost.h"
#include "Rewrites.h"
#include "Stages.h"

using namespace llvm;

namespace floey::nests {

/// A rewrite must bring the cost down to this share, and save these cycles.
static constexpr double MaxCostShare = 0.85, MinSaving = 500;
/// LLVM unrolls a loop of so many instructions in all, and so must the model.
static constexpr double MaxUnrolledWork = 100;
/// The most instructions in an innermost loop that jamming makes.
static constexpr size_t MaxJammedSize = 200;
/// Trips in a strip: of one that is widened or tiled, of one that jumps from
/// line to line, and of one whose triangle stays as it is.
static constexpr int64_t WideStrip = 256, JumpingStrip = 64, TriangleStrip = 32;
/// The most rewrites that are tried on one nest.
static constexpr unsigned MaxTrials = 600;

namespace {

class Planner {
public:
  explicit Planner(Nest &N) : N(N) {}
  bool run();

private:
  using Rewrite = function_ref<NodeList()>;
  /// The best replacement of a loop so far, and what it has added to the nest.
  struct Choice {
    NodeList Nodes;
    double Cycles;
    decltype(Nest::Assumed) Assumed;
    std::vector<Note> Done;
  };

  bool consider(Choice &Best, const LoopPath &Outer, Rewrite Make,
                bool AsJammed = false);
  Cost costAsJammed(NodeList Nodes, const LoopPath &Outer);
  bool commit(Choice &Best, NodeList &Into);

  void unrollShort(NodeList &Nodes);
  void reorder(NodeList &Nodes, const LoopPath &Outer);
  NodeList sinkInStrips(const Node &Loop, const LoopPath &Outer, int64_t Size,
                        Strips Kind);
  void tileAll(NodeList &Nodes, const LoopPath &Outer);
  void jamAll(NodeList &Nodes, const LoopPath &Outer, bool IsJammed);
  void limitEffort(NodeList &Nodes, const LoopPath &Outer, bool IsMinor);

  Nest &N;
  unsigned Trials = 0;
};

} // namespace

/// 1 for an innermost loop. Minor loops and those over strips do not count.
static unsigned heightOf(const Node &Part) {
  unsigned Height = 0;
  for (const Node &Inner : Part.Body)
    Height = std::max(Height, heightOf(Inner));
  if (!Part.isLoop() || Part.IsMinor)
    return 0;
  return Part.IsOverStrips ? Height : Height + 1;
}

/// Whether \p Loop moves through an array. One that only repeats its body often
/// has very few trips, so it stays where it is.
static bool traverses(const Node &Loop) {
  bool Moves = false;
  forEachInstruction(Loop.Body, [&](const Instruction &I) {
    Moves |=
        any_of(I.Indices, [&](auto &P) { return uses(P, Loop.Counter); }) &&
        I.isAccess();
  });
  return Moves;
}

static size_t largestStatement(const Node &Loop) {
  size_t Size = 0;
  walk(Loop.Body,
       [&](const Node &Part) { Size = std::max(Size, Part.Code.size()); });
  return Size;
}

/// A scratch array whose indices are all constant becomes variables.
static bool needsScratch(const Nest &N, const NodeList &Nodes) {
  bool Needs = false;
  forEachInstruction(Nodes, [&](const Instruction &I) {
    Needs |= I.isAccess() && N.Views[I.View].isScratch() &&
             !I.Indices[0].isConstant();
  });
  return Needs;
}

Cost Planner::costAsJammed(NodeList Nodes, const LoopPath &Outer) {
  const auto Before = std::tuple(N.Assumed, N.Done, N.Missed);
  jamAll(Nodes, Outer, /*IsJammed=*/false);
  std::tie(N.Assumed, N.Done, N.Missed) = Before;
  return costOf(N, Nodes, Outer);
}

/// Says whether the rewrite could be made.
bool Planner::consider(Choice &Best, const LoopPath &Outer, Rewrite Make,
                       bool AsJammed) {
  if (++Trials > MaxTrials)
    return false;
  Choice Tried = {.Assumed = N.Assumed, .Done = N.Done};
  Tried.Nodes = Make();
  std::swap(Tried.Assumed, N.Assumed);
  std::swap(Tried.Done, N.Done);
  if (Tried.Nodes.empty() || !isValid(Tried.Nodes) ||
      (!N.MayHaveScratch && needsScratch(N, Tried.Nodes)))
    return false;
  Tried.Cycles = (AsJammed ? costAsJammed(Tried.Nodes, Outer)
                           : costOf(N, Tried.Nodes, Outer))
                     .total();
  if (Tried.Cycles <=
      std::min(MaxCostShare * Best.Cycles, Best.Cycles - MinSaving))
    Best = std::move(Tried);
  return true;
}

bool Planner::commit(Choice &Best, NodeList &Into) {
  if (Best.Nodes.empty())
    return false;
  N.Assumed = std::move(Best.Assumed);
  N.Done = std::move(Best.Done);
  append(Into, std::move(Best.Nodes));
  return true;
}

void Planner::unrollShort(NodeList &Nodes) {
  for (Node &Part : std::exchange(Nodes, {})) {
    unrollShort(Part.Body);
    if (Part.isLoop() && Part.Body.empty())
      Part.Body.emplace_back();
    if (Part.isInnermost() && Part.Origin != N.Header && Part.constantTrips() &&
        Part.Trips + workOf(Part) <= MaxUnrolledWork)
      if (NodeList Copies = unroll(Part); isValid(Copies) && !Copies.empty()) {
        append(Nodes, std::move(Copies));
        continue;
      }
    append(Nodes, std::move(Part));
  }
}

NodeList Planner::sinkInStrips(const Node &Loop, const LoopPath &Outer,
                               int64_t Size, Strips Kind) {
  NodeList Result = stripMine(N, Loop, Outer, Size, Kind);
  Node &Over = Result[0];
  Over.Body = sink(N, std::move(Over.Body[0]), Outer + Over,
                   /*IsStrip=*/Kind == Strips::Cut);
  return Result;
}

/// Whether sinking \p Loop would widen a variable.
static bool sharesVariables(const Node &Loop) {
  std::vector<NodeList> Parts;
  for (const Node &Part : Loop.Body)
    Parts.push_back({Part});
  return !findShared(Parts).empty() || any_of(Loop.Body, sharesVariables);
}

/// Inner loops first.
void Planner::reorder(NodeList &Nodes, const LoopPath &Outer) {
  for (Node &Loop : std::exchange(Nodes, {})) {
    if (heightOf(Loop) > 1)
      reorder(Loop.Body, Outer + Loop);
    if (heightOf(Loop) < 2 || !traverses(Loop) ||
        linesGainedBySinking(N, Loop) > 0) {
      append(Nodes, std::move(Loop));
      continue;
    }
    Choice Best = {.Cycles = costOf(N, Loop, Outer).total()};
    const bool IsWide = !Loop.Values.within({-WideStrip, WideStrip});
    consider(Best, Outer, [&] {
      return IsWide && Loop.Step == 1 && sharesVariables(Loop)
                 ? sinkInStrips(Loop, Outer, WideStrip, Strips::Aligned)
                 : sink(N, Loop, Outer, /*IsStrip=*/false);
    });
    // Where a triangle forbids that, the rest may allow it.
    if (Best.Nodes.empty() && Loop.Step == 1 &&
        any_of(Loop.Body,
               [&](const Node &Part) { return Part.boundsUse(Loop.Counter); }))
      consider(Best, Outer, [&] {
        return sinkInStrips(Loop, Outer, TriangleStrip, Strips::Cut);
      });
    if (hasVectorLoop(N, Best.Nodes, Outer, [&](const Node &Inner) {
          return Inner.Origin == Loop.Origin;
        }))
      Best.Done.push_back({Loop.Origin, "the outer loop is vectorized"});
    if (!commit(Best, Nodes))
      append(Nodes, std::move(Loop));
  }
}

/// Outer loops first. Jamming changes what must fit the cache, so it looks
/// ahead.
void Planner::tileAll(NodeList &Nodes, const LoopPath &Outer) {
  for (Node &Loop : std::exchange(Nodes, {})) {
    if (heightOf(Loop) > 1 && !traverses(Loop)) {
      tileAll(Loop.Body, Outer + Loop);
    } else if (heightOf(Loop) > 1 && !Loop.IsOverStrips) {
      const Cost Now = costAsJammed({Loop}, Outer);
      Choice Best = {.Cycles = Now.total()};
      if (Now.Memory > (1 - MaxCostShare) * Now.total()) {
        for (int64_t Size : {WideStrip, JumpingStrip})
          consider(
              Best, Outer, [&] { return tile(N, Loop, Outer, Size); },
              /*AsJammed=*/true);
        if (commit(Best, Nodes))
          continue;
        tileAll(Loop.Body, Outer + Loop);
      }
    }
    append(Nodes, std::move(Loop));
  }
}

/// Outer loops first, and only the two that are nearest to an innermost one.
void Planner::jamAll(NodeList &Nodes, const LoopPath &Outer, bool IsJammed) {
  for (Node &Loop : std::exchange(Nodes, {})) {
    const unsigned Height = heightOf(Loop);
    const size_t First = Nodes.size();
    bool IsChosen = false;
    if ((Height == 2 || Height == 3) && !Loop.IsOverStrips && traverses(Loop)) {
      const Cost Now = costOf(N, Loop, Outer);
      Choice Best = {.Cycles = Now.total()};
      auto Try = [&](int64_t Factor, int64_t Skew) {
        return static_cast<double>(Factor) <= Loop.Trips &&
               largestStatement(Loop) * Factor <= MaxJammedSize &&
               consider(Best, Outer,
                        [&] { return jam(N, Loop, Outer, Factor, Skew); });
      };
      if (IsJammed)
        Try(2, 0);
      else if (!Try(4, 0))
        Try(2, 0);
      else if (Height == 2 && !Best.Nodes.empty())
        Try(8, 0);
      if (Height == 2 && Now.Stalls > Now.total() / 3 &&
          Best.Cycles > Now.total() / 2)
        for (int64_t Skew = 2; Skew != 5 && !Try(4, Skew);)
          ++Skew;
      IsChosen = commit(Best, Nodes);
    }
    if (!IsChosen)
      append(Nodes, std::move(Loop));
    if (Height > 2 || (Height == 2 && !IsChosen && Nodes[First].IsOverStrips))
      jamAll(Nodes[First].Body, Outer + Nodes[First], IsJammed || IsChosen);
  }
}

/// Keeps LLVM from making yet more copies of what a rewrite has copied.
void Planner::limitEffort(NodeList &Nodes, const LoopPath &Outer,
                          bool IsMinor) {
  for (Node &Loop : Nodes) {
    if (!Loop.isLoop())
      continue;
    const bool IsInMinor = IsMinor || Loop.IsMinor;
    if (IsInMinor &&
        (!Loop.isInnermost() || Loop.Trips < 2 * N.Vectors.Bytes / 4.0 ||
         !isVectorizable(N, Loop, Outer)))
      Loop.Effort = LoopEffort::Remainder;
    else if (IsInMinor || Loop.IsRewritten)
      Loop.Effort = LoopEffort::NoUnrolling;
    Loop.IsRewritten |= IsInMinor;
    limitEffort(Loop.Body, Outer + Loop, IsInMinor);
  }
}

bool Planner::run() {
  unrollShort(N.Body);
  reorder(N.Body, {});
  tileAll(N.Body, {});
  jamAll(N.Body, {}, /*IsJammed=*/false);
  limitEffort(N.Body, {}, /*IsMinor=*/false);
  return !N.Done.empty();
}

bool plan(Nest &N) { return Planner(N).run(); }

} // namespace floey::nests
