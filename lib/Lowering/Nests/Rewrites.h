// The rewrites of a loop that stands in the loops Outer. Each keeps the meaning
// or does nothing; none asks whether it pays.

#ifndef FLOEY_LIB_LOWERING_NESTS_REWRITES_H
#define FLOEY_LIB_LOWERING_NESTS_REWRITES_H

#include "Nest.h"

namespace floey::nests {

// StripMine.cpp: these keep the order of the trips.

enum class Strips : uint8_t {
  /// The last may be short.
  Cut,
  /// Also, they are the same in all trips of the outer loops, so that the loop
  /// over them can move out. Some may be empty.
  Aligned,
  /// The trips that fill no strip are left to a loop of their own, which
  /// follows.
  Whole,
};
/// Gives a loop over strips of \p Size trips, whose body is a loop from 0 over
/// one strip. Unless they are whole, \p Loop must step by 1.
NodeList stripMine(Nest &N, Node Loop, const LoopPath &Outer, int64_t Size,
                   Strips Kind);
/// Cuts the range of \p Inner into a head, a part that is the same for all
/// trips of the last of \p Outer, and a tail. Head and tail are minor.
NodeList splitRectangle(Nest &N, Node Inner, const LoopPath &Outer);
/// The bodies of all trips, whose number is constant.
NodeList unroll(const Node &Loop);

// Widen.cpp

/// The variables that one of \p Parts assigns and another reads.
SmallVector<VarId> findShared(ArrayRef<NodeList> Parts);
/// Gives what \p Parts, the body of \p Loop, hand to each other an element for
/// each trip. False if that takes too much room.
bool widen(Nest &N, const Node &Loop, const LoopPath &Outer,
           llvm::MutableArrayRef<NodeList> Parts);

// Distribute.cpp

/// Gives each loop in the body that \p IsWanted a copy of \p Loop to itself,
/// where no dependence forbids it.
NodeList distribute(Nest &N, Node Loop, const LoopPath &Outer,
                    llvm::function_ref<bool(const Node &)> IsWanted);

// Interchange.cpp

/// Exchanges \p Loop with the one loop that is its body, if it can.
bool interchange(Nest &N, Node &Loop, const LoopPath &Outer);

// Sink.cpp

/// Moves \p Loop inside the loops in its body, as far as it can. With
/// \p IsStrip, triangles are cut off and stay as they are.
NodeList sink(Nest &N, Node Loop, const LoopPath &Outer, bool IsStrip);

// Jam.cpp

/// Runs \p Factor trips of \p Loop side by side in its innermost loops, each
/// \p Skew trips of the inner loop behind the one before. Empty if it cannot.
NodeList jam(Nest &N, const Node &Loop, const LoopPath &Outer, int64_t Factor,
             int64_t Skew);

// Tile.cpp

/// Cuts the innermost loops into strips, and moves the loops over the strips
/// out of \p Loop. Empty if it cannot.
NodeList tile(Nest &N, const Node &Loop, const LoopPath &Outer, int64_t Size);

} // namespace floey::nests

#endif
