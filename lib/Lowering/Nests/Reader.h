// Reads a loop of the IR, with all that is in it, into a tree. Each loop must
// test a counter at its top and have no other way out, and run on every trip of
// the loop around it.

#ifndef FLOEY_LIB_LOWERING_NESTS_READER_H
#define FLOEY_LIB_LOWERING_NESTS_READER_H

#include "Forms.h"

namespace floey::nests {

/// Terms of bounds stay this small, so that no arithmetic on them wraps,
/// wherever a rewrite puts it.
inline constexpr unsigned BoundBits = 49;

inline constexpr const char *NotCounted = "a loop is not counted";

class Reader {
public:
  Reader(Nest &N, const FlowGraph &Flow, const UseAnalysis &Uses)
      : N(N), M(N.M), F(N.F), Flow(Flow), Uses(Uses), Form(N, Flow, Uses) {}
  const char *run();

private:
  bool refuse(const char *Why) {
    Problem = Problem ? Problem : Why;
    return false;
  }

  // ReadLoops.cpp
  bool readLoop(BlockId Header, NodeList &Into);
  SmallVector<Polynomial> findSteps(BlockId Header);
  bool readCounter(Node &Loop, const Decision &Test, bool GoesOnIf);
  bool addBounds(llvm::SmallVectorImpl<Polynomial> &Bounds, Atom Limit,
                 int64_t Sign, Primitive Choice, const Polynomial &Offset);
  void estimateTrips(Node &Loop);
  bool isUsedAfter(VarId Var) const;
  void removeDeadCode();

  // ReadStatements.cpp
  bool readBody(Node &Loop);
  bool readDecision(const Decision &D);
  bool readAccess(const Decision &D);
  bool readFromRow(const Decision &D, const Decision &Row);
  bool readEnd(BlockId Id);
  void add(Instruction I);
  void addLabel(BlockId Id);
  void addCopy(VarId To, Atom Value);
  Atom use(Atom A);

  Nest &N;
  Module &M;
  Function &F;
  const FlowGraph &Flow;
  const UseAnalysis &Uses;
  Forms Form;
  const char *Problem = nullptr;

  LoopPath Outer;
  BlockId Current = NoId;
  bool IsConditional = false;
  /// The statement being read.
  Statement Code;
  /// For each carried variable, what the trip leaves for the next.
  llvm::DenseMap<VarId, VarId> Next;
};

} // namespace floey::nests

#endif
