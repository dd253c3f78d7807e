#include "Cost.h"

#include "Legality.h"

#include <cmath>

using namespace llvm;

namespace floey::nests {

// The figures are in cycles, for a core that starts two loads, a store and
// three operations in each. Two of those can be additions of Reals.
static constexpr double LoadCost = 0.5, StoreCost = 0.7, OperationCost = 0.3,
                        AdditionCost = 0.5;
/// The units work side by side, but not perfectly.
static constexpr double Contention = 0.25;
static constexpr double LoopEntryCost = 4, ForwardingLatency = 6;
/// To test one lane and branch round its access.
static constexpr double MaskOperations = 4;
static constexpr double LineBytes = 64;
/// The processor sees the lines coming of only so many rows of input at once.
static constexpr size_t MaxPrefetchedRows = 7;
/// What stands for a stride or a dimension that is not known.
static constexpr double UsualSize = 1000;
static constexpr double MajorShare = 0.1;

namespace {
struct Cache {
  double Bytes;
  /// Of a line that the processor has seen coming, and of any other.
  double StreamCost, MissCost;
};
struct Timing {
  double Operations, Latency;
  bool IsVectorizable = true;
};
} // namespace

static constexpr Cache Caches[] = {{24 << 10, 1, 2}, {640 << 10, 2, 5}};

static Timing timingOf(const Nest &N, const Instruction &I) {
  if (I.Is == Instruction::Branch || I.Is == Instruction::Affine)
    return {1, 1};
  if (I.Is != Instruction::Compute || I.D.Op.Code == Opcode::Copy ||
      I.D.Op.is(Primitive::RoundSingle) || N.M.cutRange(I.D))
    return {0, 0};
  if (I.D.Op.Code != Opcode::Primitive)
    return {1, 1};
  const Primitive P = I.D.Op.primitive();
  const bool IsReal = N.M.typeOf(N.F, I.D.Args.back()) == RealType;
  if (primitiveInfo(P).Behaviour == PrimitiveBehaviour::PerTarget)
    return {60, 40, false};
  if (isDivision(P) && !IsReal && I.D.Args[1].isConstant())
    return {5, 8};
  if (isDivision(P) || P == Primitive::Sqrt)
    return {12, 14, IsReal};
  return {1, IsReal || P == Primitive::Multiply ? 3.0 : 1.0};
}

/// With all counters 0.
static double estimate(const Nest &N, const Polynomial &P) {
  auto Sum = static_cast<double>(P.constant());
  for (const Polynomial::Term &T : P.terms())
    if (N.isInvariant(Polynomial::of(T.Product)))
      Sum += static_cast<double>(T.Coefficient) *
             std::pow(UsualSize, T.Product.degree());
  return Sum;
}

/// In bytes: how far \p Access moves when \p Counter rises by 1, or with no
/// counter where it starts.
static double strideOf(const Nest &N, const Instruction &Access,
                       Symbol Counter) {
  const View &Of = N.Views[Access.View];
  const Array *Declared =
      Of.isScratch() || Of.hasRows() ? nullptr : N.M.declaration(Of.Array);
  double Sum = 0;
  for (auto [K, Index] : enumerate(Access.Indices)) {
    Sum *= Declared && Declared->Dimensions[K].isConstant()
               ? static_cast<double>(N.M.constant(Declared->Dimensions[K]).Bits)
               : UsualSize;
    if (Counter == 0)
      Sum += estimate(N, Index);
    else if (!Index.isValid())
      Sum += UsualSize;
    else if (uses(Index, Counter))
      Sum += estimate(N, factorOf(Index, Counter));
  }
  return Sum * Of.elementBytes();
}

static double strideOf(const Nest &N, const Instruction &Access,
                       const IterationRange &Loop) {
  return std::abs(strideOf(N, Access, Loop.Counter)) *
         static_cast<double>(Loop.Step);
}

namespace {
/// Accesses to one view that move alike.
struct Stream {
  unsigned View;
  /// By loop.
  SmallVector<double> Strides;
  /// Where they start, those that are close taken as one.
  SmallVector<double> Starts;

  double bytesTouched(const LoopPath &Loops, size_t From) const;
};
} // namespace

static SmallVector<Stream> streamsOf(const Nest &N, const Statement &Code,
                                     const LoopPath &Loops) {
  SmallVector<Stream> Streams;
  for (const Instruction &I : Code) {
    if (!I.isAccess())
      continue;
    Stream Own = {I.View};
    for (const IterationRange *Loop : Loops)
      Own.Strides.push_back(strideOf(N, I, *Loop));
    Stream *Same = find_if(Streams, [&](const Stream &Other) {
      return Other.View == Own.View && Other.Strides == Own.Strides;
    });
    if (Same == Streams.end())
      Same = &Streams.emplace_back(Own);
    const double Start = strideOf(N, I, 0);
    if (none_of(Same->Starts, [&](double Other) {
          return std::abs(Other - Start) < 2 * LineBytes;
        }))
      Same->Starts.push_back(Start);
  }
  return Streams;
}

/// In whole lines, by one run of the loops from number \p From on.
double Stream::bytesTouched(const LoopPath &Loops, size_t From) const {
  // Strides, and negated counts: of equal strides, the longer run comes first.
  SmallVector<std::pair<double, double>> Runs;
  for (size_t I = From; I < Loops.size(); ++I)
    Runs.emplace_back(Strides[I], -std::max(nodeOf(Loops[I]).Trips, 1.0));
  if (const auto Count = static_cast<double>(Starts.size()); Count > 1)
    Runs.emplace_back(
        (*max_element(Starts) - *min_element(Starts)) / (Count - 1), -Count);
  sort(Runs);
  double Bytes = LineBytes, Reach = LineBytes;
  for (auto [Stride, Negated] : Runs) {
    const double Further = Reach + Stride * (-Negated - 1);
    Bytes *= std::min(-Negated, Further / Reach);
    Reach = Further;
  }
  return Bytes;
}

static double runsOf(ArrayRef<const IterationRange *> Loops) {
  double Runs = 1;
  for (const IterationRange *Loop : Loops)
    Runs *= nodeOf(Loop).Trips;
  return Runs;
}

/// A loop fetches each line once, if what one of its trips touches fits.
static double memoryCost(const Nest &N, const Statement &Code,
                         const LoopPath &Loops) {
  const SmallVector<Stream> Streams = streamsOf(N, Code, Loops);
  auto Footprint = [&](size_t From) {
    double Bytes = 0;
    for (const Stream &S : Streams)
      Bytes += S.bytesTouched(Loops, From);
    return Bytes;
  };
  size_t Rows = 0;
  for (const Stream &S : Streams)
    if (!Loops.empty() && S.Strides.back() != 0 && !N.Views[S.View].IsStored)
      Rows += S.Starts.size();
  double Cycles = 0;
  size_t From = Loops.size();
  for (const Cache &Level : Caches) {
    while (From != 0 && Footprint(From) <= Level.Bytes)
      --From;
    for (const Stream &S : Streams) {
      auto Moving =
          find_if(reverse(S.Strides), [](double X) { return X != 0; });
      const bool Jumps = Rows > MaxPrefetchedRows ||
                         (Moving != S.Strides.rend() && *Moving > LineBytes);
      Cycles += runsOf(ArrayRef(Loops).take_front(From)) *
                S.bytesTouched(Loops, From) / LineBytes *
                (Jumps ? Level.MissCost : Level.StreamCost);
    }
  }
  return Cycles;
}

namespace {
/// What the trips of an innermost loop hand to each other.
struct Recurrences {
  /// The elements that are read after an earlier trip has stored them.
  SmallVector<const Instruction *> Elements;
  bool IsVectorizable = true;
};
} // namespace

static Recurrences findRecurrences(Nest &N, const Node &Loop,
                                   ArrayRef<Reference> All, size_t Depth) {
  Recurrences Found;
  // Of all that passes from trip to trip, only an integer sum allows vectors.
  for (VarId Var : Loop.Carried)
    Found.IsVectorizable &= N.F.Variables[Var].Type == IntType;
  // No claim is made, so the guard need not hear of it.
  const auto Assumed = N.Assumed;
  for (const Reference &Read : All)
    if (any_of(All, [&](const Reference &Written) {
          // Where just one trip stores to what all load, split-ranges sets that
          // trip apart, but only in a loop that no rewrite has touched.
          const bool WillBeSplit = !Loop.IsRewritten &&
                                   strideOf(N, *Read.I, Loop) == 0 &&
                                   strideOf(N, *Written.I, Loop) != 0;
          return Written.Stores && !WillBeSplit &&
                 depends(N, Written, Read, Depth, Direction::Earlier);
        })) {
      Found.Elements.push_back(Read.I);
      Found.IsVectorizable &= Read.Stores && strideOf(N, *Read.I, Loop) == 0 &&
                              N.Views[Read.I->View].Element == IntType;
    }
  N.Assumed = Assumed;
  for (const Instruction &I : Loop.Body[0].Code)
    Found.IsVectorizable &= timingOf(N, I).IsVectorizable;
  return Found;
}

bool isVectorizable(Nest &N, const Node &Loop, const LoopPath &Outer) {
  return findRecurrences(N, Loop, referencesIn(Loop.Body, Outer + Loop),
                         Outer.size())
      .IsVectorizable;
}

bool hasVectorLoop(Nest &N, ArrayRef<Node> Nodes, const LoopPath &Outer,
                   function_ref<bool(const Node &)> IsWanted) {
  return any_of(Nodes, [&](const Node &Part) {
    return Part.isInnermost()
               ? IsWanted(Part) && isVectorizable(N, Part, Outer)
               : hasVectorLoop(N, Part.Body, Outer + Part, IsWanted);
  });
}

/// The longest chain from what the trip before has left to what this one
/// leaves.
static double latencyOf(const Nest &N, const Node &Loop,
                        const Recurrences &Found) {
  DenseMap<VarId, double> Ready;
  for (VarId Var : Loop.Carried)
    Ready[Var] = 0;
  SmallVector<std::pair<const Instruction *, double>> Elements;
  for (const Instruction *I : Found.Elements)
    Elements.emplace_back(I,
                          strideOf(N, *I, Loop) == 0 ? 0 : ForwardingLatency);

  double Longest = 0;
  for (const Instruction &I : Loop.Body[0].Code) {
    double Time = -1;
    for (Atom Operand : I.D.Args)
      if (Operand.isVariable() && Ready.contains(Operand.variable()))
        Time = std::max(Time, Ready[Operand.variable()]);
    for (auto &[Element, Since] : Elements)
      if (I.isAccess() && (Element == &I || Element->isSameElement(I)))
        Time = Since = I.isStore() ? Time : std::max(Time, Since);
    if (I.isStore() && any_of(Found.Elements, [&](const Instruction *Read) {
          return Read->View == I.View;
        }))
      Longest = std::max(Longest, Time);
    if (I.D.Result != NoId && Time < 0)
      Ready.erase(I.D.Result);
    else if (I.D.Result != NoId)
      Ready[I.D.Result] = Time + timingOf(N, I).Latency;
  }
  for (VarId Var : Loop.Carried)
    Longest = std::max(Longest, Ready.lookup(Var));
  return Longest;
}

/// Of one trip of \p Loop that does the work of \p Lanes.
static double throughputOf(const Nest &N, const Node &Loop,
                           ArrayRef<Reference> All, double Lanes) {
  const Statement &Code = Loop.Body[0].Code;
  double Loads = 0, Stores = 0, Operations = 0, Additions = 0;
  auto Registers = static_cast<double>(Loop.Carried.size());
  for (const Reference &R : All) {
    const double Stride = strideOf(N, *R.I, Loop);
    if (Stride == 0) {
      ++Registers;
      continue;
    }
    // Elements that are not neighbours, or that only some trips touch, are
    // moved one by one. In a loop as it was, split-ranges may remove the test.
    const bool IsMasked =
        Loop.IsRewritten && none_of(Code, [&](const Instruction &I) {
          return I.isAccess() && !I.IsConditional && I.isSameElement(*R.I);
        });
    Operations += IsMasked && Lanes > 1 ? MaskOperations * Lanes : 0;
    const double Moves =
        Stride == N.Views[R.I->View].elementBytes() && !IsMasked ? 1 : Lanes;
    Loads += R.I->isStore() ? 0 : Moves;
    Stores += R.Stores ? Moves : 0;
    Operations += (Moves - 1) * ((R.I->isStore() ? 0 : 1) + (R.Stores ? 1 : 0));
  }
  // What is the same on every trip is computed before the loop.
  DenseSet<VarId> Varying(Loop.Carried.begin(), Loop.Carried.end());
  for (const Instruction &I : Code) {
    bool Varies = any_of(I.D.Args, [&](Atom A) {
      return A.isVariable() && Varying.contains(A.variable());
    });
    Varies |= any_of(I.Indices, [&](auto &P) { return uses(P, Loop.Counter); });
    Varies |= I.isAccess() && any_of(All, [&](const Reference &R) {
                return R.Stores && R.I->isSameElement(I);
              });
    Operations += Varies ? timingOf(N, I).Operations : 0;
    if (Varies &&
        (I.D.Op.is(Primitive::Add) || I.D.Op.is(Primitive::Subtract)) &&
        N.F.Variables[I.D.Result].Type == RealType)
      ++Additions;
    if (I.D.Result != NoId && (Varies || I.IsConditional))
      Varying.insert(I.D.Result);
    else if (I.D.Result != NoId)
      Varying.erase(I.D.Result);
  }
  constexpr double Temporaries = 4;
  Loads += std::max(Registers + Temporaries - N.Vectors.Count, 0.0);

  const double Units[] = {Loads * LoadCost, Stores * StoreCost,
                          Operations * OperationCost};
  return (1 - Contention) *
             std::max(*max_element(Units), Additions * AdditionCost) +
         Contention * (Units[0] + Units[1] + Units[2]);
}

static void addInnermost(Nest &N, const Node &Loop, const LoopPath &Outer,
                         Cost &Sum) {
  const std::vector<Reference> All = referencesIn(Loop.Body, Outer + Loop);
  const Recurrences Found = findRecurrences(N, Loop, All, Outer.size());
  const double Busy = throughputOf(N, Loop, All, 1);
  const double Scalar = std::max(Busy, latencyOf(N, Loop, Found));
  double Run = Loop.Trips * Scalar, Stalls = Loop.Trips * (Scalar - Busy);
  if (Found.IsVectorizable) {
    unsigned Widest = 4;
    for (const Reference &R : All)
      Widest = std::max(Widest, N.Views[R.I->View].elementBytes());
    const double Lanes = static_cast<double>(N.Vectors.Bytes) / Widest;
    const double Left =
        Loop.constantTrips() ? std::fmod(Loop.Trips, Lanes) : (Lanes - 1) / 2;
    if (Loop.Trips >= Lanes) {
      Run = std::min(Run, (Loop.Trips - Left) / Lanes *
                                  throughputOf(N, Loop, All, Lanes) +
                              Left * Scalar + LoopEntryCost);
      Stalls = 0;
    }
  }
  Sum.Compute += runsOf(Outer) * (Run + LoopEntryCost +
                                  LoadCost * static_cast<double>(All.size()));
  Sum.Stalls += runsOf(Outer) * Stalls;
  Sum.Memory += memoryCost(N, Loop.Body[0].Code, Outer + Loop);
}

static void add(Nest &N, ArrayRef<Node> Nodes, const LoopPath &Outer,
                Cost &Sum) {
  for (const Node &Part : Nodes) {
    if (Part.isInnermost()) {
      addInnermost(N, Part, Outer, Sum);
    } else if (Part.isLoop()) {
      Sum.Compute += runsOf(Outer) * LoopEntryCost;
      add(N, Part.Body, Outer + Part, Sum);
    } else {
      for (const Instruction &I : Part.Code)
        Sum.Compute += runsOf(Outer) * OperationCost *
                       (I.isAccess() ? 1 : timingOf(N, I).Operations);
      Sum.Memory += memoryCost(N, Part.Code, Outer);
    }
  }
}

Cost costOf(Nest &N, ArrayRef<Node> Nodes, const LoopPath &Outer) {
  Cost Sum;
  add(N, Nodes, Outer, Sum);
  return Sum;
}

double workOf(ArrayRef<Node> Nodes) {
  double Work = 0;
  for (const Node &Part : Nodes)
    Work +=
        static_cast<double>(Part.Code.size()) + Part.Trips * workOf(Part.Body);
  return Work;
}

bool isMajor(const Node &Part, double Total) {
  return Part.isLoop() && !Part.IsMinor && workOf(Part) >= MajorShare * Total;
}

static double linesGained(const Nest &N, const Node &Sunk, const Node &Loop) {
  double Gain = 0;
  if (Loop.isInnermost()) {
    for (const Stream &S : streamsOf(N, Loop.Body[0].Code, {&Sunk, &Loop}))
      Gain += static_cast<double>(S.Starts.size()) *
              ((S.Strides[0] >= LineBytes) - (S.Strides[1] >= LineBytes));
  } else {
    for (const Node &Part : Loop.Body)
      Gain += linesGained(N, Sunk, Part);
  }
  return Gain * Loop.Trips;
}

double linesGainedBySinking(const Nest &N, const Node &Loop) {
  return linesGained(N, Loop, Loop);
}

} // namespace floey::nests
