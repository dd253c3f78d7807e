// A loop nest as a tree: counted loops, and statements between and inside them.
//
// Nothing in a nest can fail or has an effect besides its stores, so it may run
// in any order that keeps its dependences. Every counter rises. Integers that
// follow from the counters and from invariants are polynomials. Other variables
// may be assigned again and again, as repair() allows.

#ifndef FLOEY_LIB_LOWERING_NESTS_NEST_H
#define FLOEY_LIB_LOWERING_NESTS_NEST_H

#include "floey/Analysis/Dependences.h"
#include "floey/Basic/VectorRegisters.h"
#include "floey/IR/Module.h"

#include "llvm/ADT/SetVector.h"

namespace floey::nests {

using llvm::ArrayRef;
using llvm::SmallVector;

/// One part of a statement. A statement may branch, but only forwards.
struct Instruction {
  enum Kind : uint8_t {
    Compute, ///< D.
    Affine,  ///< Assigns Indices[0] to D.Result.
    /// D is a load or store of View. It has atoms only for the indices that
    /// are not polynomials, and none for a scratch array.
    Access,
    Branch, ///< D is a `case`, with the labels of Arms as targets.
    Jump,   ///< To Target.
    Label,  ///< Target, until it is placed again.
  };

  Kind Is = Compute;
  /// Some runs of the statement pass it by.
  bool IsConditional = false;
  Decision D;
  unsigned View = NoId;
  /// Indices address the element. Subscripts tell it from the view's others.
  std::vector<Polynomial> Indices, Subscripts;
  SmallVector<Arm, 0> Arms;
  BlockId Target = NoId;

  bool isAccess() const { return Is == Access; }
  bool isStore() const { return isAccess() && D.isStore(); }
  bool isSameElement(const Instruction &Other) const;
};
using Statement = std::vector<Instruction>;

struct Node;
using NodeList = std::vector<Node>;

/// A loop, or with no counter a statement. No two statements are neighbours.
/// Copies of a loop keep its counter.
struct Node : IterationRange {
  Statement Code;
  NodeList Body;
  /// The variables that one trip hands to the next, or to what follows.
  SmallVector<VarId, 2> Carried;
  /// Holds the counter in every trip.
  Interval Values;
  /// An estimate, for the cost model.
  double Trips = 0;
  /// The header of the loop that it comes from.
  BlockId Origin = NoId;
  LoopEffort Effort = LoopEffort::Full;

  /// It goes from strip to strip, and its body through one.
  bool IsOverStrips = false;
  /// Its counter goes on from where the loop before it stopped.
  bool Resumes = false;
  /// It does a small share of the work, and is rewritten no further.
  bool IsMinor = false;
  /// A rewrite has made it, or changed its body.
  bool IsRewritten = false;

  /// Of an innermost loop: these run before and after it, unless it is empty.
  Statement Before, After;
  bool HasIndependentTrips = false;

  bool isLoop() const { return Counter != 0; }
  bool isInnermost() const {
    return isLoop() && Body.size() == 1 && !Body[0].isLoop();
  }
  /// Its body is one loop.
  bool isPerfect() const { return Body.size() == 1 && Body[0].isLoop(); }
  bool boundsUse(Symbol S) const;
  std::optional<int64_t> constantTrips() const;
  /// This loop, round \p NewBody.
  Node around(NodeList NewBody) const;
};

/// Paths in a nest hold nodes.
inline const Node &nodeOf(const IterationRange *Loop) {
  return *static_cast<const Node *>(Loop);
}
LoopPath operator+(LoopPath Outer, const Node &Loop);

/// An array as the nest sees it. A flat array may have several views, one for
/// each invariant offset, which must then lie apart.
struct View {
  /// Invalid for a scratch array, which widening has made.
  Atom Array;
  TypeId Element = IntType;
  Storage Held;
  bool IsStored = false;
  /// What must be at least 0 for the subscripts to tell elements apart.
  std::vector<Polynomial> Conditions;
  /// Of a flat array, if known: its least and greatest index, given that all of
  /// EndConditions are at least 0.
  Polynomial First = Polynomial::invalid(), Last = Polynomial::invalid();
  std::vector<Polynomial> EndConditions;

  /// Of an array of arrays, which is only read: a variable for one of its rows.
  /// The guard stands in for the checks, so it needs the least and the greatest
  /// of each of the two indices, for each access.
  VarId Row = NoId;
  SmallVector<Polynomial, 0> Least[2], Greatest[2];

  /// Of a scratch array: its size, and the counters of the loops whose trips
  /// each fill it afresh.
  int64_t Size = 0;
  SmallVector<Symbol, 4> PrivateTo;

  bool isScratch() const { return !Array.isValid(); }
  bool hasRows() const { return Row != NoId; }
  /// What the alias analysis knows the elements by.
  Atom storage() const { return hasRows() ? Atom::ofVariable(Row) : Array; }
  bool hasEnds() const { return First.isValid() && Last.isValid(); }
  unsigned elementBytes() const { return bitsOf(Held.Size) / 8; }
};

struct SymbolInfo {
  /// Of an invariant, what has its value before the nest. Invalid for a
  /// counter.
  Atom Value;
  /// What is known of it, and what the guard is to make sure of besides.
  Interval Range, Limit;
  /// It counts the trips of a loop around the nest.
  bool IsOuterCounter = false;
};

/// What a remark says of a loop.
struct Note {
  BlockId Loop;
  const char *Text;
};

class Nest {
public:
  Nest(Module &M, Function &F) : M(M), F(F), Symbols(1) {}

  Module &M;
  Function &F;
  VectorRegisters Vectors;
  /// A local array would cost a recursive function its frames or tail calls.
  bool MayHaveScratch = true;

  /// The outermost loop, and the block that follows it.
  BlockId Header = NoId, Exit = NoId;
  /// Computes the invariants that stood inside.
  std::vector<Decision> Preamble;
  NodeList Body;
  std::vector<SymbolInfo> Symbols;
  std::vector<View> Views;
  /// By variable, how it could be held.
  llvm::DenseMap<VarId, Storage> Widths;

  /// By loop, how far its counter may get from its start.
  llvm::DenseMap<BlockId, Polynomial> Spans;

  /// What the guard must test: that two views lie apart or, where they are one,
  /// that its conditions hold.
  llvm::SetVector<std::pair<unsigned, unsigned>> Assumed;
  std::vector<Note> Done;
  /// The loops that a dependence has kept from a rewrite, and how.
  std::vector<std::pair<BlockId, std::string>> Missed;

  Symbol addSymbol(SymbolInfo Info = {});
  bool isCounter(Symbol S) const { return !Symbols[S].Value.isValid(); }
  bool isInvariant(const Polynomial &P) const;
  /// Has the guard keep each term of the invariant part of \p P below
  /// 2^\p Bits. False if no guard can.
  bool limit(const Polynomial &P, unsigned Bits);
  /// A variable for an element of \p Of.
  VarId addVariableFor(const View &Of);
};

/// Adds \p Part to \p List, and joins it to a statement before it.
void append(NodeList &List, Node Part);
void append(NodeList &List, NodeList Parts);

/// Calls \p Visit on each node, outer before inner.
template <typename List, typename Fn> void walk(List &&Nodes, Fn Visit) {
  for (auto &Part : Nodes) {
    Visit(Part);
    walk(Part.Body, Visit);
  }
}
template <typename List, typename Fn>
void forEachInstruction(List &&Nodes, Fn Visit) {
  walk(Nodes, [&](auto &Part) { llvm::for_each(Part.Code, Visit); });
}

bool uses(const Polynomial &P, Symbol S);
/// What \p S is multiplied by in \p P; invalid if that holds \p S again.
Polynomial factorOf(const Polynomial &P, Symbol S);
Polynomial replaced(const Polynomial &P, Symbol S, const Polynomial &By);
void replace(NodeList &Nodes, Symbol S, const Polynomial &By);
/// False if a polynomial has outgrown its limits.
bool isValid(const NodeList &Nodes);

/// A bound of \p P over all trips of \p Loops, in what is invariant there. It
/// holds if what it adds to \p Conditions is at least 0; without those it may
/// be invalid.
Polynomial extreme(const Nest &N, Polynomial P,
                   ArrayRef<const IterationRange *> Loops, bool IsGreatest,
                   std::vector<Polynomial> *Conditions = nullptr);
/// Drops the bounds of \p Loop that its others imply.
void pruneBounds(Node &Loop, const LoopPath &Outer);

} // namespace floey::nests

#endif
